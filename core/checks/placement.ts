// Checks of where and how a part is placed.
import { diagonal, distanceToBox, isEmpty, type Box } from '../math/box'
import { basisDeterminant, column } from '../math/mat4'
import { dot, length, normalize, ZERO } from '../math/vec3'
import { looseBounds, type Part } from '../scene/parts'
import type { CheckId } from './catalogue'

/** Exporters round their matrices, so less than this is no scale and no shear. */
const ROUNDING = 1e-3
/** A float32 there is good to a millimetre. */
const FAR_METRES = 10_000
/** And here to a thousandth of the thing's size. */
const FAR_SIZES = 8_000

function isFar(box: Box, metresPerUnit: number): boolean {
  if (isEmpty(box)) return false
  const away = distanceToBox(box, ZERO)
  const size = diagonal(box)
  return size > 0 && (away > FAR_SIZES * size || (away * metresPerUnit > FAR_METRES && away > size))
}

export function findPlacementFaults(part: Part, metresPerUnit: number): CheckId[] {
  const m = part.worldFromObject
  if (!m.every(Number.isFinite)) return ['non-finite']
  const far: CheckId[] = isFar(looseBounds(part), metresPerUnit) ? ['far-from-origin'] : []
  // A skin's joints place it, whatever its own node does.
  if (part.source.influences) return far
  const axes = [0, 1, 2].map((index) => column(m, index))
  const scales = axes.map(length)
  const isSheared = axes.some((axis, i) => Math.abs(dot(normalize(axis), normalize(axes[(i + 1) % 3]))) > ROUNDING)
  const isUneven = Math.min(...scales) < (1 - ROUNDING) * Math.max(...scales)
  return [
    ...far,
    ...(basisDeterminant(m) < 0 ? ['mirrored' as const] : []),
    ...(isSheared ? ['shear' as const] : []),
    ...(isUneven ? ['non-uniform-scale' as const] : []),
  ]
}
