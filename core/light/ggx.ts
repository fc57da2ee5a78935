// The GGX microfacet distribution, and importance sampling of it. `alpha` is the roughness squared.
import type { Vec3 } from '../math/vec3'

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5))

/** Returns the density of the microfacets whose normals make the given cosine with the surface normal. */
export const ggx = (cosine: number, alpha: number): number =>
  alpha ** 2 / (Math.PI * (cosine ** 2 * (alpha ** 2 - 1) + 1) ** 2)

/** Returns microfacet normals about +Z on a golden-angle spiral, with a density of `ggx` times their cosine. */
export function sampleMicrofacets(alpha: number, count: number): Vec3[] {
  return Array.from({ length: count }, (_, i) => {
    const share = (i + 0.5) / count
    const cosine = Math.sqrt((1 - share) / (1 + (alpha ** 2 - 1) * share))
    const sine = Math.sqrt(1 - cosine ** 2)
    return [sine * Math.cos(i * GOLDEN_ANGLE), sine * Math.sin(i * GOLDEN_ANGLE), cosine]
  })
}
