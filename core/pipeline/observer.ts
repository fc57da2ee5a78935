// The camera seen from outside, and the morph from its world to its screen. Every stage is one projective matrix on
// view space, so straight lines stay straight. The observer is orthographic, which leaves w to the morph alone: what
// lies behind the camera's eye gets a negative w, and is clipped instead of wrapping round.
import type { Camera, Pixel, Size } from '../camera/camera'
import { depthSpan } from '../camera/planes'
import { aspectOf, targetDistance } from '../camera/view'
import { diagonal, type Box } from '../math/box'
import { IDENTITY, multiply, scaling, transform, translation, type Mat4, type Vec4 } from '../math/mat4'
import { axisAndAngle, quaternionAbout, quaternionOf, rotationMatrix } from '../math/rotation'
import { clamp } from '../math/scalar'

export const STAGES = ['World', 'View', 'NDC', 'Screen'] as const

export interface ObserverPose {
  /** About the vertical, from behind the camera; then downward. */
  yawDegrees: number
  pitchDegrees: number
  zoom: number
  /** 0 to 3, through STAGES. */
  stage: number
}

export const DEFAULT_OBSERVER_POSE: ObserverPose = { yawDegrees: 66, pitchDegrees: 14, zoom: 1, stage: 0 }

export interface Observation {
  size: Size
  /** To the observer's clip space. */
  observerFromView: Mat4
  /** The distances in front of the eye that the picture is laid out for. */
  span: readonly [number, number]
  /** In the camera's NDC: geometry further out than this is left out, since the division stretches it without end. */
  ndcLimit: number
}

/** Half the NDC cube's side, where the scene is 1 in radius. */
const NDC_CUBE_HALF_SIDE = 0.62
const DEPTH_EXTENT = 64

const rotationAboutAxis = (axis: 0 | 1, degrees: number): Mat4 =>
  rotationMatrix(quaternionAbout([1 - axis, axis, 0], degrees))
const lerpMatrices = (a: Mat4, b: Mat4, t: number): Mat4 => a.map((value, i) => value + (b[i] - value) * t)
const multiplyAll = (...matrices: Mat4[]): Mat4 => matrices.reduce(multiply, IDENTITY)

/** The camera's tilt and roll against the ground, as a share of them. Its heading is left out, so orbiting turns the world. */
function tiltMatrix({ viewFromWorld, view }: Camera, share: number): Mat4 {
  const column = view.upAxis === 'y' ? 4 : 8
  const [x, y, z] = viewFromWorld.slice(column, column + 3)
  const level =
    Math.hypot(x, z) < 1e-12 && y < 0
      ? quaternionAbout([0, 0, 1], 180)
      : quaternionOf(rotationMatrix([-z, 0, x, 1 + y]))
  const { axis, degrees } = axisAndAngle(level)
  return rotationMatrix(quaternionAbout(axis, degrees * share))
}

/** It depends on the model and not on the planes, so that it holds still while they are dragged. */
function spanOf({ view }: Camera, bounds: Box): [number, number] {
  const { near, far } = depthSpan(view, bounds)
  return [Math.min(0, near), 1.15 * Math.max(far, targetDistance(view.pose), diagonal(bounds) / 4)]
}

const baseZoom = (size: Size): number => 0.95 * Math.min(1, size.width / size.height / 1.6)

/** The least with which the first pose shows all of the frustum. */
function frustumRadius(camera: Camera, [from, to]: readonly number[], size: Size): number {
  const first = multiplyAll(
    rotationAboutAxis(0, DEFAULT_OBSERVER_POSE.pitchDegrees),
    rotationAboutAxis(1, -DEFAULT_OBSERVER_POSE.yawDegrees),
    tiltMatrix(camera, 1),
    translation([0, 0, (from + to) / 2]),
  )
  const corners = [from, to]
    .flatMap((distance) => frustumCorners(camera, distance))
    .map((corner) => transform(first, corner))
  return (
    baseZoom(size) * Math.max(...corners.flatMap(([x, y]) => [(Math.abs(x) * size.height) / size.width, Math.abs(y)]))
  )
}

