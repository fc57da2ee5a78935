import type { Vec3 } from '../math/vec3'

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5))

/** The density of microfacets at a cosine from the normal. `alpha` is the roughness squared. */
export const ggx = (cosine: number, alpha: number): number =>
  alpha ** 2 / (Math.PI * (cosine ** 2 * (alpha ** 2 - 1) + 1) ** 2)

/** Microfacet normals about +Z on an even spiral, as dense as `ggx` times their cosine. */
export function sampleMicrofacets(alpha: number, count: number): Vec3[] {
  return Array.from({ length: count }, (_, i) => {
    const share = (i + 0.5) / count
    const cosine = Math.sqrt((1 - share) / (1 + (alpha ** 2 - 1) * share))
    const sine = Math.sqrt(1 - cosine ** 2)
    return [sine * Math.cos(i * GOLDEN_ANGLE), sine * Math.sin(i * GOLDEN_ANGLE), cosine]
  })
}
