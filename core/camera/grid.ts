// Chooses the position and the spacing of the ground grid for a camera.
import type { Box } from '../math/box'
import type { Camera } from './camera'
import { heightAt, targetDistance } from './view'

/** Where the grid lies and how fine it is. Its lines are at whole multiples of `cell` in world coordinates. */
export interface Grid {
  /** The indices of the two world axes in the grid's plane, and then of the axis at right angles to it. */
  axes: readonly [number, number, number]
  /** The grid's coordinate on the third of those axes. */
  level: number
  /** The side of the smallest cell, a power of ten in the model's units. */
  cell: number
  /** How far the smallest cells have faded out as the camera draws back, in 0..1. */
  fade: number
  /** How far the grid extends, in the model's units. */
  radius: number
}

/** The picture's height spans from this many of the smallest cells to ten times as many. */
const MIN_CELLS_IN_PICTURE = 8

/** Puts the grid under the model, so that it never cuts through it. In an ortho axis view, it faces the camera. */
export function placeGrid({ view, basis }: Camera, bounds: Box | null): Grid {
  const isOrtho = view.lens.projection === 'ortho'
  const facedAxis = isOrtho ? basis.forward.findIndex((value) => Math.abs(value) > 1 - 1e-9) : -1
  const upAxis = view.upAxis === 'y' ? 1 : 2
  const normalAxis = facedAxis >= 0 ? facedAxis : upAxis
  const level = bounds?.min[normalAxis] ?? 0
  const eyeHeight = isOrtho ? 0 : Math.abs(view.pose.eye[normalAxis] - level)
  const pictureHeight = heightAt(view.lens, Math.max(targetDistance(view.pose), eyeHeight))
  const cellExponent = Math.log10(pictureHeight / MIN_CELLS_IN_PICTURE)
  return {
    axes: [(normalAxis + 1) % 3, (normalAxis + 2) % 3, normalAxis],
    level,
    cell: 10 ** Math.floor(cellExponent),
    fade: cellExponent - Math.floor(cellExponent),
    radius: 2 * pictureHeight,
  }
}
