import type { Camera } from '@core/camera/camera'
import { luminanceOf } from '@core/light/directions'
import { LAMP_SPREAD, lampMapsFromWorld, mapFromWorld, type Ball } from '@core/light/shadow-views'
import { column, type Mat4 } from '@core/math/mat4'
import { distance, normalize } from '@core/math/vec3'
import type { Work } from '../frames/work'
import { lampShader, type Lamp } from '../lights'
import type { Target, TargetSpec } from '../target'
import { viewScaleOf, type Uniforms } from '../uniforms'
import type { Casters, ShadowAtlas } from './shadow-atlas'
import { tileUniforms } from './sky-batches'

/** What the sums for one view share. */
export interface Receivers {
  camera: Camera
  worldFromPlace: Mat4
  balls: readonly Ball[]
  whole: Ball
  /** Of a map. */
  side: number
  /** For receiver.glsl. */
  uniforms: Uniforms
}

/** Sums the light of the model's own lamps, with their shadows and without. */
export function* addLamps(
  atlas: ShadowAtlas,
  all: Casters,
  lamps: readonly Lamp[],
  receivers: Receivers,
  sums: Target,
  spec: TargetSpec,
): Work {
  const { camera, worldFromPlace, balls, whole, side } = receivers
  // A lamp sits inside its bulb, or behind its shade.
  const casters = {
    ...all,
    drawables: all.drawables.filter(
      ({ look: { material } }) => material.textures.emissive || !material.emissive.some(Boolean),
    ),
  }
  const viewScale = viewScaleOf(camera)
  const brightest = Math.max(
    ...lamps.map(({ kind, color }) => luminanceOf(color) * (kind === 'directional' ? 1 : viewScale ** 2)),
  )
  for (const [u_lamp, { kind, color, worldFromLamp }] of lamps.entries()) {
    if (!color.some(Boolean)) continue
    const isFar = kind === 'directional'
    const place = column(worldFromLamp, 3)
    const range = isFar ? 2 * whole.radius : distance(place, whole.middle) + whole.radius
    const maps = isFar
      ? balls.map((ball) => ({
          mapFromWorld: mapFromWorld(normalize(column(worldFromLamp, 2)), ball, whole, 0),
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
      u_lamp,
      u_tileCount: tiles.length,
      u_lampScale: 1 / brightest,
    }
    yield* atlas.addTo(sums, spec, 'gatherLamp', lampShader(lamps, camera), { uniforms })
  }
}
