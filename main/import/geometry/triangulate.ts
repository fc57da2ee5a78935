import earcut from 'earcut'

const triangleFan = (count: number): number[] => Array.from({ length: count - 2 }, (_, i) => [0, i + 1, i + 2]).flat()
const TRIANGLE = triangleFan(3)
const QUAD = triangleFan(4)

/** The polygon in the coordinate plane that it faces most, mirrored if need be so that it runs counter-clockwise. */
function projectToPlane(positions: ArrayLike<number>, vertices: ArrayLike<number>, count: number): number[] {
  const coordinate = (corner: number, axis: number): number =>
    positions[vertices[corner] * 3 + (axis % 3)] - positions[vertices[0] * 3 + (axis % 3)]
  let facing = 0
  let largestArea = 0
  for (let axis = 0; axis < 3; axis++) {
    let area = 0
    for (let i = 1; i < count - 1; i++) {
      area +=
        coordinate(i, axis + 1) * coordinate(i + 1, axis + 2) - coordinate(i, axis + 2) * coordinate(i + 1, axis + 1)
    }
    if (Math.abs(area) > Math.abs(largestArea)) [facing, largestArea] = [axis, area]
  }
  const flat: number[] = []
  for (let i = 0; i < count; i++)
    flat.push(coordinate(i, facing + 1) * Math.sign(largestArea), coordinate(i, facing + 2))
  return flat
}

/** Positive where a, b, c turn left. */
const orientation = (flat: number[], a: number, b: number, c: number): number =>
  (flat[2 * b] - flat[2 * a]) * (flat[2 * c + 1] - flat[2 * a + 1]) -
  (flat[2 * b + 1] - flat[2 * a + 1]) * (flat[2 * c] - flat[2 * a])

/**
 * Splits a polygon, concave or not quite flat, into exactly `count − 2` triangles with its own winding.
 * The result lists corners by their place in `vertices`.
 */
export function triangulate(
  positions: ArrayLike<number>,
  vertices: ArrayLike<number>,
  count: number,
): readonly number[] {
  if (count === 3) return TRIANGLE
  const flat = projectToPlane(positions, vertices, count)
  let fanFolds = false
  for (let i = 1; i < count - 1; i++) fanFolds ||= orientation(flat, 0, i, i + 1) < 0
  if (!fanFolds || !flat.every(Number.isFinite)) return count === 4 ? QUAD : triangleFan(count)

  const corners = earcut(flat)
  for (let i = 0; i < corners.length; i += 3) {
    if (orientation(flat, corners[i], corners[i + 1], corners[i + 2]) < 0) {
      ;[corners[i], corners[i + 2]] = [corners[i + 2], corners[i]]
    }
  }
  // Ear clipping drops repeated and collinear corners. Triangles without area keep the count that other tools report.
  const used = new Set(corners)
  const dropped = Array.from({ length: count }, (_, i) => i).filter((i) => !used.has(i))
  while (corners.length < (count - 2) * 3) {
    const corner = dropped.pop() ?? 0
    corners.push(corner, corner, corner)
  }
  return corners
}
