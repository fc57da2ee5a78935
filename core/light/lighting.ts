// The user's choices of lighting and presentation, with their labels and defaults.
import type { UpAxis } from '../camera/view'
import { fromRows, type Mat4 } from '../math/mat4'
import { toRadians } from '../math/scalar'

export const ENVIRONMENTS = { studio: 'Studio', sunset: 'Sunset', warehouse: 'Warehouse' } as const
export type BundledEnvironment = keyof typeof ENVIRONMENTS

export const TONE_MAPPINGS = { neutral: 'Khronos PBR Neutral', agx: 'AgX', aces: 'ACES', none: 'None' } as const
export type ToneMapping = keyof typeof TONE_MAPPINGS

export const BACKGROUNDS = { dark: 'Dark', light: 'Light', environment: 'Environment' } as const

export interface Lighting {
  /** A bundled environment, or 'own' for the last panorama that the user opened. */
  environment: BundledEnvironment | 'own'
  /** The environment's rotation about the up axis. */
  rotationDegrees: number
  /** The exposure. Each stop doubles the light. */
  exposureStops: number
  toneMapping: ToneMapping
  background: keyof typeof BACKGROUNDS
  groundShadow: boolean
  /** Whether the lamps stored in the model shine. */
  fileLights: boolean
  /** Whether the picture is refined with shadows and occlusion when the camera rests. */
  shadows: boolean
  /** Whether emissive surfaces get a glow round them. */
  bloom: boolean
  /** Whether the user's own panorama is blurred as a background, as the bundled ones are. */
  blursOwn: boolean
  /** The size of a point cloud's points, in CSS pixels. */
  pointSize: number
  /** Whether a point cloud is shaded by its depths, to bring out its shape. */
  pointRelief: boolean
  /** Whether surfaces whose textures are missing are striped. */
  marksMissing: boolean
}

export const DEFAULT_LIGHTING: Lighting = {
  environment: 'studio',
  rotationDegrees: 0,
  exposureStops: 0,
  toneMapping: 'neutral',
  background: 'dark',
  groundShadow: true,
  fileLights: true,
  shadows: true,
  bloom: false,
  blursOwn: false,
  pointSize: 3,
  pointRelief: true,
  marksMissing: true,
}

/** The range of `Lighting.pointSize`. */
export const POINT_SIZES = { min: 1, max: 12 }

/** Tells whether a file name is that of a Radiance HDR or OpenEXR panorama. */
export const isEnvironmentFile = (name: string): boolean => /\.(hdr|exr)$/i.test(name)

/** Builds the rotation from world space to the environment's Y-up space, so that it is upright on either up axis. */
export function environmentFromWorld({ rotationDegrees }: Lighting, upAxis: UpAxis): Mat4 {
  const cos = Math.cos(toRadians(rotationDegrees))
  const sin = Math.sin(toRadians(rotationDegrees))
  const rows = [
    [cos, 0, -sin],
    [0, 1, 0],
    [sin, 0, cos],
  ]
  return fromRows([...rows.map(([x, y, z]) => (upAxis === 'z' ? [x, -z, y, 0] : [x, y, z, 0])), [0, 0, 0, 1]])
}
