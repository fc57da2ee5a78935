import type { MorphShape, MorphTarget } from '../scene/scene'

export interface WeightedShape {
  shape: MorphShape
  weight: number
}

export const shapesOf = (target: MorphTarget): MorphShape[] => [target, ...(target.between ?? [])]

/** A target goes straight from each of its shapes to the next, through none at 0, and on past the outermost. */
function shapesAt(target: MorphTarget, weight: number): WeightedShape[] {
  if (!target.between?.length) return [{ shape: target, weight: weight / (target.fullAt || 1) }]
  const side = Math.sign(weight)
  const reach = (shape?: MorphShape): number => (shape ? side * (shape.fullAt ?? 1) : 0)
  const ahead = shapesOf(target)
    .filter((shape) => reach(shape) > 0)
    .sort((a, b) => reach(a) - reach(b))
  if (ahead.length === 0) {
    const [nearest] = shapesOf(target).sort((a, b) => reach(b) - reach(a))
    return reach(nearest) ? [{ shape: nearest, weight: (side * weight) / reach(nearest) }] : []
  }
  const passed = Math.min(ahead.filter((shape) => reach(shape) <= side * weight).length, ahead.length - 1)
  const from: MorphShape | undefined = ahead[passed - 1]
  const to = ahead[passed]
  const share = (side * weight - reach(from)) / (reach(to) - reach(from) || 1)
  return [{ shape: to, weight: share }, ...(from ? [{ shape: from, weight: 1 - share }] : [])]
}

/** What is added to a primitive's vertices at these weights. */
export const activeShapes = (targets: readonly MorphTarget[], weights: readonly number[]): WeightedShape[] =>
  targets.flatMap((target, i) => (weights[i] ? shapesAt(target, weights[i]) : [])).filter(({ weight }) => weight)
