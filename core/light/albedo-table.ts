import { sampleMicrofacets } from './ggx'

export const ALBEDO_TABLE_SIZE = 32
const SAMPLES = 128
const SHEEN_STEPS = 12

/** How much of an even light GGX reflects, as the parts that scale with the reflectance head-on and at a graze. */
function specularAlbedo(facing: number, alpha: number, facets: ReturnType<typeof sampleMicrofacets>): [number, number] {
  const aside = Math.sqrt(1 - facing ** 2)
  const reach = (cosine: number): number => Math.sqrt(cosine * cosine * (1 - alpha * alpha) + alpha * alpha)
  let headOn = 0
  let grazing = 0
  for (const facet of facets) {
    const onFacet = aside * facet[0] + facing * facet[2]
    const lit = 2 * onFacet * facet[2] - facing
    if (lit <= 0) continue
    const weight = (2 * lit * onFacet) / facet[2] / (lit * reach(facing) + facing * reach(lit)) / facets.length
    const fresnel = (1 - onFacet) ** 5
    headOn += weight * (1 - fresnel)
    grazing += weight * fresnel
  }
  return [headOn, grazing]
}

/** The same for the Charlie distribution of sheen, with Ashikhmin's visibility. */
function sheenAlbedo(facing: number, alpha: number): number {
  let sum = 0
  for (let i = 0.5; i < SHEEN_STEPS; i++) {
    const lit = i / SHEEN_STEPS
    const across = Math.sqrt((1 - lit * lit) * (1 - facing * facing))
    for (let j = 0.5; j < SHEEN_STEPS; j++) {
      const between = across * Math.cos((Math.PI * j) / SHEEN_STEPS) + lit * facing
      const sineSquared = Math.max(0, 1 - (lit + facing) ** 2 / (2 + 2 * between))
      sum += ((2 + 1 / alpha) * sineSquared ** (0.5 / alpha) * lit) / (4 * (lit + facing - lit * facing))
    }
  }
  return Math.min(1, sum / SHEEN_STEPS ** 2)
}

/** RGBA: the two specular parts and sheen. Across is the cosine towards the eye, and down is roughness, both from 0 to 1. */
export function computeAlbedoTable(): Float32Array {
  const table = new Float32Array(4 * ALBEDO_TABLE_SIZE ** 2)
  for (let row = 0; row < ALBEDO_TABLE_SIZE; row++) {
    const alpha = (row / (ALBEDO_TABLE_SIZE - 1)) ** 2
    const facets = sampleMicrofacets(alpha, SAMPLES)
    for (let column = 0; column < ALBEDO_TABLE_SIZE; column++) {
      const facing = Math.max(column / (ALBEDO_TABLE_SIZE - 1), 0.01)
      const texel = [...specularAlbedo(facing, alpha, facets), sheenAlbedo(facing, Math.max(alpha, 0.01))]
      table.set(texel, 4 * (row * ALBEDO_TABLE_SIZE + column))
    }
  }
  return table
}
