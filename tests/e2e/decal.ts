// A decal that z-fights with its wall, and the means to see how much of it is lost.
import { writeFiles } from '../support/files'
import { BLUE, gltfScene, rectangle, RED } from '../support/models'

/** Writes a model of a red decal `gap` metres in front of a blue wall, and returns its path. */
export function writeDecal(gap = 0.001, name = 'decal.gltf') {
  return writeFiles({
    [name]: gltfScene([
      { name: 'Wall', faces: [rectangle(-5, -5, 5, 5)], color: BLUE },
      { name: 'Decal', faces: [rectangle(-1.5, -1, 1.5, 1, gap)], color: RED },
    ]),
  })
}

/** With D24 and a near plane at 0.1, a gap of 1 mm holds up to √(0.001 · 0.1 · 2²⁴) metres. */
export const SAFE_DISTANCE = 40.96

/** Flags for a view from a distance, a little to one side, whose lens keeps the decal some 300 pixels wide. */
export function viewFrom(distance) {
  const eye = [0.28, 0.096, 0.955].map((share) => share * distance)
  const fovDegrees = (Math.atan(3 / distance) * 360) / Math.PI
  return `--eye ${eye} --target 0,0,0 --fov ${fovDegrees} --near 0.1 --far 1000`
}

/** Strips well inside the decal, on each side of the wipe, as columns of pixels counted from the middle. */
export const LEFT_OF_WIPE = [-120, -20]
export const RIGHT_OF_WIPE = [20, 120]

/** The share of the pixels well inside the decal, between two columns, that pass a test. */
export function shareOfDecal(picture, matches, [left, right] = [-120, 120]) {
  const halfHeight = 80
  let count = 0
  for (let dy = -halfHeight; dy < halfHeight; dy++) {
    for (let dx = left; dx < right; dx++) {
      if (matches(picture.atOffset(dx, dy))) count++
    }
  }
  return count / (2 * halfHeight * (right - left))
}

export const showsWall = ([, , blue]) => blue > 30
