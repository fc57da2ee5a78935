import type { Camera } from '@core/camera/camera'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import type { Shading } from '@core/light/shading'
import type { Guide } from '@core/scene/guides'
import type { TextureSlot } from '@core/scene/material'
import type { Part } from '@core/scene/parts'
import type { PosedModel } from './gpu-scene'
import type { LightSetup } from './lights'
import type { MarkSet } from './passes/marks'
import type { Section } from './passes/silhouettes'

/** What decides the geometry in a picture. */
export interface SceneView {
  model: PosedModel | null
  camera: Camera
  /** Device pixels for each CSS pixel. */
  pixelRatio: number
  /** In CSS pixels. */
  pointSize?: number
  section?: Section | null
}

/** What a picture shows. */
export interface RenderRequest extends SceneView {
  lightSetup: LightSetup
  shading?: Shading
  /** For the UV shadings. Null, or a map that a material lacks, is its first. */
  uvMap?: TextureSlot | null
  /** Null is that map's own. */
  uvSet?: number | null
  /** Quick and rough: with the stand-ins, and without anti-aliasing. */
  isDraft?: boolean
  /** One of many small pictures, in which fewer samples of the light will do. */
  isThumbnail?: boolean
  guides?: readonly Guide[]
  marks?: MarkSet | null
  /** Pieces of parts that a check has found. */
  highlights?: readonly Part[]
  /** 1 for each node to outline. */
  selected?: Uint8Array | null
  /** The node whose weights are painted on the mesh. */
  bone?: number | null
  /** Another camera takes over from this column on, and perhaps another model. */
  wipe?: { camera: Camera; edge: number; model?: PosedModel | null } | null
}

export type Background = 'transparent' | 'plain' | 'grid'

/** Device pixels for each CSS pixel, and more where points are larger than usual. */
export const pointScaleOf = ({ pixelRatio, pointSize = 0 }: SceneView): number =>
  pixelRatio * Math.max(1, pointSize / DEFAULT_LIGHTING.pointSize)
