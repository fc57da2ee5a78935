// Camera moves about the pivot: orbit, pan, zoom, framing and the axis views. Each takes a View and returns another.
import { centre, diagonal, isEmpty, type Box, type Extent } from '../math/box'
import { fromRows } from '../math/mat4'
import { clamp, toDegrees } from '../math/scalar'
import { add, addScaled, dot, length, lerp, normalize, rotateAbout, scale, subtract, type Vec3 } from '../math/vec3'
import { basisOf } from './basis'
import {
  heightAt,
  tanHalfFov,
  targetDistance,
  UP_VECTORS,
  type Lens,
  type Projection,
  type UpAxis,
  type View,
} from './view'

/** The direction from the target to the camera for each named view, in a Y-up world. */
const SIDE_DIRECTIONS = {
  front: [0, 0, 1],
  back: [0, 0, -1],
  right: [1, 0, 0],
  left: [-1, 0, 0],
  top: [0, 1, 0],
  bottom: [0, -1, 0],
  home: [0.55, 0.42, 1],
} satisfies Record<string, Vec3>

export type Side = keyof typeof SIDE_DIRECTIONS

/** The share of the picture that a framed subject fills. */
const FRAME_FILL = 0.76

/** A quarter turn about X takes Y-up directions to Z-up ones: the front is then seen from −Y, as in Blender. */
const zUpFromYUp = ([x, y, z]: Vec3): Vec3 => [x, -z, y]
const yUpFromZUp = ([x, y, z]: Vec3): Vec3 => [x, z, -y]

/**
 * Orbits the pivot like a turntable: the yaw is about the world's up axis, and the pitch about the camera's right axis,
 * stopping at the poles.
 */
export function orbit(view: View, yawRadians: number, pitchRadians: number): View {
  const { eye, target } = view.pose
  const { right, up, forward } = basisOf(view.pose)
  const worldUp = UP_VECTORS[view.upAxis]
  const elevation = Math.atan2(-dot(forward, worldUp), dot(up, worldUp))
  const maxElevation = Math.max(Math.PI / 2, Math.abs(elevation))
  const clampedPitch = clamp(elevation + pitchRadians, -maxElevation, maxElevation) - elevation
  const rotate = (v: Vec3): Vec3 => rotateAbout(rotateAbout(v, right, -clampedPitch), worldUp, yawRadians)
  return { ...view, pose: { eye: add(target, rotate(subtract(eye, target))), target, up: rotate(up) } }
}

/** Drags the scene right and down by fractions of the picture's height. Points at `depth` follow the drag exactly. */
export function pan(view: View, across: number, down: number, depth = targetDistance(view.pose)): View {
  const { right, up } = basisOf(view.pose)
  const height = heightAt(view.lens, depth)
  const move = (point: Vec3): Vec3 => addScaled(addScaled(point, right, -across * height), up, down * height)
  return { ...view, pose: { ...view.pose, eye: move(view.pose.eye), target: move(view.pose.target) } }
}

/**
 * The limits of the picture's height in the model's units. Beyond them, float64 could not tell the eye from the target,
 * or float32 would overflow.
 */
const MIN_PICTURE_HEIGHT = 1e-15
const MAX_PICTURE_HEIGHT = 1e15
/** The lower limit as a share of the anchor's distance from the origin, since precision falls with that distance. */
const MIN_RELATIVE_HEIGHT = 1e-11

/**
 * Zooms in for a `factor` below 1 and out for one above, keeping the world point `anchor` at its pixel. In perspective,
 * the pivot moves to the anchor's depth.
 */
export function zoom(view: View, factor: number, anchor: Vec3): View {
  const { pose, lens } = view
  const { forward } = basisOf(pose)
  const toAnchor = subtract(anchor, pose.eye)
  const depth = dot(toAnchor, forward)
  const height = heightAt(lens, depth) * factor
  const minHeight = Math.max(length(anchor) * MIN_RELATIVE_HEIGHT, MIN_PICTURE_HEIGHT)
  const isPastLimit = factor < 1 ? height < minHeight : height > MAX_PICTURE_HEIGHT
  if (isPastLimit) return view

  if (lens.projection === 'perspective') {
    const eye = lerp(anchor, pose.eye, factor)
    return { ...view, pose: { ...pose, eye, target: addScaled(eye, forward, depth * factor) } }
  }
  const sidewaysToAnchor = addScaled(toAnchor, forward, -depth)
  const [eye, target] = [pose.eye, pose.target].map((point) => addScaled(point, sidewaysToAnchor, 1 - factor))
  return { ...view, pose: { ...pose, eye, target }, lens: { ...lens, height } }
}

/**
 * Moves the camera, without turning it, so that the subject fills the middle of a picture whose width over height is
 * `aspect`.
 */
