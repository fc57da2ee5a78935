import { writeFiles } from '../support/files'
import { BLUE, gltfScene, rectangle, RED } from '../support/models'

/** A red decal 1 mm off a blue wall. With D24 and near 0.1 it is safe to √(0.001 · 0.1 · 2²⁴) = 40.96. */
export const decal = (gap = 0.001, name = 'decal.gltf') =>
  writeFiles({
    [name]: gltfScene([
      { name: 'Wall', faces: [rectangle(-5, -5, 5, 5)], color: BLUE },
      { name: 'Decal', faces: [rectangle(-1.5, -1, 1.5, 1, gap)], color: RED },
    ]),
  })
export const SAFE = 40.96

/** A little from the side, through a lens that keeps the decal some 300 pixels wide. */
export const from = (distance) =>
  `--eye ${[0.28, 0.096, 0.955].map((share) => share * distance)} --target 0,0,0 --fov ${(Math.atan(3 / distance) * 360) / Math.PI} --near 0.1 --far 1000`

/** The share of pixels well inside the decal that pass a test, between two columns counted from the middle. */
export async function shareOf(app, matches, [left, right] = [-120, 120]) {
  const picture = await app.picture()
  let count = 0
  for (let dy = -80; dy < 80; dy++) {
    for (let dx = left; dx < right; dx++)
      count += matches(picture.at(picture.width / 2 + dx, picture.height / 2 + dy)) ? 1 : 0
  }
  return count / (160 * (right - left))
}
export const showsWall = ([, , blue]) => blue > 30
