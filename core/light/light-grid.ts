// The shade throughout a model, coarsely. It does not depend on the camera.
import { centre, diagonal, distanceToBox, type Box } from '../math/box'
import { multiply, scaling, transformPoint, translation, type Mat4 } from '../math/mat4'
import { clamp } from '../math/scalar'
import { scale, subtract, type Vec3 } from '../math/vec3'

export interface LightGrid {
  bounds: Box
  cells: Vec3
  cellSize: number
  /** To coordinates in which a cell is 1 wide, and the first one's middle is at 0.5. */
  gridFromWorld: Mat4
}

const MAX_CELLS = 40_000
const MAX_CELLS_ALONG_DIAGONAL = 96
/** In a place that is darker than this, the picture is brightened until it is not. */
const DARKEST_SHARE = 0.72
const MAX_ADAPTATION = 40

/** It reaches a cell and a half beyond the model. */
export function createLightGrid(bounds: Box): LightGrid {
  const sides = subtract(bounds.max, bounds.min)
  const cellsOf = (size: number): Vec3 => [
    Math.ceil(sides[0] / size) + 3,
    Math.ceil(sides[1] / size) + 3,
    Math.ceil(sides[2] / size) + 3,
  ]
  let cellSize = diagonal(bounds) / MAX_CELLS_ALONG_DIAGONAL
  while (cellsOf(cellSize).reduce((product, count) => product * count) > MAX_CELLS) cellSize *= 1.05
  const cells = cellsOf(cellSize)
  const first = subtract(centre(bounds), scale(cells, cellSize / 2))
  return {
    bounds,
    cells,
    cellSize,
    gridFromWorld: multiply(scaling(scale([1, 1, 1], 1 / cellSize)), translation(scale(first, -1))),
  }
}

/** The share of the light at an eye, from each cell's mean share, and how much to brighten for it: 1 outside the model. */
export function adaptationAt(
  { bounds, cells, cellSize, gridFromWorld }: LightGrid,
  means: Float32Array,
  eye: Vec3,
): { share: number; gain: number } {
  const at = transformPoint(gridFromWorld, eye).map((place, k) => clamp(place - 0.5, 0, cells[k] - 1.001))
  let share = 0
  for (let corner = 0; corner < 8; corner++) {
    const [x, y, z] = at.map((place, k) => Math.floor(place) + ((corner >> k) & 1))
    const weight = [x, y, z].reduce((product, place, k) => product * (1 - Math.abs(place - at[k])), 1)
    share += weight * means[(z * cells[1] + y) * cells[0] + x]
  }
  // A share s becomes g·s / (1 + s·(g − 1)), which leaves full light as it is.
  const gain = (DARKEST_SHARE * (1 - share)) / (Math.max(share, 1e-6) * (1 - DARKEST_SHARE))
  const inside = Math.max(0, 1 - distanceToBox(bounds, eye) / cellSize)
  return { share, gain: 1 + (clamp(gain, 1, MAX_ADAPTATION) - 1) * inside }
}
