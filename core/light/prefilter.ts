// Prefilters a panorama into an Environment. This runs on the CPU, once for each panorama, so opening a model pays
// nothing for it.
import { clamp } from '../math/scalar'
import { cross, normalize, type Vec3 } from '../math/vec3'
import { cubeTexelDirection, faceSizes, packRgb9e5, sphericalHarmonics, type Environment } from './environment'
import { ggx, sampleMicrofacets } from './ggx'

/** An equirectangular image in linear RGB, the top row first. Its centre lies towards +X, and Y is up. */
export interface Panorama {
  width: number
  height: number
  values: Float32Array
}

const MAX_FACE_SIZE = 256
const MAX_BACKDROP_WIDTH = 4096
/** The width of the equirectangular grid on which the diffuse light is integrated. */
const DIFFUSE_WIDTH = 128
/** The panorama is halved until it is no wider than this. */
const SMALLEST_MIP_WIDTH = 16
const MAX_RAYS_PER_TEXEL = 1024
const RAYS_PER_FACE = 2 ** 20
/** For each spherical harmonic, its constant factor squared, times the share of it that a matt surface reflects. */
const DIFFUSE_FACTORS = [1, 2, 2, 2, 15 / 4, 15 / 4, 15 / 4, 15 / 16, 5 / 16].map((factor) => factor / (4 * Math.PI))

/** Returns the unit direction of a panorama's pixel. */
export function panoramaDirection({ width, height }: Omit<Panorama, 'values'>, column: number, row: number): Vec3 {
  const azimuth = 2 * Math.PI * ((column + 0.5) / width - 0.5)
  const polarAngle = (Math.PI * (row + 0.5)) / height
  return [Math.sin(polarAngle) * Math.cos(azimuth), Math.cos(polarAngle), Math.sin(polarAngle) * Math.sin(azimuth)]
}

/** Halves a panorama with a box filter. Columns wrap round, and the last row repeats. */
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

/** Samples a panorama bilinearly in the unit direction (x, y, z), and adds the light, times `weight`, to `sum`. */
function addLight(
  { width, height, values }: Panorama,
  x: number,
  y: number,
  z: number,
  weight: number,
  sum: number[],
): void {
  // One extra turn keeps `pixelX` positive, so that the remainder below wraps it.
  const pixelX = (Math.atan2(z, x) / (2 * Math.PI) + 1.5) * width - 0.5
  const pixelY = clamp((Math.acos(clamp(y, -1, 1)) / Math.PI) * height - 0.5, 0, height - 1)
  const column = Math.floor(pixelX)
  const row = Math.floor(pixelY)
  for (let corner = 0; corner < 4; corner++) {
    const weightX = corner & 1 ? pixelX - column : 1 - pixelX + column
    const weightY = corner & 2 ? pixelY - row : 1 - pixelY + row
    const cornerWeight = weight * weightX * weightY
    const cornerRow = Math.min(row + (corner >> 1), height - 1)
    const offset = 3 * (cornerRow * width + ((column + (corner & 1)) % width))
    for (let k = 0; k < 3; k++) sum[k] += cornerWeight * values[offset + k]
  }
}

/**
 * Computes the cube map that a mirror of the given roughness reflects when seen head-on, as RGB9_E5 texels. The rays
 * are importance-sampled from GGX, and each reads the mip level whose pixels are as large as the rays are far apart, so
 * that few rays give no noise.
 */
function prefilterSpecular(mips: readonly Panorama[], size: number, roughness: number): Uint32Array {
  const alpha = roughness ** 2
  const rayCount = alpha === 0 ? 1 : Math.min(MAX_RAYS_PER_TEXEL, Math.ceil(RAYS_PER_FACE / size ** 2))
  // Each ray is +Z reflected about a microfacet's normal. Those that point below the surface are dropped.
  const rays = sampleMicrofacets(alpha, rayCount)
    .map(([x, y, z]) => {
      const raySolidAngle = alpha === 0 ? 0 : 4 / (rayCount * ggx(z, alpha))
      const solidAngle = Math.max(raySolidAngle, 2 / size ** 2)
      const mip = mips.find(({ height }) => (Math.PI / height) ** 2 >= solidAngle) ?? mips[mips.length - 1]
      return { x: 2 * z * x, y: 2 * z * y, z: 2 * z * z - 1, mip }
    })
    .filter(({ z }) => z > 0)
  const weightSum = rays.reduce((sum, { z }) => sum + z, 0)

  return new Uint32Array(6 * size * size).map((_, texel) => {
    const normal = normalize(cubeTexelDirection(size, texel))
    const tangent = normalize(cross([0, 1, 0], normal))
    const bitangent = cross(normal, tangent)
    const sum = [0, 0, 0]
    for (const { x, y, z, mip } of rays) {
      const worldX = tangent[0] * x + bitangent[0] * y + normal[0] * z
      const worldY = tangent[1] * x + bitangent[1] * y + normal[1] * z
      const worldZ = tangent[2] * x + bitangent[2] * y + normal[2] * z
      addLight(mip, worldX, worldY, worldZ, z / weightSum, sum)
    }
    return packRgb9e5(sum[0], sum[1], sum[2])
  })
}

/** Projects a panorama on to the nine spherical harmonics, giving `Environment.diffuse`. */
function diffuseCoefficients(source: Panorama): Float32Array {
  const grid = { width: DIFFUSE_WIDTH, height: DIFFUSE_WIDTH / 2 }
  const sums = new Float64Array(3 * DIFFUSE_FACTORS.length)
  for (let row = 0; row < grid.height; row++) {
    const [top, bottom] = [row, row + 1].map((edge) => Math.cos((Math.PI * edge) / grid.height))
    const solidAngle = (2 * Math.PI * (top - bottom)) / grid.width
    for (let column = 0; column < grid.width; column++) {
      const direction = panoramaDirection(grid, column, row)
      const light = [0, 0, 0]
      addLight(source, ...direction, solidAngle, light)
      sphericalHarmonics(...direction).forEach((value, term) => {
        for (let k = 0; k < 3; k++) sums[3 * term + k] += DIFFUSE_FACTORS[term] * value * light[k]
      })
    }
  }
  return new Float32Array(sums)
}

/** Packs the largest mip level that is narrow enough to be the background. */
function backdropOf(mips: readonly Panorama[]): Environment['backdrop'] {
  const { width, height, values } = mips.find((mip) => mip.width <= MAX_BACKDROP_WIDTH) ?? mips[0]
  return {
    width,
    height,
    texels: new Uint32Array(width * height).map((_, i) =>
      packRgb9e5(values[3 * i], values[3 * i + 1], values[3 * i + 2]),
    ),
  }
}

/**
 * Prefilters a panorama for diffuse and specular light. With `hasBackdrop`, the result also holds the panorama itself,
 * to be shown sharp.
 */
export function prefilter(panorama: Panorama, hasBackdrop = false): Environment {
  const mips = [panorama]
  while (mips[mips.length - 1].width > SMALLEST_MIP_WIDTH) mips.push(downsample(mips[mips.length - 1]))
  const size = panorama.width > 2 * MAX_FACE_SIZE ? MAX_FACE_SIZE : MAX_FACE_SIZE / 2
  const sizes = faceSizes(size)
  return {
    size,
    ...(hasBackdrop && { backdrop: backdropOf(mips) }),
    diffuse: diffuseCoefficients(mips.find(({ width }) => width <= DIFFUSE_WIDTH) ?? panorama),
    levels: sizes.map((side, level) => prefilterSpecular(mips, side, level / (sizes.length - 1))),
  }
}
