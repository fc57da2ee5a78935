// An environment as a few lamps, from which its shadows are summed. Bright parts get more of them.
import { dot, scale, type Vec3 } from '../math/vec3'
import { CUBE_FACE_DIRECTIONS, sphericalHarmonics, unpackRgb9e5, type Environment } from './environment'

export interface LightSample {
  /** Towards the light, in the environment's own space. */
  direction: Vec3
  /** The share of the sphere that it stands for. */
  share: number
  /** What comes from that share. Over all samples it comes to a luminance of 1. */
  light: Vec3
  /** What would come from it if a white surface stood there. */
  bounce: Vec3
}

const COLUMNS = 128
/** Of equal area. */
const ROWS = 64
/** This share of the samples is spread evenly, since a dim sky is what fills a shadow. */
const UNIFORM_SHARE = 0.45
/** What stops light is itself partly in shadow: a floor less so, and a ceiling more. */
export const OCCLUDER_BRIGHTNESS = 0.6
const GOLDEN_FRACTION = (Math.sqrt(5) - 1) / 2

export const luminanceOf = (color: Vec3): number => dot(color, [0.2126, 0.7152, 0.0722])

const radianceGridCache = new WeakMap<Environment, Vec3[]>()

function toRadianceGrid({ size, levels: [texels] }: Environment): Vec3[] {
  const sums = new Float64Array(4 * COLUMNS * ROWS)
  for (let i = 0; i < texels.length; i++) {
    const s = (2 * (i % size) + 1) / size - 1
    const t = (2 * (Math.floor(i / size) % size) + 1) / size - 1
    const [x, y, z] = CUBE_FACE_DIRECTIONS[Math.floor(i / size ** 2)](s, t)
    const away = Math.sqrt(x * x + y * y + z * z)
    const column = Math.floor((Math.atan2(z, x) / (2 * Math.PI) + 1) * COLUMNS) % COLUMNS
    const at = 4 * (Math.min(ROWS - 1, Math.floor(((1 + y / away) / 2) * ROWS)) * COLUMNS + column)
    const color = unpackRgb9e5(texels[i])
    for (let k = 0; k < 4; k++) sums[at + k] += (color[k] ?? 1) / (away * away * away)
  }
  return Array.from({ length: COLUMNS * ROWS }, (_, cell): Vec3 => {
    const mean = (k: number): number => sums[4 * cell + k] / (sums[4 * cell + 3] || 1)
    return [mean(0), mean(1), mean(2)]
  })
}

/** The place at which the running sum of the weights reaches a share of their total. */
function invertCdf(weights: readonly number[], share: number): number {
  let left = share * weights.reduce((sum, weight) => sum + weight, 0)
  let index = 0
  while (index < weights.length - 1 && left >= weights[index]) left -= weights[index++]
  return index + Math.min(0.999, left / weights[index])
}

function diffuseAt({ diffuse }: Environment, [x, y, z]: Vec3): Vec3 {
  const channel = (k: number): number =>
    Math.max(
      0,
      sphericalHarmonics(x, y, z).reduce((sum, value, term) => sum + value * diffuse[3 * term + k], 0),
    )
  return [channel(0), channel(1), channel(2)]
}

/** The same for the same environment, so that a picture does not shimmer from one time to the next. */
export function sampleEnvironment(environment: Environment, count: number): LightSample[] {
  const grid = radianceGridCache.get(environment) ?? toRadianceGrid(environment)
  radianceGridCache.set(environment, grid)
  const mean = grid.reduce((sum, color) => sum + luminanceOf(color), 0) / grid.length || 1
  const density = grid.map((color) => UNIFORM_SHARE + ((1 - UNIFORM_SHARE) * luminanceOf(color)) / mean)
  const rows = Array.from({ length: ROWS }, (_, row) => density.slice(row * COLUMNS, (row + 1) * COLUMNS))
  const rowWeights = rows.map((row) => row.reduce((sum, each) => sum + each, 0))
  return Array.from({ length: count }, (_, i) => {
    const row = invertCdf(rowWeights, (i + 0.5) / count)
    const column = invertCdf(rows[Math.floor(row)], (0.1 + i * GOLDEN_FRACTION) % 1)
    const cell = Math.floor(row) * COLUMNS + Math.floor(column)
    const up = (2 * row) / ROWS - 1
    const round = (2 * Math.PI * column) / COLUMNS
    const level = Math.sqrt(1 - up * up)
    const direction: Vec3 = [level * Math.cos(round), up, level * Math.sin(round)]
    const share = 1 / (density[cell] * count)
    const bounce = diffuseAt(environment, scale(direction, -1))
    return {
      direction,
      share,
      light: scale(grid[cell], share / mean),
      bounce: scale(bounce, ((OCCLUDER_BRIGHTNESS - 0.25 * up) * share) / mean),
    }
  })
}
