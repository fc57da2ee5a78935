import type { DepthMapping } from '../depth/setup'
import { corners, type Box } from '../math/box'
import { transform, type Mat4, type Vec4 } from '../math/mat4'
import { addScaled, dot, subtract, type Vec3 } from '../math/vec3'
import { basisOf, viewMatrix, type CameraBasis } from './basis'
import { frustumEdgesOf } from './off-axis'
import { resolvePlanes } from './planes'
import { projectionMatrix, type Frustum } from './projection'
import { aspectOf, heightAt, type View } from './view'

export interface Size {
  width: number
  height: number
}

/** A position in the picture, in pixels from its top left corner. A pixel's centre lies at a half. */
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

/** `origin + direction · t` lies at distance t in front of the eye. */
export interface Ray {
  origin: Vec3
  direction: Vec3
}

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

export function rayThrough({ view, size, basis }: Camera, [x, y]: Pixel): Ray {
  const { lens, pose } = view
  const height = heightAt(lens, 1)
  const across = (x / size.width - 0.5 + lens.shift[0]) * height * aspectOf(lens, size)
  const upward = (0.5 - y / size.height + lens.shift[1]) * height
  const aside = (from: Vec3): Vec3 => addScaled(addScaled(from, basis.right, across), basis.up, upward)
  return lens.projection === 'ortho'
    ? { origin: aside(pose.eye), direction: basis.forward }
    : { origin: pose.eye, direction: aside(basis.forward) }
}

export const pointOnRay = ({ origin, direction }: Ray, depth: number): Vec3 => addScaled(origin, direction, depth)

export const toClip = (camera: Camera, world: Vec3): Vec4 =>
  transform(camera.clipFromView, transform(camera.viewFromWorld, [...world, 1]))

/** `clip` must lie in front of the eye (w > 0). */
export const toPixel = ({ width, height }: Size, [x, y, , w]: Vec4): Pixel => [
  (0.5 + (0.5 * x) / w) * width,
  (0.5 - (0.5 * y) / w) * height,
]

/** Along the view direction, which is the distance that depth is a function of. Negative is behind the eye. */
export const distanceInFront = ({ view, basis }: Camera, world: Vec3): number =>
  dot(subtract(world, view.pose.eye), basis.forward)

/** Null for a point that a perspective camera has behind it. */
export function pixelOf(camera: Camera, world: Vec3): Pixel | null {
  const clip = toClip(camera, world)
  return clip[3] > 0 ? toPixel(camera.size, clip) : null
}

export const CLIP_PLANES = ['left', 'right', 'bottom', 'top', 'near', 'far'] as const
export type ClipPlane = (typeof CLIP_PLANES)[number]

/** The planes that a point lies outside of: the GPU keeps −w ≤ x, y ≤ w, and z from −w (OpenGL) or 0 (Direct3D) to w. */
export function planesOutside([x, y, z, w]: Vec4, { range, reversed }: DepthMapping): ClipPlane[] {
  const isLow = z < (range === 'gl' ? -w : 0)
  const isHigh = z > w
  const outside = [x < -w, x > w, y < -w, y > w, reversed ? isHigh : isLow, reversed ? isLow : isHigh]
  return CLIP_PLANES.filter((_, index) => outside[index])
}

/** A plane that the whole box lies outside of, if there is one. Near and far come first. */
export function findCullingPlane(camera: Camera, box: Box): ClipPlane | undefined {
  const outside = corners(box).map((corner) => planesOutside(toClip(camera, corner), camera.mapping))
  return CLIP_PLANES.findLast((plane) => outside.every((planes) => planes.includes(plane)))
}
