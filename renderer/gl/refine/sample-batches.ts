// Turns the environment into directional lights, in batches of as many as the shadow atlas has maps for.
import type { UpAxis } from '@core/camera/view'
import { sampleEnvironment, type LightSample } from '@core/light/light-samples'
import { environmentFromWorld } from '@core/light/lighting'
import { shadowClipFromWorld, type BoundingSphere } from '@core/light/shadow-views'
import type { Box } from '@core/math/box'
import { IDENTITY, invertAffine, transformDirection, type Mat4 } from '@core/math/mat4'
import { normalize } from '@core/math/vec3'
import type { LightSetup } from '../lights'
import type { Uniforms } from '../uniforms'
import { ATLAS_TILES, tileUniforms, type ShadowCasters, type ShadowTile } from './shadow-atlas'

/** What both stages of refining bake from. */
export interface BakeJob {
  /** The box that the shadows have to cover, in world space. */
  bounds: Box
  lightSetup: LightSetup
  upAxis: UpAxis
  casters: ShadowCasters
  /** How many samples of the environment to take. It must be a multiple of ATLAS_TILES. */
  sampleCount: number
}

/** The samples that fill the atlas once, with their shadow maps. */
export interface SampleBatch {
  /** Their directions are in world space. `dither` is from 0 to 1, and differs for each sample. */
  samples: (LightSample & { dither: number })[]
  /** For each sample in turn, one map of each cascade. */
  tiles: ShadowTile[]
}

/** Each map is turned about its axis by its dither times this, so that no two have their texels' edges in one place. */
const MAX_MAP_TURN_RADIANS = 40

/** Samples the environment, and fits each sample a shadow map of `mapSide` texels to each cascade. */
export function createSampleBatches(
  { lightSetup, upAxis, sampleCount }: BakeJob,
  cascades: readonly BoundingSphere[],
  modelSphere: BoundingSphere,
  mapSide: number,
): SampleBatch[] {
  const worldFromEnvironment = invertAffine(environmentFromWorld(lightSetup.lighting, upAxis)) ?? IDENTITY
  const allSamples = sampleEnvironment(lightSetup.environment, sampleCount).map((sample, i) => ({
    ...sample,
    direction: transformDirection(worldFromEnvironment, sample.direction),
    dither: (0.5 + i * Math.SQRT2) % 1,
  }))
  const samplesPerBatch = ATLAS_TILES / cascades.length
  return Array.from({ length: sampleCount / samplesPerBatch }, (_, batch) => {
    const samples = allSamples.slice(batch * samplesPerBatch, (batch + 1) * samplesPerBatch)
    const tiles = samples.flatMap(({ direction, dither }) =>
      cascades.map((cascade) => ({
        clipFromWorld: shadowClipFromWorld(direction, cascade, modelSphere, MAX_MAP_TURN_RADIANS * dither),
        texelSize: (2 * cascade.radius) / mapSide,
        opacityThreshold: dither,
      })),
    )
    return { samples, tiles }
  })
}

/** The uniforms of shadow-maps.glsl for a batch: its maps, and its samples. */
export function batchUniforms(
  { samples, tiles }: SampleBatch,
  worldFromReceiver: Mat4,
  modelSphere: BoundingSphere,
): Uniforms {
  const receiverFromWorld = invertAffine(worldFromReceiver) ?? IDENTITY
  return {
    ...tileUniforms(tiles, worldFromReceiver, 2 * modelSphere.radius),
    u_sampleDirections: samples.flatMap(({ direction }) => normalize(transformDirection(receiverFromWorld, direction))),
    u_sampleLights: samples.flatMap(({ light, share }) => [...light, share]),
    u_sampleBounces: samples.flatMap(({ bounce }) => bounce),
    u_sampleDithers: samples.map(({ dither }) => dither),
  }
}
