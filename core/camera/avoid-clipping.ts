// Adjusts a view whose fixed near or far plane, such as an engine's, would cut the model.
import { diagonal, distanceToBox, isEmpty, type Box } from '../math/box'
import { dollyZoom } from './navigate'
import { depthSpan } from './planes'
import { targetDistance, type View } from './view'

/** The model is put at least this many near distances away, which leaves room to orbit without meeting the plane. */
const NEAR_CLEARANCE = 1.25

/**
 * If a fixed near plane would cut the model, moves the eye back and narrows the field of view, so that the subject
 * keeps its size in the picture. An eye that is among the parts of a large model only needs its pivot in view.
 */
export function avoidNearClipping(view: View, bounds: Box | null): View {
  const { near, projection } = view.lens
  if (!bounds || isEmpty(bounds) || near === 'auto') return view
  const pivotDistance = targetDistance(view.pose)
  const boxDistance = distanceToBox(bounds, view.pose.eye)
  const isAmongParts = boxDistance < near && pivotDistance < diagonal(bounds) / 4
  const frontDistance = isAmongParts ? pivotDistance : depthSpan(view, bounds).near
  if (frontDistance >= near) return view
  if (!isAmongParts) {
    const isPivotFarFromModel = pivotDistance < distanceToBox(bounds, view.pose.target)
    // A box that reaches past the near plane only well to the side of the eye is not cut within the picture.
    const isBesideEye = projection === 'perspective' && boxDistance >= 2 * near
    if (isPivotFarFromModel || isBesideEye) return view
  }
  const subjectRadius = Math.max(pivotDistance - frontDistance, isAmongParts ? near : diagonal(bounds) / 2)
  const movedBack = dollyZoom(view, NEAR_CLEARANCE * near + subjectRadius)
  return projection === 'ortho' ? { ...movedBack, lens: view.lens } : movedBack
}

/** Makes a fixed far plane automatic if it would cut the model. The far plane hardly affects the depth steps. */
export const avoidFarClipping = (view: View, bounds: Box | null): View =>
  bounds && typeof view.lens.far === 'number' && depthSpan(view, bounds).far > view.lens.far
    ? { ...view, lens: { ...view.lens, far: 'auto' } }
    : view
