// The observer view shows the camera from outside, and morphs the scene from world space to the camera's screen. Every
// stage is one projective matrix on view space, so straight lines stay straight. The observer is orthographic, which
// leaves w to the morph alone: what lies behind the camera's eye gets a negative w, and is clipped instead of wrapping
// round.
import type { Camera, Pixel, Size } from '../camera/camera'
import { depthSpan } from '../camera/planes'
import { aspectOf, targetDistance } from '../camera/view'
import { diagonal, type Box } from '../math/box'
import { column, IDENTITY, multiply, scaling, transform, translation, type Mat4, type Vec4 } from '../math/mat4'
import { axisAndAngle, quaternionAbout, quaternionOf, rotationMatrix } from '../math/rotation'
import { clamp } from '../math/scalar'

export const STAGES = ['World', 'View', 'NDC', 'Screen'] as const

export interface ObserverPose {
  /** The observer's angle about the vertical. At 0 it stands behind the camera. */
  yawDegrees: number
  /** How steeply the observer looks down. */
  pitchDegrees: number
  zoom: number
  /** The progress of the morph, as a fractional index into STAGES from 0 to 3. */
  stage: number
}

export const DEFAULT_OBSERVER_POSE: ObserverPose = { yawDegrees: 66, pitchDegrees: 14, zoom: 1, stage: 0 }

/** An observer's pose worked out for one camera and one picture size. */
export interface Observation {
  size: Size
  /** Transforms from the camera's view space to the observer's clip space. */
  observerFromView: Mat4
  /** The range of distances in front of the camera's eye that the picture is laid out for. */
  span: readonly [number, number]
  /** Geometry beyond this limit in the camera's NDC is left out, since the division by w stretches it without end. */
  ndcLimit: number
}

/** Half the side of the NDC cube, in the units in which the scene has a radius of 1. */
const NDC_CUBE_HALF_SIDE = 0.62
/** How far the observer's own depth range extends each way, in the same units. */
const DEPTH_EXTENT = 64

/** Builds a rotation about X (axis 0) or Y (axis 1). */
const rotationAboutAxis = (axis: 0 | 1, degrees: number): Mat4 =>
  rotationMatrix(quaternionAbout([1 - axis, axis, 0], degrees))
const lerpMatrices = (a: Mat4, b: Mat4, t: number): Mat4 => a.map((value, i) => value + (b[i] - value) * t)
const multiplyAll = (...matrices: Mat4[]): Mat4 => matrices.reduce(multiply, IDENTITY)

/**
 * Builds the rotation of view space that puts the world's up axis upright, taken to a share (0..1) of its angle. It
 * undoes the camera's pitch and roll but not its heading, so orbiting the camera turns the world.
 */
function tiltMatrix({ viewFromWorld, view }: Camera, share: number): Mat4 {
  const [x, y, z] = column(viewFromWorld, view.upAxis === 'y' ? 1 : 2)
  const isUpsideDown = Math.hypot(x, z) < 1e-12 && y < 0
  // (−z, 0, x, 1 + y) is the shortest rotation from (x, y, z) to +Y. Going through a matrix normalises it.
  const levelling = isUpsideDown ? quaternionAbout([0, 0, 1], 180) : quaternionOf(rotationMatrix([-z, 0, x, 1 + y]))
  const { axis, degrees } = axisAndAngle(levelling)
  return rotationMatrix(quaternionAbout(axis, degrees * share))
}

/**
 * Chooses the range of distances to show. It depends on the model and not on the planes, so that the picture holds
 * still while they are dragged.
 */
function spanOf({ view }: Camera, bounds: Box): [number, number] {
  const { near, far } = depthSpan(view, bounds)
  return [Math.min(0, near), 1.15 * Math.max(far, targetDistance(view.pose), diagonal(bounds) / 4)]
}

/** Returns the scale at a zoom of 1, which shrinks to fit a picture that is narrower than 16:10. */
const baseZoom = (size: Size): number => 0.95 * Math.min(1, size.width / size.height / 1.6)

/** Returns the smallest scene radius at which the default pose shows the whole frustum within the span. */
function frustumRadius(camera: Camera, [from, to]: readonly number[], size: Size): number {
  const observerFromView = multiplyAll(
    rotationAboutAxis(0, DEFAULT_OBSERVER_POSE.pitchDegrees),
    rotationAboutAxis(1, -DEFAULT_OBSERVER_POSE.yawDegrees),
    tiltMatrix(camera, 1),
    translation([0, 0, (from + to) / 2]),
  )
  const corners = [from, to]
    .flatMap((distance) => frustumCorners(camera, distance))
    .map((corner) => transform(observerFromView, corner))
  const halfHeights = corners.flatMap(([x, y]) => [(Math.abs(x) * size.height) / size.width, Math.abs(y)])
  return baseZoom(size) * Math.max(...halfHeights)
}

/**
 * Works out the observer's matrix for a camera and a model's world-space box. The morph has three steps: from world to
 * view the camera's tilt is taken away, from view to NDC the matrix blends into the camera's projection, and from NDC
 * to the screen the cube turns to face the observer, widens and flattens.
 */
