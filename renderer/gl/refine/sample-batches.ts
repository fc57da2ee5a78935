import type { UpAxis } from '@core/camera/view'
import { sampleEnvironment, type LightSample } from '@core/light/light-samples'
import { environmentFromWorld } from '@core/light/lighting'
import { shadowClipFromWorld, type BoundingSphere } from '@core/light/shadow-views'
import { column, IDENTITY, invertAffine, multiply, transformDirection, type Mat4 } from '@core/math/mat4'
import { length, normalize } from '@core/math/vec3'
import type { LightSetup } from '../lights'
import type { Uniforms } from '../uniforms'
import { ATLAS_TILES, type ShadowTile } from './shadow-atlas'

/** As many of the environment's samples as the atlas has maps for. Their directions are in the world. */
export interface SampleBatch {
  samples: (LightSample & { dither: number })[]
  tiles: ShadowTile[]
}

/** `count` is a multiple of the atlas's tiles. Each sample gets a map of each ball. */
export function createSampleBatches(
  stage: LightSetup,
  upAxis: UpAxis,
  count: number,
  balls: readonly BoundingSphere[],
  whole: BoundingSphere,
  side: number,
): SampleBatch[] {
  const worldFromEnvironment = invertAffine(environmentFromWorld(stage.lighting, upAxis)) ?? IDENTITY
  const all = sampleEnvironment(stage.environment, count).map((sample, i) => ({
    ...sample,
    direction: transformDirection(worldFromEnvironment, sample.direction),
    dither: (0.5 + i * Math.SQRT2) % 1,
  }))
  const each = ATLAS_TILES / balls.length
  return Array.from({ length: count / each }, (_, batch) => {
    const samples = all.slice(batch * each, (batch + 1) * each)
    const tiles = samples.flatMap(({ direction, dither }) =>
      balls.map((ball) => ({
        mapFromWorld: shadowClipFromWorld(direction, ball, whole, 40 * dither),
        texelSize: (2 * ball.radius) / side,
        threshold: dither,
      })),
    )
    return { samples, tiles }
  })
}

/** For shadow-maps.glsl. The places' space is the world, turned, moved and scaled evenly. */
export function tileUniforms(tiles: readonly ShadowTile[], worldFromPlace: Mat4, depthRange: number): Uniforms {
  const unit = length(column(worldFromPlace, 0))
  return {
    u_shadowClipFromReceiver: tiles.flatMap((tile) => multiply(tile.mapFromWorld, worldFromPlace)),
    u_texelSizes: tiles.map(({ texelSize }) => texelSize / unit),
    u_depthPerUnit: unit / depthRange,
  }
}

/** For too. */
export function batchUniforms({ samples, tiles }: SampleBatch, worldFromPlace: Mat4, whole: BoundingSphere): Uniforms {
  const placeFromWorld = invertAffine(worldFromPlace) ?? IDENTITY
  return {
    ...tileUniforms(tiles, worldFromPlace, 2 * whole.radius),
    u_sampleDirections: samples.flatMap(({ direction }) => normalize(transformDirection(placeFromWorld, direction))),
    u_sampleLights: samples.flatMap(({ light, share }) => [...light, share]),
    u_sampleBounces: samples.flatMap(({ bounce }) => bounce),
    u_sampleDithers: samples.map(({ dither }) => dither),
  }
}
