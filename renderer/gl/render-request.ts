// What callers hand to the Renderer to describe a picture.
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

/** All that decides which surface covers each pixel of a picture. That is all that a probe needs. */
export interface SceneView {
  model: PosedModel | null
  camera: Camera
  /** Device pixels for each CSS pixel. */
  pixelRatio: number
  /** The size of a point cloud's points, in CSS pixels. */
  pointSize?: number
  section?: Section | null
}

/** All that a picture shows, apart from its background. */
export interface RenderRequest extends SceneView {
  lightSetup: LightSetup
  /** The default is `lit`. */
  shading?: Shading
  /** The map that the UV shadings judge. Null, or a map that a material lacks, stands for the material's first. */
  uvMap?: TextureSlot | null
  /** The UV set that the UV shadings judge. Null stands for the one that the map uses. */
  uvSet?: number | null
  /** A draft is quick and rough: it is drawn with the proxies, and without anti-aliasing. */
  isDraft?: boolean
  /** A thumbnail is one of many small pictures, for which fewer samples of the light will do. */
  isThumbnail?: boolean
  /** The kinds of line to draw over the model. */
  guides?: readonly Guide[]
  /** The flickering places or overlaps to hatch. */
  marks?: MarkSet | null
  /** The pieces of parts that a check has found. */
  highlights?: readonly Part[]
  /** 1 for each node to outline. */
  selected?: Uint8Array | null
  /** The node whose skin weights are painted on the mesh. */
  bone?: number | null
  /** Another camera, and perhaps another model, takes over from the column `edge` on, in device pixels. */
  wipe?: { camera: Camera; edge: number; model?: PosedModel | null } | null
}

/** What lies behind the model: nothing, the backdrop, or the backdrop with the grid. */
export type Background = 'transparent' | 'plain' | 'grid'

/** The factor on a pick's radius: the pixel ratio, and more where points are drawn larger than usual. */
export const pointScaleOf = ({ pixelRatio, pointSize = 0 }: SceneView): number =>
  pixelRatio * Math.max(1, pointSize / DEFAULT_LIGHTING.pointSize)