export function observe(camera: Camera, bounds: Box, pose: ObserverPose, size: Size): Observation {
  const { mapping, view } = camera
  // Each of these is the progress of one step, in 0..1.
  const [toView, toNdc, toScreen] = [0, 1, 2].map((stage) => clamp(pose.stage - stage, 0, 1))
  const span = spanOf(camera, bounds)
  const spanCentre = (span[0] + span[1]) / 2
  const radius = Math.max(0.42 * (span[1] - span[0]), frustumRadius(camera, span, size))
  const unitFromView = scaling([1 / radius, 1 / radius, 1 / radius])

  // The cube's near face stays on the eye's side. Dividing by a typical w lets the blend move at an even pace.
  const cubeZ = mapping.reversed ? NDC_CUBE_HALF_SIDE : -NDC_CUBE_HALF_SIDE
  const cubeFromClip = scaling([NDC_CUBE_HALF_SIDE, NDC_CUBE_HALF_SIDE, cubeZ])
  const typicalW = mapping.projection === 'ortho' ? 1 : span[1] / 2
  const cubeFromView = multiply(cubeFromClip, camera.clipFromView).map((value) => value / typicalW)
  // The scene is centred after the blend, since blending the translation in too could fold the depth back on itself.
  const centring = translation([0, 0, ((1 - toNdc) * spanCentre) / radius])
  const widening = scaling([1 + toScreen * (aspectOf(view.lens, camera.size) - 1), 1, 1])
  const blend = lerpMatrices(unitFromView, cubeFromView, toNdc)
  const stageFromView = multiplyAll(widening, tiltMatrix(camera, 1 - toView), centring, blend)

  const orientation = multiplyAll(
    rotationAboutAxis(0, pose.pitchDegrees * (1 - toScreen)),
    rotationAboutAxis(1, -pose.yawDegrees * (1 - toScreen)),
  )
  const zoom = pose.zoom * baseZoom(size) * (1 + 0.3 * toScreen)
  const projection = scaling([(zoom * size.height) / size.width, zoom, -1 / (DEPTH_EXTENT * Math.max(1, 1 / zoom))])
  const flattened = multiplyAll(projection, orientation, scaling([1, 1, 1 - toScreen]), stageFromView)
  const unflattened = multiplyAll(projection, orientation, stageFromView)
  // The screen is flat, but what is in front must still hide what is behind, so the depth row is not flattened.
  const observerFromView = flattened.map((value, i) => (i % 4 === 2 ? unflattened[i] : value))
  const ndcLimit = toNdc > 0 ? (1.5 - 0.5 * toScreen) / toNdc ** 3 : Infinity
  return { size, observerFromView, span, ndcLimit }
}

const pixelAt = ({ width, height }: Size, [x, y, , w]: Vec4): Pixel => [
  ((1 + x / w) * width) / 2,
  ((1 - y / w) * height) / 2,
]

/** Lines are clipped at ± this value in the observer's NDC, a little outside its picture. */
const CLIP_MARGIN = 1.2
const SIDE_PLANES = [
  { axis: 0, sign: 1 },
  { axis: 0, sign: -1 },
  { axis: 1, sign: 1 },
  { axis: 1, sign: -1 },
]

/**
 * Projects a line between two view-space points, which may be at infinity (w = 0), into the observer's picture. It is
 * clipped in homogeneous coordinates (Liang–Barsky), and the result is null if nothing is left.
 */
export function observeLine({ observerFromView, size }: Observation, from: Vec4, to: Vec4): [Pixel, Pixel] | null {
  const a = transform(observerFromView, from)
  const b = transform(observerFromView, to)
  let start = 0
  let end = 1
  for (const { axis, sign } of SIDE_PLANES) {
    const [distanceA, distanceB] = [a, b].map((point) => CLIP_MARGIN * point[3] + sign * point[axis])
    if (distanceA < 0 && distanceB < 0) return null
    if (distanceA < 0) start = Math.max(start, distanceA / (distanceA - distanceB))
    if (distanceB < 0) end = Math.min(end, distanceA / (distanceA - distanceB))
  }
  const pointAt = (t: number): Vec4 => [a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t, 0, a[3] + (b[3] - a[3]) * t]
  const first = pointAt(start)
  const last = pointAt(end)
  const isVisible = start <= end && first[3] > 0 && last[3] > 0
  return isVisible ? [pixelAt(size, first), pixelAt(size, last)] : null
}

/** Projects a view-space point into the observer's picture. Returns null if it is clipped. */
export const observePoint = (observation: Observation, point: Vec4): Pixel | null =>
  observeLine(observation, point, point)?.[0] ?? null

/**
 * Returns the frustum's four corners at a distance, in view space and in order round it. At an infinite distance they
 * are directions (w = 0).
 */
export function frustumCorners({ frustum }: Camera, distance: number): Vec4[] {
  const { left, right, bottom, top, near, projection } = frustum
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ].map(([x, y]) => {
    if (projection === 'ortho') return [x, y, -distance, 1]
    return Number.isFinite(distance) ? [(x * distance) / near, (y * distance) / near, -distance, 1] : [x, y, -near, 0]
  })
}
