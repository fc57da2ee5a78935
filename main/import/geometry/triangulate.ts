// Splits polygons into triangles: as a fan where that is valid, and otherwise by ear clipping.
import earcut from 'earcut'

const triangleFan = (count: number): number[] => Array.from({ length: count - 2 }, (_, i) => [0, i + 1, i + 2]).flat()
const TRIANGLE = triangleFan(3)
const QUAD = triangleFan(4)

/**
 * Projects a polygon onto the coordinate plane in which it has the most area, and returns its corners as x, y pairs.
 * The result is mirrored if need be, so that it runs counter-clockwise.
 */
function projectToPlane(positions: ArrayLike<number>, vertices: ArrayLike<number>, count: number): number[] {
  const coordinate = (corner: number, axis: number): number =>
    positions[vertices[corner] * 3 + (axis % 3)] - positions[vertices[0] * 3 + (axis % 3)]
  let normalAxis = 0
  let largestArea = 0
  for (let axis = 0; axis < 3; axis++) {
    let area = 0
    for (let i = 1; i < count - 1; i++) {
      area +=
        coordinate(i, axis + 1) * coordinate(i + 1, axis + 2) - coordinate(i, axis + 2) * coordinate(i + 1, axis + 1)
    }
    if (Math.abs(area) > Math.abs(largestArea)) {
      normalAxis = axis
      largestArea = area
    }
  }
  const points: number[] = []
  for (let i = 0; i < count; i++) {
    points.push(coordinate(i, normalAxis + 1) * Math.sign(largestArea), coordinate(i, normalAxis + 2))
  }
  return points
}

/** Returns twice the signed area of the 2D triangle a, b, c, which is positive if it runs counter-clockwise. */
const orientation = (points: number[], a: number, b: number, c: number): number =>
  (points[2 * b] - points[2 * a]) * (points[2 * c + 1] - points[2 * a + 1]) -
  (points[2 * b + 1] - points[2 * a + 1]) * (points[2 * c] - points[2 * a])

/**
 * Splits a polygon, which may be concave or not quite flat, into exactly `count − 2` triangles of the same winding. The
 * polygon is the first `count` of `vertices`, which are indices into `positions`. The result holds indices into
 * `vertices`, and may be shared between calls.
 */
export function triangulate(
  positions: ArrayLike<number>,
  vertices: ArrayLike<number>,
  count: number,
): readonly number[] {
  if (count === 3) return TRIANGLE
  const points = projectToPlane(positions, vertices, count)
  let fanFoldsOver = false
  for (let i = 1; i < count - 1; i++) fanFoldsOver ||= orientation(points, 0, i, i + 1) < 0
  if (!fanFoldsOver || !points.every(Number.isFinite)) return count === 4 ? QUAD : triangleFan(count)

  const corners = earcut(points)
  for (let i = 0; i < corners.length; i += 3) {
    if (orientation(points, corners[i], corners[i + 1], corners[i + 2]) < 0) {
      const firstCorner = corners[i]
      corners[i] = corners[i + 2]
      corners[i + 2] = firstCorner
    }
  }
  // Ear clipping drops repeated and collinear corners. Degenerate triangles restore the count that other tools report.
  const usedCorners = new Set(corners)
  const droppedCorners = Array.from({ length: count }, (_, i) => i).filter((i) => !usedCorners.has(i))
  while (corners.length < (count - 2) * 3) {
    const corner = droppedCorners.pop() ?? 0
    corners.push(corner, corner, corner)
  }
  return corners
}