export function frameExtent(view: View, extent: Extent, aspect: number): View {
  const { right, up, forward } = basisOf(view.pose)
  /** Returns the subject's box in the coordinates that three axes measure. */
  const boundsAlong = (...axes: Vec3[]): Box => extent(fromRows([...axes.map((axis) => [...axis, 0]), [0, 0, 0, 1]]))
  const box = boundsAlong(right, up, forward)
  if (isEmpty(box)) return view
  const subjectSize = diagonal(box) || 1
  const [width, height] = subtract(box.max, box.min)
  const centreDepth = centre(box)[2]

  // Slides two opposite side planes of the frustum up against the subject. The eye belongs on the line where they meet,
  // which is given by its coordinates along `axis` and along the view direction.
  function fitSidePlanes(axis: Vec3, tanHalfAngle: number): { offset: number; depth: number } {
    const { min, max } = boundsAlong(
      addScaled(axis, forward, -tanHalfAngle),
      addScaled(axis, forward, tanHalfAngle),
      forward,
    )
    return { offset: (max[0] + min[1]) / 2, depth: (min[1] - max[0]) / (2 * tanHalfAngle) }
  }
  const tanHalfAngle = tanHalfFov(view.lens) * FRAME_FILL
  const sides = [fitSidePlanes(right, tanHalfAngle * aspect), fitSidePlanes(up, tanHalfAngle)]
  // The eye goes back far enough for both pairs of planes, and always stays a little in front of the subject.
  const eyeDepth = Math.min(sides[0].depth, sides[1].depth, box.min[2] - subjectSize / 10)
  const [x, y] = view.lens.projection === 'ortho' ? centre(box) : sides.map(({ offset }) => offset)
  const pointAtDepth = (z: number): Vec3 => addScaled(addScaled(scale(right, x), up, y), forward, z)
  return {
    ...view,
    pose: { eye: pointAtDepth(eyeDepth), target: pointAtDepth(centreDepth), up: view.pose.up },
    lens: { ...view.lens, height: Math.max(height, width / aspect, subjectSize / 10) / FRAME_FILL, shift: [0, 0] },
  }
}

/** Returns the named view whose camera stands nearest to `direction`, as seen from the target. */
export function sideFacing(direction: Vec3, upAxis: UpAxis): Side {
  const inYUp = upAxis === 'z' ? yUpFromZUp(direction) : direction
  const closeness = (side: Side): number => dot(normalize(SIDE_DIRECTIONS[side]), inYUp)
  return (Object.keys(SIDE_DIRECTIONS) as Side[]).reduce((best, side) =>
    closeness(side) > closeness(best) ? side : best,
  )
}

/** Moves the camera to a named view, keeping the pivot and the distance to it. */
export function lookFrom(view: View, side: Side): View {
  const worldFromYUp = (v: Vec3): Vec3 => (view.upAxis === 'z' ? zUpFromYUp(v) : v)
  let up = UP_VECTORS.y
  if (side === 'top') up = [0, 0, -1]
  if (side === 'bottom') up = [0, 0, 1]
  const { target } = view.pose
  const eye = addScaled(target, normalize(worldFromYUp(SIDE_DIRECTIONS[side])), targetDistance(view.pose))
  return { ...view, pose: { eye, target, up: worldFromYUp(up) } }
}

/** Changes the up axis, and turns the camera about the pivot so that the new axis points where the old one did. */
export function withUpAxis(view: View, upAxis: UpAxis): View {
  if (upAxis === view.upAxis) return view
  const rotate = upAxis === 'z' ? zUpFromYUp : yUpFromZUp
  const { eye, target, up } = view.pose
  return { ...view, upAxis, pose: { eye: add(target, rotate(subtract(eye, target))), target, up: rotate(up) } }
}

/** Returns a lens's near and far planes, with any that `projection` cannot have made automatic. */
export function validPlanesFor({ near, far }: Lens, projection: Projection): Pick<Lens, 'near' | 'far'> {
  if (projection === 'ortho') return { near, far: far === 'inf' ? 'auto' : far }
  const isBehind = (plane: Lens['far']): boolean => typeof plane === 'number' && plane <= 0
  return { near: isBehind(near) ? 'auto' : near, far: isBehind(far) ? 'auto' : far }
}

/** Switches between perspective and ortho, so that whatever lies at the pivot keeps its size in the picture. */
export function withProjection(view: View, projection: Projection): View {
  const { pose } = view
  if (projection === view.lens.projection) return view
  const lens = { ...view.lens, projection, ...validPlanesFor(view.lens, projection) }
  if (projection === 'ortho') return { ...view, lens: { ...lens, height: heightAt(view.lens, targetDistance(pose)) } }
  const eye = addScaled(pose.target, basisOf(pose).forward, -lens.height / (2 * tanHalfFov(lens)))
  return { ...view, pose: { ...pose, eye }, lens }
}

/** Looks at `target` with a level horizon. `direction` is the unit vector from the target to the eye. */
export function lookAt(view: View, target: Vec3, direction: Vec3, distance: number): View {
  const pose = { eye: addScaled(target, direction, distance), target, up: UP_VECTORS[view.upAxis] }
  return { ...view, pose, lens: { ...view.lens, height: 2 * distance * tanHalfFov(view.lens), shift: [0, 0] } }
}

/**
 * Moves a perspective camera to `distance` from the pivot, and changes the field of view so that the subject keeps its
 * size.
 */
export function dollyZoom(view: View, distance: number): View {
  const { pose, lens } = view
  const fovYDegrees = 2 * toDegrees(Math.atan((tanHalfFov(lens) * targetDistance(pose)) / distance))
  const eye = addScaled(pose.target, basisOf(pose).forward, -distance)
  return { ...view, pose: { ...pose, eye }, lens: { ...lens, fovYDegrees } }
}

/** Changes the field of view, and in perspective moves the camera so that the subject keeps its size. */
export function withFov(view: View, fovYDegrees: number): View {
  const lens = { ...view.lens, fovYDegrees }
  if (lens.projection === 'ortho' || fovYDegrees === view.lens.fovYDegrees) return { ...view, lens }
  return { ...dollyZoom(view, (targetDistance(view.pose) * tanHalfFov(view.lens)) / tanHalfFov(lens)), lens }
}
