import { diagonal, distanceToBox, isEmpty, type Box } from '../math/box'
import { dollyZoom } from './navigate'
import { depthSpan } from './planes'
import { targetDistance, type View } from './view'

/** Room to orbit without meeting the plane. */
const NEAR_CLEARANCE = 1.25

/**
 * Where a typed near plane would cut the model, moves back with a longer lens, so that the picture stays as it was.
 * An eye that is among the parts of a large model only needs its pivot in view.
 */
export function avoidNearClipping(view: View, bounds: Box | null): View {
  const { near, projection } = view.lens
  if (!bounds || isEmpty(bounds) || near === 'auto') return view
  const reach = targetDistance(view.pose)
  const isAmongParts = distanceToBox(bounds, view.pose.eye) < near && reach < diagonal(bounds) / 4
  const front = isAmongParts ? reach : depthSpan(view, bounds).near
  if (front >= near || (!isAmongParts && reach < distanceToBox(bounds, view.pose.target))) return view
  const isBeside = projection === 'perspective' && !isAmongParts && distanceToBox(bounds, view.pose.eye) >= 2 * near
  if (isBeside) return view
  const moved = dollyZoom(
    view,
    NEAR_CLEARANCE * near + Math.max(reach - front, isAmongParts ? near : diagonal(bounds) / 2),
  )
  return projection === 'ortho' ? { ...moved, lens: view.lens } : moved
}

/** A typed far plane that would cut the model becomes automatic. It hardly changes the depth steps. */
export const avoidFarClipping = (view: View, bounds: Box | null): View =>
  bounds && typeof view.lens.far === 'number' && depthSpan(view, bounds).far > view.lens.far
    ? { ...view, lens: { ...view.lens, far: 'auto' } }
    : view
