// Resolves a View into matrices, and converts between world space, clip space and pixels.
import type { DepthMapping } from '../depth/setup'
import { corners, type Box } from '../math/box'
import { transform, type Mat4, type Vec4 } from '../math/mat4'
import { addScaled, dot, subtract, type Vec3 } from '../math/vec3'
import { basisOf, viewMatrix, type CameraBasis } from './basis'
import { frustumEdgesOf } from './off-axis'
import { resolvePlanes } from './planes'
import { projectionMatrix, type Frustum } from './projection'
import { aspectOf, heightAt, type View } from './view'

/** The size of a picture in pixels. */
export interface Size {
  width: number
  height: number
}

/** A position in the picture, in pixels from its top left corner. The first pixel's centre is (0.5, 0.5). */
export type Pixel = readonly [number, number]

/** A View worked out for one model and one picture size: the one source of the numbers that are drawn and shown. */
export interface Camera {
  view: View
  size: Size
  basis: CameraBasis
  mapping: DepthMapping
  frustum: Frustum
  viewFromWorld: Mat4
  clipFromView: Mat4
}

/**
 * A ray in world space. `direction` is not a unit vector: `origin + direction · t` lies t in front of the eye, measured
 * along the view direction.
 */
export interface Ray {
  origin: Vec3
  direction: Vec3
}

/** Works out a view's planes and matrices. Automatic planes are fitted to `bounds`, the model's box in world space. */
export function resolveCamera(view: View, bounds: Box | null, size: Size): Camera {
  const aspect = aspectOf(view.lens, size)
  const mapping: DepthMapping = {
    ...view.depth,
    projection: view.lens.projection,
    ...resolvePlanes(view, bounds, aspect),
  }
  const frustum = { ...mapping, ...frustumEdgesOf(view.lens, mapping.near, aspect) }
  const matrices = { viewFromWorld: viewMatrix(view.pose), clipFromView: projectionMatrix(frustum) }
  return { view, size, basis: basisOf(view.pose), mapping, frustum, ...matrices }
}

/** Returns the ray that the camera sees along at a pixel. */
export function rayThrough({ view, size, basis }: Camera, [x, y]: Pixel): Ray {
  const { lens, pose } = view
  const heightAtUnitDepth = heightAt(lens, 1)
  const offsetRight = (x / size.width - 0.5 + lens.shift[0]) * heightAtUnitDepth * aspectOf(lens, size)
  const offsetUp = (0.5 - y / size.height + lens.shift[1]) * heightAtUnitDepth
  const addOffset = (from: Vec3): Vec3 => addScaled(addScaled(from, basis.right, offsetRight), basis.up, offsetUp)
  return lens.projection === 'ortho'
    ? { origin: addOffset(pose.eye), direction: basis.forward }
    : { origin: pose.eye, direction: addOffset(basis.forward) }
}

/** Returns the point of a ray that lies `depth` in front of the eye. */
export const pointOnRay = ({ origin, direction }: Ray, depth: number): Vec3 => addScaled(origin, direction, depth)

/** Transforms a point from world space to clip space. */
export const toClip = (camera: Camera, world: Vec3): Vec4 =>
  transform(camera.clipFromView, transform(camera.viewFromWorld, [...world, 1]))

/** Converts a clip-space position to a pixel. The position must lie in front of the eye (w > 0). */
export const toPixel = ({ width, height }: Size, [x, y, , w]: Vec4): Pixel => [
  (0.5 + (0.5 * x) / w) * width,
  (0.5 - (0.5 * y) / w) * height,
]

/**
 * Returns a point's distance from the eye along the view direction, which is the distance that depth is a function of.
 * The result is negative behind the eye.
 */
export const distanceInFront = ({ view, basis }: Camera, world: Vec3): number =>
  dot(subtract(world, view.pose.eye), basis.forward)

/** Projects a world-space point to a pixel. Returns null for a point behind a perspective camera. */
export function pixelOf(camera: Camera, world: Vec3): Pixel | null {
  const clip = toClip(camera, world)
  return clip[3] > 0 ? toPixel(camera.size, clip) : null
}

export const CLIP_PLANES = ['left', 'right', 'bottom', 'top', 'near', 'far'] as const
export type ClipPlane = (typeof CLIP_PLANES)[number]

/**
 * Lists the clip planes that a clip-space position lies outside of. The GPU keeps −w ≤ x, y ≤ w, and z from −w (OpenGL)
 * or 0 (Direct3D) to w.
 */
export function planesOutside([x, y, z, w]: Vec4, { range, reversed }: DepthMapping): ClipPlane[] {
  const isBelowRange = z < (range === 'gl' ? -w : 0)
  const isAboveRange = z > w
  const isOutside: Record<ClipPlane, boolean> = {
    left: x < -w,
    right: x > w,
    bottom: y < -w,
    top: y > w,
    near: reversed ? isAboveRange : isBelowRange,
    far: reversed ? isBelowRange : isAboveRange,
  }
  return CLIP_PLANES.filter((plane) => isOutside[plane])
}

/** Finds a clip plane that a whole world-space box lies outside of, preferring near and far to the sides. */
export function findCullingPlane(camera: Camera, box: Box): ClipPlane | undefined {
  const planesByCorner = corners(box).map((corner) => planesOutside(toClip(camera, corner), camera.mapping))
  return CLIP_PLANES.findLast((plane) => planesByCorner.every((planes) => planes.includes(plane)))
}
