import type { Camera } from '@core/camera/camera'
import { luminanceOf } from '@core/light/light-samples'
import { LAMP_SPREAD, lampMapsFromWorld, shadowClipFromWorld, type BoundingSphere } from '@core/light/shadow-views'
import { column, type Mat4 } from '@core/math/mat4'
import { distance, normalize } from '@core/math/vec3'
import type { GpuTask } from '../frames/gpu-task'
import { punctualLightInputs, type PunctualLight } from '../lights'
import type { RenderTarget, RenderTargetSpec } from '../render-target'
import { viewScaleOf, type Uniforms } from '../uniforms'
import { tileUniforms } from './sample-batches'
import type { ShadowAtlas, ShadowCasters } from './shadow-atlas'

/** What the sums for one view share. */
export interface ShadowReceivers {
  camera: Camera
  worldFromPlace: Mat4
  balls: readonly BoundingSphere[]
  whole: BoundingSphere
  /** Of a map. */
  side: number
  /** For receiver.glsl. */
  uniforms: Uniforms
}

/** Sums the light of the model's own lamps, with their shadows and without. */
export function* accumulatePunctualLights(
  atlas: ShadowAtlas,
  all: ShadowCasters,
  lamps: readonly PunctualLight[],
  receivers: ShadowReceivers,
  sums: RenderTarget,
  spec: RenderTargetSpec,
): GpuTask {
  const { camera, worldFromPlace, balls, whole, side } = receivers
  // A lamp sits inside its bulb, or behind its shade.
  const casters = {
    ...all,
    drawables: all.drawables.filter(
      ({ material: { source: material } }) => material.textures.emissive || !material.emissive.some(Boolean),
    ),
  }
  const viewScale = viewScaleOf(camera)
  const brightest = Math.max(
    ...lamps.map(({ kind, color }) => luminanceOf(color) * (kind === 'directional' ? 1 : viewScale ** 2)),
  )
  for (const [u_lightIndex, { kind, color, worldFromLight: worldFromLamp }] of lamps.entries()) {
    if (!color.some(Boolean)) continue
    const isFar = kind === 'directional'
    const place = column(worldFromLamp, 3)
    const range = isFar ? 2 * whole.radius : distance(place, whole.centre) + whole.radius
    const maps = isFar
      ? balls.map((ball) => ({
          mapFromWorld: shadowClipFromWorld(normalize(column(worldFromLamp, 2)), ball, whole, 0),
          texelSize: (2 * ball.radius) / side,
        }))
      : lampMapsFromWorld(place, range).map((each) => ({
          mapFromWorld: each,
          texelSize: (2 * LAMP_SPREAD) / side / viewScale,
        }))
    const tiles = maps.map((map) => ({ ...map, threshold: 0.5 }))
    yield* atlas.draw(casters, tiles, side, !isFar)
    const uniforms = {
      ...receivers.uniforms,
      ...tileUniforms(tiles, worldFromPlace, range),
      u_lightIndex,
      u_tileCount: tiles.length,
      u_lightScale: 1 / brightest,
    }
    yield* atlas.accumulate(sums, spec, 'gatherPunctual', punctualLightInputs(lamps, camera), { uniforms })
  }
}
