// Checks where and how a part is placed: its distance from the origin, and the axes of its world matrix, whose lengths
// show an uneven scale, whose angles show shear, and whose determinant shows a mirror.
import { diagonal, distanceToBox, isEmpty, type Box } from '../math/box'
import { basisDeterminant, column } from '../math/mat4'
import { dot, length, normalize, ZERO } from '../math/vec3'
import { looseBounds, type Part } from '../scene/parts'
import type { CheckId } from './catalogue'

/** Exporters round their matrices, so a relative difference below this is no scale and no shear. */
const MATRIX_TOLERANCE = 1e-3
/** At this distance from the origin, a float32 is only good to a millimetre. */
const FAR_METRES = 10_000
/** At this many times a part's size from the origin, a float32 is only good to a thousandth of that size. */
const FAR_SIZES = 8_000

function isFarFromOrigin(box: Box, metresPerUnit: number): boolean {
  if (isEmpty(box)) return false
  const distance = distanceToBox(box, ZERO)
  const size = diagonal(box)
  // A part that is larger than its distance, such as a stretch of landscape, could not be much nearer.
  const isFarInMetres = distance * metresPerUnit > FAR_METRES && distance > size
  return size > 0 && (distance > FAR_SIZES * size || isFarInMetres)
}

/** Returns the checks of placement that a part fails. */
export function findPlacementFaults(part: Part, metresPerUnit: number): CheckId[] {
  const { worldFromObject } = part
  if (!worldFromObject.every(Number.isFinite)) return ['non-finite']
  const failed: CheckId[] = []
  if (isFarFromOrigin(looseBounds(part), metresPerUnit)) failed.push('far-from-origin')
  // A skin's joints place it, whatever its own node does.
  if (part.source.influences) return failed

  const axes = [0, 1, 2].map((index) => column(worldFromObject, index))
  const scales = axes.map(length)
  const cosines = axes.map((axis, i) => dot(normalize(axis), normalize(axes[(i + 1) % 3])))
  if (basisDeterminant(worldFromObject) < 0) failed.push('mirrored')
  if (cosines.some((cosine) => Math.abs(cosine) > MATRIX_TOLERANCE)) failed.push('shear')
  if (Math.min(...scales) < (1 - MATRIX_TOLERANCE) * Math.max(...scales)) failed.push('non-uniform-scale')
  return failed
}
