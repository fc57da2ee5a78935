// Builds the look-up table of directional albedo (the split-sum or DFG table) for image-based lighting. In the names
// here, n is the surface normal, v points to the eye, l to the light, and h is halfway between the last two.
import type { Vec3 } from '../math/vec3'
import { sampleMicrofacets } from './ggx'

/** The table's width and height in texels. */
export const ALBEDO_TABLE_SIZE = 32
const GGX_SAMPLES = 128
const SHEEN_STEPS = 12

/**
 * Integrates how much of a uniform light a GGX surface reflects, by importance sampling with Smith's height-correlated
 * visibility. The two results are the factors of the reflectance head-on (F0) and at a grazing angle (F90).
 */
function specularAlbedo(nDotV: number, alpha: number, halfVectors: readonly Vec3[]): [number, number] {
  // The eye lies in the XZ plane, and the normal is +Z.
  const viewX = Math.sqrt(1 - nDotV ** 2)
  const smithTerm = (cosine: number): number => Math.sqrt(cosine * cosine * (1 - alpha * alpha) + alpha * alpha)
  let headOn = 0
  let grazing = 0
  for (const h of halfVectors) {
    const nDotH = h[2]
    const vDotH = viewX * h[0] + nDotV * nDotH
    const nDotL = 2 * vDotH * nDotH - nDotV
    if (nDotL <= 0) continue
    const smithDenominator = nDotL * smithTerm(nDotV) + nDotV * smithTerm(nDotL)
    const weight = (2 * nDotL * vDotH) / nDotH / smithDenominator / halfVectors.length
    const fresnel = (1 - vDotH) ** 5
    headOn += weight * (1 - fresnel)
    grazing += weight * fresnel
  }
  return [headOn, grazing]
}

/**
 * Integrates how much of a uniform light sheen reflects, with the Charlie distribution and Ashikhmin's visibility. The
 * light's directions form a regular grid over its cosine and its azimuth.
 */
function sheenAlbedo(nDotV: number, alpha: number): number {
  let sum = 0
  for (let i = 0.5; i < SHEEN_STEPS; i++) {
    const nDotL = i / SHEEN_STEPS
    const sineProduct = Math.sqrt((1 - nDotL * nDotL) * (1 - nDotV * nDotV))
    for (let j = 0.5; j < SHEEN_STEPS; j++) {
      const vDotL = sineProduct * Math.cos((Math.PI * j) / SHEEN_STEPS) + nDotL * nDotV
      const sinSquaredH = Math.max(0, 1 - (nDotL + nDotV) ** 2 / (2 + 2 * vDotL))
      sum += ((2 + 1 / alpha) * sinSquaredH ** (0.5 / alpha) * nDotL) / (4 * (nDotL + nDotV - nDotL * nDotV))
    }
  }
  return Math.min(1, sum / SHEEN_STEPS ** 2)
}

/**
 * Computes the table as RGBA texels: the two specular factors in red and green, and sheen in blue. Columns run over n ·
 * v and rows over roughness, both from 0 to 1.
 */
export function computeAlbedoTable(): Float32Array {
  const table = new Float32Array(4 * ALBEDO_TABLE_SIZE ** 2)
  for (let row = 0; row < ALBEDO_TABLE_SIZE; row++) {
    const alpha = (row / (ALBEDO_TABLE_SIZE - 1)) ** 2
    const halfVectors = sampleMicrofacets(alpha, GGX_SAMPLES)
    for (let column = 0; column < ALBEDO_TABLE_SIZE; column++) {
      const nDotV = Math.max(column / (ALBEDO_TABLE_SIZE - 1), 0.01)
      const texel = [...specularAlbedo(nDotV, alpha, halfVectors), sheenAlbedo(nDotV, Math.max(alpha, 0.01))]
      table.set(texel, 4 * (row * ALBEDO_TABLE_SIZE + column))
    }
  }
  return table
}
