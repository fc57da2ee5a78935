// Shadows from the directional, point and spot lights that are stored in the model.
import type { Camera } from '@core/camera/camera'
import { luminanceOf } from '@core/light/light-samples'
import { LAMP_SPREAD, lampMapsFromWorld, shadowClipFromWorld, type BoundingSphere } from '@core/light/shadow-views'
import { column, type Mat4 } from '@core/math/mat4'
import { distance, normalize } from '@core/math/vec3'
import type { Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import { punctualLightInputs, type PunctualLight } from '../lights'
import type { RenderTarget, RenderTargetSpec } from '../render-target'
import { viewScaleOf, type Uniforms } from '../uniforms'
import { tileUniforms, type ShadowAtlas, type ShadowCasters, type ShadowTile } from './shadow-atlas'

/** The surfaces that one view sees, and how shadow maps are fitted to them. */
export interface ShadowReceivers {
  camera: Camera
  worldFromReceiver: Mat4
  /** The spheres that a far light's maps cover, the smallest first. */
  cascades: readonly BoundingSphere[]
  modelSphere: BoundingSphere
  /** The side of one shadow map, in texels. */
  mapSide: number
  /** The uniforms of receiver.glsl and gather-view.frag. */
  uniforms: Uniforms
}

/** A punctual light has only one map in each direction, so a surface casts either a full shadow or none. */
const OPACITY_THRESHOLD = 0.5

/** Whether a part glows all over. A light sits inside such a bulb, or behind such a shade, and must shine through. */
const isBulb = ({ material: { source } }: Drawable): boolean =>
  !source.textures.emissive && source.emissive.some(Boolean)

/** A light's shadow maps, and the distance in world units that their depth spans. */
function fitShadowMaps(
  { kind, worldFromLight }: PunctualLight,
  { camera, cascades, modelSphere, mapSide }: ShadowReceivers,
): { tiles: ShadowTile[]; depthRange: number } {
  if (kind === 'directional') {
    const toLight = normalize(column(worldFromLight, 2))
    const tiles = cascades.map((cascade) => ({
      clipFromWorld: shadowClipFromWorld(toLight, cascade, modelSphere, 0),
      texelSize: (2 * cascade.radius) / mapSide,
      opacityThreshold: OPACITY_THRESHOLD,
    }))
    return { tiles, depthRange: 2 * modelSphere.radius }
  }
  const position = column(worldFromLight, 3)
  const depthRange = distance(position, modelSphere.centre) + modelSphere.radius
  const tiles = lampMapsFromWorld(position, depthRange).map((clipFromWorld) => ({
    clipFromWorld,
    texelSize: (2 * LAMP_SPREAD) / mapSide / viewScaleOf(camera),
    opacityThreshold: OPACITY_THRESHOLD,
  }))
  return { tiles, depthRange }
}

/** Adds up in `sums` the luminance of the model's own lights on each pixel: with their shadows, and without. */
export function* accumulatePunctualLights(
  atlas: ShadowAtlas,
  allCasters: ShadowCasters,
  lights: readonly PunctualLight[],
  receivers: ShadowReceivers,
  sums: RenderTarget,
  spec: RenderTargetSpec,
): GpuTask {
  const { camera, worldFromReceiver, mapSide } = receivers
  const casters = { ...allCasters, drawables: allCasters.drawables.filter((drawable) => !isBulb(drawable)) }
  // A point or spot light is rated at a distance of one unit of scaled view space.
  const falloff = viewScaleOf(camera) ** 2
  const brightest = Math.max(
    ...lights.map(({ kind, color }) => luminanceOf(color) * (kind === 'directional' ? 1 : falloff)),
  )
  for (const [index, light] of lights.entries()) {
    if (!light.color.some(Boolean)) continue
    const { tiles, depthRange } = fitShadowMaps(light, receivers)
    yield* atlas.draw(casters, tiles, mapSide, light.kind !== 'directional')
    const uniforms = {
      ...receivers.uniforms,
      ...tileUniforms(tiles, worldFromReceiver, depthRange),
      u_lightIndex: index,
      u_tileCount: tiles.length,
      u_lightScale: 1 / brightest,
    }
    yield* atlas.accumulate(sums, spec, 'gatherPunctual', punctualLightInputs(lights, camera), { uniforms })
  }
}
