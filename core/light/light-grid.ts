// A coarse 3D grid over a model, whose cells hold the share of the light that reaches them. It does not depend on the
// camera, and is used to brighten the picture indoors, as an eye adapts.
import { centre, diagonal, distanceToBox, type Box } from '../math/box'
import { multiply, scaling, transformPoint, translation, type Mat4 } from '../math/mat4'
import { clamp } from '../math/scalar'
import { scale, subtract, type Vec3 } from '../math/vec3'

export interface LightGrid {
  /** The model's box in world space. */
  bounds: Box
  /** The number of cells along x, y and z. */
  cells: Vec3
  /** The side of a cell, in the model's units. */
  cellSize: number
  /** Transforms to coordinates in which a cell is 1 wide, and the first cell's centre is at 0.5. */
  gridFromWorld: Mat4
}

const MAX_CELLS = 40_000
const MAX_CELLS_ALONG_DIAGONAL = 96
/** Where the eye gets less than this share of the light, the picture is brightened until it seems to get this much. */
const DARKEST_SHARE = 0.72
/** The largest factor by which the picture is brightened. */
const MAX_ADAPTATION = 40

/** Lays out a grid of cubic cells that extends at least a cell and a half beyond `bounds` on every side. */
export function createLightGrid(bounds: Box): LightGrid {
  const sides = subtract(bounds.max, bounds.min)
  const cellCountsFor = (size: number): Vec3 => [
    Math.ceil(sides[0] / size) + 3,
    Math.ceil(sides[1] / size) + 3,
    Math.ceil(sides[2] / size) + 3,
  ]
  let cellSize = diagonal(bounds) / MAX_CELLS_ALONG_DIAGONAL
  while (cellCountsFor(cellSize).reduce((product, count) => product * count) > MAX_CELLS) cellSize *= 1.05
  const cells = cellCountsFor(cellSize)
  const minCorner = subtract(centre(bounds), scale(cells, cellSize / 2))
  return {
    bounds,
    cells,
    cellSize,
    gridFromWorld: multiply(scaling(scale([1, 1, 1], 1 / cellSize)), translation(scale(minCorner, -1))),
  }
}

/** Interpolates trilinearly between the cells' values, at a point in world space. */
function sampleGrid({ cells, gridFromWorld }: LightGrid, values: Float32Array, point: Vec3): number {
  // In these coordinates the cells' centres lie at whole numbers. The clamp keeps all eight neighbours in the grid.
  const position = transformPoint(gridFromWorld, point).map((value, k) => clamp(value - 0.5, 0, cells[k] - 1.001))
  let sum = 0
  for (let corner = 0; corner < 8; corner++) {
    const [x, y, z] = position.map((value, k) => Math.floor(value) + ((corner >> k) & 1))
    const weight = [x, y, z].reduce((product, value, k) => product * (1 - Math.abs(value - position[k])), 1)
    sum += weight * values[(z * cells[1] + y) * cells[0] + x]
  }
  return sum
}

/**
 * Returns the share of the light that reaches an eye, and the gain that brightens the picture for it. `cellShares` has
 * each cell's mean share. The gain fades to 1 within one cell outside the model's box.
 */
export function adaptationAt(grid: LightGrid, cellShares: Float32Array, eye: Vec3): { share: number; gain: number } {
  const share = sampleGrid(grid, cellShares, eye)
  // A gain g turns a share s into g·s / (1 + s·(g − 1)), which leaves full light as it is. This solves that for g.
  const gain = (DARKEST_SHARE * (1 - share)) / (Math.max(share, 1e-6) * (1 - DARKEST_SHARE))
  const strength = Math.max(0, 1 - distanceToBox(grid.bounds, eye) / grid.cellSize)
  return { share, gain: 1 + (clamp(gain, 1, MAX_ADAPTATION) - 1) * strength }
}
