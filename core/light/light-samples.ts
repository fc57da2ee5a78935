// Approximates an environment by a few directional lights, whose shadow maps are summed to give soft shadows. The
// directions are importance-sampled, so bright parts of the sky get more of them.
import { dot, scale, type Vec3 } from '../math/vec3'
import { cubeTexelDirection, sphericalHarmonics, unpackRgb9e5, type Environment } from './environment'

export interface LightSample {
  /** The unit direction towards the light, in the environment's own space. */
  direction: Vec3
  /** The share of the whole sphere that the sample stands for. */
  share: number
  /** The RGB light from that share of the sphere. The luminances of all the samples add up to about 1. */
  light: Vec3
  /** The RGB light that would come from that share if a white surface blocked it. */
  bounce: Vec3
}

/** The size of the grid over the sphere. Columns are even in azimuth and rows in height, so all cells have one area. */
const COLUMNS = 128
const ROWS = 64
/** This share of the samples is spread evenly, since a dim sky is what fills a shadow. */
const UNIFORM_SHARE = 0.45
/** How brightly an occluder is lit, since it is itself partly in shadow. A floor is brighter and a ceiling darker. */
export const OCCLUDER_BRIGHTNESS = 0.6
/** What is added to OCCLUDER_BRIGHTNESS for an occluder straight below, and taken from it for one straight above. */
const OCCLUDER_BRIGHTNESS_SWING = 0.25
/** Multiples of this fraction, modulo 1, spread evenly however many of them there are. */
const GOLDEN_FRACTION = (Math.sqrt(5) - 1) / 2

/** Returns the luminance of a linear Rec. 709 colour. */
export const luminanceOf = (color: Vec3): number => dot(color, [0.2126, 0.7152, 0.0722])

const radianceGridCache = new WeakMap<Environment, Vec3[]>()

/** Resamples the environment's sharpest cube map to the mean RGB radiance in each cell of the grid, row by row. */
function toRadianceGrid({ size, levels: [texels] }: Environment): Vec3[] {
  // Each cell has four sums: red, green and blue, weighted by each texel's solid angle, and then those weights.
  const sums = new Float64Array(4 * COLUMNS * ROWS)
  for (let i = 0; i < texels.length; i++) {
    const [x, y, z] = cubeTexelDirection(size, i)
    const distance = Math.sqrt(x * x + y * y + z * z)
    const column = Math.floor((Math.atan2(z, x) / (2 * Math.PI) + 1) * COLUMNS) % COLUMNS
    const row = Math.min(ROWS - 1, Math.floor(((1 + y / distance) / 2) * ROWS))
    const offset = 4 * (row * COLUMNS + column)
    // The solid angle of a texel on a cube falls with the third power of its distance from the centre.
    const falloff = distance * distance * distance
    const color = unpackRgb9e5(texels[i])
    for (let k = 0; k < 3; k++) sums[offset + k] += color[k] / falloff
    sums[offset + 3] += 1 / falloff
  }
  return Array.from({ length: COLUMNS * ROWS }, (_, cell): Vec3 => {
    const mean = (k: number): number => sums[4 * cell + k] / (sums[4 * cell + 3] || 1)
    return [mean(0), mean(1), mean(2)]
  })
}

/** Returns the fractional index at which the running sum of the weights reaches a share (0..1) of their total. */
function invertCdf(weights: readonly number[], share: number): number {
  let remaining = share * weights.reduce((sum, weight) => sum + weight, 0)
  let index = 0
  while (index < weights.length - 1 && remaining >= weights[index]) remaining -= weights[index++]
  return index + Math.min(0.999, remaining / weights[index])
}

/** Returns the RGB light that a white matt surface with the given unit normal shows. */
function diffuseAt({ diffuse }: Environment, normal: Vec3): Vec3 {
  const harmonics = sphericalHarmonics(...normal)
  function channel(k: number): number {
    const light = harmonics.reduce((sum, value, term) => sum + value * diffuse[3 * term + k], 0)
    return Math.max(0, light)
  }
  return [channel(0), channel(1), channel(2)]
}

/**
 * Picks `count` lights that together stand for an environment. Each takes a row of the grid, and then a column, with a
 * chance in proportion to a blend of uniform density and luminance. Nothing is random, so a picture does not shimmer
 * from one time to the next.
 */
export function sampleEnvironment(environment: Environment, count: number): LightSample[] {
  const grid = radianceGridCache.get(environment) ?? toRadianceGrid(environment)
  radianceGridCache.set(environment, grid)
  const meanLuminance = grid.reduce((sum, color) => sum + luminanceOf(color), 0) / grid.length || 1
  const density = grid.map((color) => UNIFORM_SHARE + ((1 - UNIFORM_SHARE) * luminanceOf(color)) / meanLuminance)
  const rows = Array.from({ length: ROWS }, (_, row) => density.slice(row * COLUMNS, (row + 1) * COLUMNS))
  const rowWeights = rows.map((row) => row.reduce((sum, weight) => sum + weight, 0))
  return Array.from({ length: count }, (_, i) => {
    const row = invertCdf(rowWeights, (i + 0.5) / count)
    const column = invertCdf(rows[Math.floor(row)], (0.1 + i * GOLDEN_FRACTION) % 1)
    const cell = Math.floor(row) * COLUMNS + Math.floor(column)
    const y = (2 * row) / ROWS - 1
    const azimuth = (2 * Math.PI * column) / COLUMNS
    const horizontal = Math.sqrt(1 - y * y)
    const direction: Vec3 = [horizontal * Math.cos(azimuth), y, horizontal * Math.sin(azimuth)]
    const share = 1 / (density[cell] * count)
    const bounce = diffuseAt(environment, scale(direction, -1))
    return {
      direction,
      share,
      light: scale(grid[cell], share / meanLuminance),
      bounce: scale(bounce, ((OCCLUDER_BRIGHTNESS - OCCLUDER_BRIGHTNESS_SWING * y) * share) / meanLuminance),
    }
  })
}
