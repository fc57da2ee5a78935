// Turns the weights of morph targets into weighted shapes, resolving any in-between shapes.
import type { MorphShape, MorphTarget } from '../scene/scene'

/** A shape whose offsets are added to the vertices, multiplied by `weight`. */
export interface WeightedShape {
  shape: MorphShape
  weight: number
}

/** Lists a target's main shape and its in-between shapes. */
export const shapesOf = (target: MorphTarget): MorphShape[] => [target, ...(target.between ?? [])]

/**
 * Returns the shapes that make up a target at a weight. The target is piecewise linear: it adds nothing at 0, goes
 * straight from each of its shapes to the next, and is extrapolated beyond the outermost.
 */
function shapesAt(target: MorphTarget, weight: number): WeightedShape[] {
  if (!target.between?.length) return [{ shape: target, weight: weight / (target.fullAt || 1) }]
  // Positions on the weight axis are mirrored for a negative weight, so that `position` is always positive.
  const sign = Math.sign(weight)
  const position = sign * weight
  const positionOf = (shape?: MorphShape): number => (shape ? sign * (shape.fullAt ?? 1) : 0)
  const sameSide = shapesOf(target)
    .filter((shape) => positionOf(shape) > 0)
    .sort((a, b) => positionOf(a) - positionOf(b))
  if (sameSide.length === 0) {
    const [nearest] = shapesOf(target).sort((a, b) => positionOf(b) - positionOf(a))
    return positionOf(nearest) ? [{ shape: nearest, weight: position / positionOf(nearest) }] : []
  }
  const passedCount = sameSide.filter((shape) => positionOf(shape) <= position).length
  const next = Math.min(passedCount, sameSide.length - 1)
  const from: MorphShape | undefined = sameSide[next - 1]
  const to = sameSide[next]
  const t = (position - positionOf(from)) / (positionOf(to) - positionOf(from) || 1)
  const shapes = [{ shape: to, weight: t }]
  if (from) shapes.push({ shape: from, weight: 1 - t })
  return shapes
}

/**
 * Lists the shapes to add to a primitive's vertices, given a weight for each of its targets. None has a zero weight.
 */
export const activeShapes = (targets: readonly MorphTarget[], weights: readonly number[]): WeightedShape[] =>
  targets.flatMap((target, i) => (weights[i] ? shapesAt(target, weights[i]) : [])).filter(({ weight }) => weight)
