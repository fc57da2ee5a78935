// Turns a panorama into an Environment. It runs on the CPU, once for each panorama, so opening a model pays nothing for it.
import { cross, normalize, type Vec3 } from '../math/vec3'
import { CUBE_FACE_DIRECTIONS, faceSizes, packRgb9e5, sphericalHarmonics, type Environment } from './environment'
import { ggx, sampleMicrofacets } from './ggx'

/** Linear RGB in latitude and longitude, the top row first. Its middle lies towards +X, and Y is up. */
export interface Panorama {
  width: number
  height: number
  values: Float32Array
}

const MAX_FACE_SIZE = 256
const MAX_BACKDROP_WIDTH = 4096
const DIFFUSE_WIDTH = 128
/** For each harmonic, its constant factor squared, times how much of it a matt surface keeps. */
const DIFFUSE_FACTORS = [1, 2, 2, 2, 15 / 4, 15 / 4, 15 / 4, 15 / 16, 5 / 16].map((factor) => factor / (4 * Math.PI))

export function panoramaDirection({ width, height }: Omit<Panorama, 'values'>, column: number, row: number): Vec3 {
  const round = 2 * Math.PI * ((column + 0.5) / width - 0.5)
  const down = (Math.PI * (row + 0.5)) / height
  return [Math.sin(down) * Math.cos(round), Math.cos(down), Math.sin(down) * Math.sin(round)]
}

function downsample({ width, height, values }: Panorama): Panorama {
  const half = { width: Math.ceil(width / 2), height: Math.ceil(height / 2) }
  const sums = new Float32Array(half.width * half.height * 3)
  for (let row = 0; row < 2 * half.height; row++) {
    for (let column = 0; column < 2 * half.width; column++) {
      const from = 3 * (Math.min(row, height - 1) * width + (column % width))
      const to = 3 * ((row >> 1) * half.width + (column >> 1))
      for (let k = 0; k < 3; k++) sums[to + k] += values[from + k] / 4
    }
  }
  return { ...half, values: sums }
}

/** Adds the light from a direction to `sum`. */
function addLight(
  { width, height, values }: Panorama,
  x: number,
  y: number,
  z: number,
  weight: number,
  sum: number[],
): void {
  const across = (Math.atan2(z, x) / (2 * Math.PI) + 1.5) * width - 0.5
  const down = Math.min(Math.max((Math.acos(Math.min(1, Math.max(-1, y))) / Math.PI) * height - 0.5, 0), height - 1)
  const column = Math.floor(across)
  const row = Math.floor(down)
  for (let corner = 0; corner < 4; corner++) {
    const share =
      weight * (corner & 1 ? across - column : 1 - across + column) * (corner & 2 ? down - row : 1 - down + row)
    const at = 3 * (Math.min(row + (corner >> 1), height - 1) * width + ((column + (corner & 1)) % width))
    for (let k = 0; k < 3; k++) sum[k] += share * values[at + k]
  }
}

/** What a mirror of this roughness shows, seen head-on. Each ray reads a copy as coarse as the rays are far apart. */
function prefilterSpecular(copies: readonly Panorama[], size: number, roughness: number): Uint32Array {
  const alpha = roughness ** 2
  const count = alpha === 0 ? 1 : Math.min(1024, Math.ceil(2 ** 20 / size ** 2))
  const rays = sampleMicrofacets(alpha, count)
    .map(([x, y, z]) => {
      const solidAngle = Math.max(alpha === 0 ? 0 : 4 / (count * ggx(z, alpha)), 2 / size ** 2)
      const copy = copies.find(({ height }) => (Math.PI / height) ** 2 >= solidAngle) ?? copies[copies.length - 1]
      return { x: 2 * z * x, y: 2 * z * y, z: 2 * z * z - 1, copy }
    })
    .filter(({ z }) => z > 0)
  const total = rays.reduce((sum, { z }) => sum + z, 0)

  return new Uint32Array(6 * size * size).map((_, i) => {
    const [s, t] = [i % size, Math.floor(i / size) % size].map((place) => (2 * place + 1) / size - 1)
    const n = normalize(CUBE_FACE_DIRECTIONS[Math.floor(i / size ** 2)](s, t))
    const u = normalize(cross([0, 1, 0], n))
    const v = cross(n, u)
    const sum = [0, 0, 0]
    for (const { x, y, z, copy } of rays)
      addLight(
        copy,
        u[0] * x + v[0] * y + n[0] * z,
        u[1] * x + v[1] * y + n[1] * z,
        u[2] * x + v[2] * y + n[2] * z,
        z / total,
        sum,
      )
    return packRgb9e5(sum[0], sum[1], sum[2])
  })
}

function diffuseCoefficients(source: Panorama): Float32Array {
  const grid = { width: DIFFUSE_WIDTH, height: DIFFUSE_WIDTH / 2 }
  const sums = new Float64Array(27)
  for (let row = 0; row < grid.height; row++) {
    const [top, bottom] = [row, row + 1].map((edge) => Math.cos((Math.PI * edge) / grid.height))
    for (let column = 0; column < grid.width; column++) {
      const direction = panoramaDirection(grid, column, row)
      const light = [0, 0, 0]
      addLight(source, ...direction, (2 * Math.PI * (top - bottom)) / grid.width, light)
      sphericalHarmonics(...direction).forEach((value, term) => {
        for (let k = 0; k < 3; k++) sums[3 * term + k] += DIFFUSE_FACTORS[term] * value * light[k]
      })
    }
  }
  return new Float32Array(sums)
}

function backdropOf(copies: readonly Panorama[]): Environment['backdrop'] {
  const { width, height, values } = copies.find((copy) => copy.width <= MAX_BACKDROP_WIDTH) ?? copies[0]
  return {
    width,
    height,
    texels: new Uint32Array(width * height).map((_, i) =>
      packRgb9e5(values[3 * i], values[3 * i + 1], values[3 * i + 2]),
    ),
  }
}

/** With `hasBackdrop`, the panorama itself is kept too, to be shown sharp. */
export function prefilter(panorama: Panorama, hasBackdrop = false): Environment {
  const copies = [panorama]
  while (copies[copies.length - 1].width > 16) copies.push(downsample(copies[copies.length - 1]))
  const size = panorama.width > 2 * MAX_FACE_SIZE ? MAX_FACE_SIZE : MAX_FACE_SIZE / 2
  const sizes = faceSizes(size)
  return {
    size,
    ...(hasBackdrop && { backdrop: backdropOf(copies) }),
    diffuse: diffuseCoefficients(copies.find(({ width }) => width <= DIFFUSE_WIDTH) ?? panorama),
    levels: sizes.map((side, level) => prefilterSpecular(copies, side, level / (sizes.length - 1))),
  }
}