export function observe(camera: Camera, bounds: Box, pose: ObserverPose, size: Size): Observation {
  const { mapping, view } = camera
  const [toView, toNdc, toScreen] = [0, 1, 2].map((stage) => clamp(pose.stage - stage, 0, 1))
  const span = spanOf(camera, bounds)
  const middle = (span[0] + span[1]) / 2
  const radius = Math.max(0.42 * (span[1] - span[0]), frustumRadius(camera, span, size))
  const shrunk = scaling([1 / radius, 1 / radius, 1 / radius])

  // The near face stays on the eye's side. Dividing by a typical w lets the blend move at an even pace.
  const typicalW = mapping.projection === 'ortho' ? 1 : span[1] / 2
  const cube = multiply(
    scaling([NDC_CUBE_HALF_SIDE, NDC_CUBE_HALF_SIDE, mapping.reversed ? NDC_CUBE_HALF_SIDE : -NDC_CUBE_HALF_SIDE]),
    camera.clipFromView,
  ).map((value) => value / typicalW)
  const widened = 1 + toScreen * (aspectOf(view.lens, camera.size) - 1)
  // It is centred after the blend. Blending the move in too could fold the depth back on itself.
  const centred = translation([0, 0, ((1 - toNdc) * middle) / radius])
  const solid = multiplyAll(
    scaling([widened, 1, 1]),
    tiltMatrix(camera, 1 - toView),
    centred,
    lerpMatrices(shrunk, cube, toNdc),
  )

  const facing = multiplyAll(
    rotationAboutAxis(0, pose.pitchDegrees * (1 - toScreen)),
    rotationAboutAxis(1, -pose.yawDegrees * (1 - toScreen)),
  )
  const zoom = pose.zoom * baseZoom(size) * (1 + 0.3 * toScreen)
  const lens = scaling([(zoom * size.height) / size.width, zoom, -1 / (DEPTH_EXTENT * Math.max(1, 1 / zoom))])
  const [flat, deep] = [scaling([1, 1, 1 - toScreen]), IDENTITY].map((squash) =>
    multiplyAll(lens, facing, squash, solid),
  )
  // The screen is flat, but what is in front must still hide what is behind.
  const observerFromView = flat.map((value, i) => (i % 4 === 2 ? deep[i] : value))
  return { size, observerFromView, span, ndcLimit: toNdc > 0 ? (1.5 - 0.5 * toScreen) / toNdc ** 3 : Infinity }
}

const pixelAt = ({ width, height }: Size, [x, y, , w]: Vec4): Pixel => [
  ((1 + x / w) * width) / 2,
  ((1 - y / w) * height) / 2,
]

/** How far outside the picture a line is still followed, in picture halves. */
const CLIP_MARGIN = 1.2

/** The visible part of a line between two points of view space, which may be at infinity (w = 0). */
export function observeLine({ observerFromView, size }: Observation, from: Vec4, to: Vec4): [Pixel, Pixel] | null {
  const a = transform(observerFromView, from)
  const b = transform(observerFromView, to)
  let start = 0
  let end = 1
  for (const [axis, sign] of [
    [0, 1],
    [0, -1],
    [1, 1],
    [1, -1],
  ]) {
    const [insideA, insideB] = [a, b].map((point) => CLIP_MARGIN * point[3] + sign * point[axis])
    if (insideA < 0 && insideB < 0) return null
    if (insideA < 0) start = Math.max(start, insideA / (insideA - insideB))
    if (insideB < 0) end = Math.min(end, insideA / (insideA - insideB))
  }
  const at = (t: number): Vec4 => [a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t, 0, a[3] + (b[3] - a[3]) * t]
  return start <= end && at(start)[3] > 0 && at(end)[3] > 0 ? [pixelAt(size, at(start)), pixelAt(size, at(end))] : null
}

export const observePoint = (observation: Observation, point: Vec4): Pixel | null =>
  observeLine(observation, point, point)?.[0] ?? null

/** The frustum's corners at a distance, in view space and in order round it. At infinity they are directions. */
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
