// Converts between a lens and the edges of its frustum, which may be off-centre.
import { toDegrees } from '../math/scalar'
import { heightAt, type Lens, type View } from './view'

/** The frustum's edges in view space. In perspective they are measured on the near plane, as `glFrustum` takes them. */
export interface FrustumEdges {
  left: number
  right: number
  bottom: number
  top: number
}

/** Returns the edges of a lens's frustum, for a picture whose width over height is `aspect`. */
export function frustumEdgesOf(lens: Lens, near: number, aspect: number): FrustumEdges {
  const height = heightAt(lens, near)
  const [x, y] = lens.shift
  return {
    left: height * aspect * (x - 0.5),
    right: height * aspect * (x + 0.5),
    bottom: height * (y - 0.5),
    top: height * (y + 0.5),
  }
}

/** Tells the user why the edges make no frustum, or returns null if they make one. */
export function edgesProblem({ left, right, bottom, top }: FrustumEdges): string | null {
  if (!(left < right)) return 'Left must be less than right.'
  return bottom < top ? null : 'Bottom must be less than top.'
}

/**
 * Returns a lens with the given edges. They fix its aspect ratio, and in perspective also its near plane, on which they
 * are measured.
 */
export function withEdges(lens: Lens, { left, right, bottom, top }: FrustumEdges, near: number): Lens {
  const width = right - left
  const height = top - bottom
  const shifted: Lens = {
    ...lens,
    aspect: width / height,
    shift: [(left + right) / 2 / width, (bottom + top) / 2 / height],
  }
  return lens.projection === 'ortho'
    ? { ...shifted, height }
    : { ...shifted, near, fovYDegrees: 2 * toDegrees(Math.atan(height / 2 / near)) }
}

/**
 * Drops a lens's fixed aspect ratio in favour of the picture's. The view keeps its height and its centre, and shows
 * more or less at the sides.
 */
export function fitViewToAspect(view: View, aspect: number): View {
  const { shift, aspect: lensAspect = aspect } = view.lens
  return { ...view, lens: { ...view.lens, aspect: undefined, shift: [(shift[0] * lensAspect) / aspect, shift[1]] } }
}
