import type { UpAxis } from '@core/camera/view'
import { lightSamples, type LightSample } from '@core/light/directions'
import { environmentFromWorld } from '@core/light/lighting'
import { mapFromWorld, type Ball } from '@core/light/shadow-views'
import { column, IDENTITY, invertAffine, multiply, transformDirection, type Mat4 } from '@core/math/mat4'
import { length, normalize } from '@core/math/vec3'
import type { Stage } from '../lights'
import type { Uniforms } from '../uniforms'
import { TILES, type Tile } from './shadow-atlas'

/** As many of the environment's samples as the atlas has maps for. Their directions are in the world. */
export interface SkyBatch {
  samples: (LightSample & { dither: number })[]
  tiles: Tile[]
}

/** `count` is a multiple of the atlas's tiles. Each sample gets a map of each ball. */
export function skyBatches(
  stage: Stage,
  upAxis: UpAxis,
  count: number,
  balls: readonly Ball[],
  whole: Ball,
  side: number,
): SkyBatch[] {
  const worldFromEnvironment = invertAffine(environmentFromWorld(stage.lighting, upAxis)) ?? IDENTITY
  const all = lightSamples(stage.environment, count).map((sample, i) => ({
    ...sample,
    direction: transformDirection(worldFromEnvironment, sample.direction),
    dither: (0.5 + i * Math.SQRT2) % 1,
  }))
  const each = TILES / balls.length
  return Array.from({ length: count / each }, (_, batch) => {
    const samples = all.slice(batch * each, (batch + 1) * each)
    const tiles = samples.flatMap(({ direction, dither }) =>
      balls.map((ball) => ({
        mapFromWorld: mapFromWorld(direction, ball, whole, 40 * dither),
        texelSize: (2 * ball.radius) / side,
        threshold: dither,
      })),
    )
    return { samples, tiles }
  })
}

/** For shadow-maps.glsl. The places' space is the world, turned, moved and scaled evenly. */
export function tileUniforms(tiles: readonly Tile[], worldFromPlace: Mat4, depthRange: number): Uniforms {
  const unit = length(column(worldFromPlace, 0))
  return {
    u_mapFromPlace: tiles.flatMap((tile) => multiply(tile.mapFromWorld, worldFromPlace)),
    u_texelSizes: tiles.map(({ texelSize }) => texelSize / unit),
    u_depthPerUnit: unit / depthRange,
  }
}

/** For light-samples.glsl too. */
export function batchUniforms({ samples, tiles }: SkyBatch, worldFromPlace: Mat4, whole: Ball): Uniforms {
  const placeFromWorld = invertAffine(worldFromPlace) ?? IDENTITY
  return {
    ...tileUniforms(tiles, worldFromPlace, 2 * whole.radius),
    u_towards: samples.flatMap(({ direction }) => normalize(transformDirection(placeFromWorld, direction))),
    u_lightsAndShares: samples.flatMap(({ light, share }) => [...light, share]),
    u_bounces: samples.flatMap(({ bounce }) => bounce),
    u_dithers: samples.map(({ dither }) => dither),
  }
}
