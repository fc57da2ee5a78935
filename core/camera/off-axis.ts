import { toDegrees } from '../math/scalar'
import { heightAt, type Lens, type View } from './view'

/** Measured on the near plane in perspective, as `glFrustum` takes them. */
export interface FrustumEdges {
  left: number
  right: number
  bottom: number
  top: number
}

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

export function edgesProblem({ left, right, bottom, top }: FrustumEdges): string | null {
  if (!(left < right)) return 'Left must be less than right.'
  return bottom < top ? null : 'Bottom must be less than top.'
}

/** The edges fix the picture's shape, and in perspective the near plane that they are measured on. */
export function withEdges(lens: Lens, { left, right, bottom, top }: FrustumEdges, near: number): Lens {
  const width = right - left
  const height = top - bottom
  const shaped: Lens = {
    ...lens,
    aspect: width / height,
    shift: [(left + right) / 2 / width, (bottom + top) / 2 / height],
  }
  return lens.projection === 'ortho'
    ? { ...shaped, height }
    : { ...shaped, near, fovYDegrees: 2 * toDegrees(Math.atan(height / 2 / near)) }
}

/** For a picture of a given shape: the view keeps its height and its middle, and shows more or less at the sides. */
export function fitViewToAspect(view: View, aspect: number): View {
  const { shift, aspect: own = aspect } = view.lens
  return { ...view, lens: { ...view.lens, aspect: undefined, shift: [(shift[0] * own) / aspect, shift[1]] } }
}
