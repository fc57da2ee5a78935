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

/** Where the camera stands for each named view, seen from the target, in a Y-up world. */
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

/** Turns like a turntable: about the up axis, then about the camera's right, stopping at the poles. */
export function orbit(view: View, yawRadians: number, pitchRadians: number): View {
  const { eye, target } = view.pose
  const { right, up, forward } = basisOf(view.pose)
  const axis = UP_VECTORS[view.upAxis]
  const elevation = Math.atan2(-dot(forward, axis), dot(up, axis))
  const limit = Math.max(Math.PI / 2, Math.abs(elevation))
  const rise = clamp(elevation + pitchRadians, -limit, limit) - elevation
  const turn = (v: Vec3): Vec3 => rotateAbout(rotateAbout(v, right, -rise), axis, yawRadians)
  return { ...view, pose: { eye: add(target, turn(subtract(eye, target))), target, up: turn(up) } }
}

/** Drags the scene right and down by fractions of the picture's height. What lies at `depth` follows exactly. */
export function pan(view: View, across: number, down: number, depth = targetDistance(view.pose)): View {
  const { right, up } = basisOf(view.pose)
  const height = heightAt(view.lens, depth)
  const move = (point: Vec3): Vec3 => addScaled(addScaled(point, right, -across * height), up, down * height)
  return { ...view, pose: { ...view.pose, eye: move(view.pose.eye), target: move(view.pose.target) } }
}

/** Zooms in for a `factor` below 1, keeping `anchor` at its place in the picture. The pivot moves to its depth. */
export function zoom(view: View, factor: number, anchor: Vec3): View {
  const { pose, lens } = view
  const { forward } = basisOf(pose)
  const toAnchor = subtract(anchor, pose.eye)
  const depth = dot(toAnchor, forward)
  const extent = heightAt(lens, depth) * factor
  // Past these limits float64 can no longer tell the eye from the target, or float32 overflows.
  if (factor < 1 ? extent < Math.max(length(anchor) * 1e-11, 1e-15) : extent > 1e15) return view

  if (lens.projection === 'perspective') {
    const eye = lerp(anchor, pose.eye, factor)
    return { ...view, pose: { ...pose, eye, target: addScaled(eye, forward, depth * factor) } }
  }
  const aside = addScaled(toAnchor, forward, -depth)
  const [eye, target] = [pose.eye, pose.target].map((point) => addScaled(point, aside, 1 - factor))
  return { ...view, pose: { ...pose, eye, target }, lens: { ...lens, height: extent } }
}

/** Keeps the direction of view, and moves the camera so that the subject fills the middle of the picture. */
export function frameExtent(view: View, extent: Extent, aspect: number): View {
  const { right, up, forward } = basisOf(view.pose)
  const along = (...axes: Vec3[]): Box => extent(fromRows([...axes.map((axis) => [...axis, 0]), [0, 0, 0, 1]]))
  const box = along(right, up, forward)
  if (isEmpty(box)) return view
  const size = diagonal(box) || 1
  const [width, height] = subtract(box.max, box.min)
  const depth = centre(box)[2]

  // Slides two opposite sides of the frustum up against the subject. The eye is on the line where they meet.
  function touch(axis: Vec3, tan: number): { offset: number; depth: number } {
    const { min, max } = along(addScaled(axis, forward, -tan), addScaled(axis, forward, tan), forward)
    return { offset: (max[0] + min[1]) / 2, depth: (min[1] - max[0]) / (2 * tan) }
  }
  const tan = tanHalfFov(view.lens) * FRAME_FILL
  const sides = [touch(right, tan * aspect), touch(up, tan)]
  const eyeDepth = Math.min(sides[0].depth, sides[1].depth, box.min[2] - size / 10)
  const [x, y] = view.lens.projection === 'ortho' ? centre(box) : sides.map(({ offset }) => offset)
  const at = (z: number): Vec3 => addScaled(addScaled(scale(right, x), up, y), forward, z)
  return {
    ...view,
    pose: { eye: at(eyeDepth), target: at(depth), up: view.pose.up },
    lens: { ...view.lens, height: Math.max(height, width / aspect, size / 10) / FRAME_FILL, shift: [0, 0] },
  }
}

/** The named view whose camera stands in this direction from the target, or nearest to it. */
export function sideFacing(direction: Vec3, upAxis: UpAxis): Side {
  const inYUp = upAxis === 'z' ? yUpFromZUp(direction) : direction
  const closeness = (side: Side): number => dot(normalize(SIDE_DIRECTIONS[side]), inYUp)
  return (Object.keys(SIDE_DIRECTIONS) as Side[]).reduce((best, side) =>
    closeness(side) > closeness(best) ? side : best,
  )
}

export function lookFrom(view: View, side: Side): View {
  const turn = (v: Vec3): Vec3 => (view.upAxis === 'z' ? zUpFromYUp(v) : v)
  const up: Vec3 = side === 'top' ? [0, 0, -1] : side === 'bottom' ? [0, 0, 1] : UP_VECTORS.y
  const { target } = view.pose
  const eye = addScaled(target, normalize(turn(SIDE_DIRECTIONS[side])), targetDistance(view.pose))
  return { ...view, pose: { eye, target, up: turn(up) } }
}

/** Turns the camera about the pivot so that the new axis takes the old one's place in the picture. */
export function withUpAxis(view: View, upAxis: UpAxis): View {
  if (upAxis === view.upAxis) return view
  const turn = upAxis === 'z' ? zUpFromYUp : yUpFromZUp
  const { eye, target, up } = view.pose
  return { ...view, upAxis, pose: { eye: add(target, turn(subtract(eye, target))), target, up: turn(up) } }
}

/** A typed plane that the projection cannot have becomes automatic. */
export function validPlanesFor({ near, far }: Lens, projection: Projection): Pick<Lens, 'near' | 'far'> {
  if (projection === 'ortho') return { near, far: far === 'inf' ? 'auto' : far }
  const isBehind = (plane: Lens['far']): boolean => typeof plane === 'number' && plane <= 0
  return { near: isBehind(near) ? 'auto' : near, far: isBehind(far) ? 'auto' : far }
}

/** What lies at the pivot keeps its size. */
export function withProjection(view: View, projection: Projection): View {
  const { pose } = view
  if (projection === view.lens.projection) return view
  const lens = { ...view.lens, projection, ...validPlanesFor(view.lens, projection) }
  if (projection === 'ortho') return { ...view, lens: { ...lens, height: heightAt(view.lens, targetDistance(pose)) } }
  const eye = addScaled(pose.target, basisOf(pose).forward, -lens.height / (2 * tanHalfFov(lens)))
  return { ...view, pose: { ...pose, eye }, lens }
}

/** Looks at `target` from a distance in a unit direction, with a level horizon. */
export function lookAt(view: View, target: Vec3, direction: Vec3, distance: number): View {
  const pose = { eye: addScaled(target, direction, distance), target, up: UP_VECTORS[view.upAxis] }
  return { ...view, pose, lens: { ...view.lens, height: 2 * distance * tanHalfFov(view.lens), shift: [0, 0] } }
}

/** Moves a perspective camera to a distance from the pivot, and changes the lens so that the subject keeps its size. */
export function dollyZoom(view: View, distance: number): View {
  const { pose, lens } = view
  const fovYDegrees = 2 * toDegrees(Math.atan((tanHalfFov(lens) * targetDistance(pose)) / distance))
  const eye = addScaled(pose.target, basisOf(pose).forward, -distance)
  return { ...view, pose: { ...pose, eye }, lens: { ...lens, fovYDegrees } }
}

/** The reverse: changes a perspective lens, and moves so that the subject keeps its size. */
export function withFov(view: View, fovYDegrees: number): View {
  const lens = { ...view.lens, fovYDegrees }
  if (lens.projection === 'ortho' || fovYDegrees === view.lens.fovYDegrees) return { ...view, lens }
  return { ...dollyZoom(view, (targetDistance(view.pose) * tanHalfFov(view.lens)) / tanHalfFov(lens)), lens }
}
