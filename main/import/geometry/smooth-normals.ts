/**
 * Computes one unit normal for each group of triangle corners. It is the mean of their faces' normals, each weighted by
 * the angle at the corner, so that it does not matter how polygons were split. A group without area gets a zero normal.
 * The loops allocate nothing, as they run for every corner of a large mesh.
 */
export function computeSmoothNormals(
  positions: ArrayLike<number>,
  vertexOfCorner: ArrayLike<number>,
  groupOfCorner: ArrayLike<number>,
  groupCount: number,
): Float32Array {
  const normals = new Float32Array(groupCount * 3)
  /** The current triangle's three edge vectors, each from its corner to the next. */
  const edges = new Float64Array(9)
  for (let firstCorner = 0; firstCorner < vertexOfCorner.length; firstCorner += 3) {
    for (let corner = 0; corner < 3; corner++) {
      const from = 3 * vertexOfCorner[firstCorner + corner]
      const to = 3 * vertexOfCorner[firstCorner + ((corner + 1) % 3)]
      for (let k = 0; k < 3; k++) edges[3 * corner + k] = positions[to + k] - positions[from + k]
    }
    // The cross product of two edges points along the face's normal, and its length is twice the area.
    const x = edges[1] * edges[5] - edges[2] * edges[4]
    const y = edges[2] * edges[3] - edges[0] * edges[5]
    const z = edges[0] * edges[4] - edges[1] * edges[3]
    const crossLength = Math.sqrt(x * x + y * y + z * z)
    if (!(crossLength > 0)) continue
    for (let corner = 0; corner < 3; corner++) {
      const outgoing = 3 * corner
      const incoming = 3 * ((corner + 2) % 3)
      const edgeDot =
        edges[outgoing] * edges[incoming] +
        edges[outgoing + 1] * edges[incoming + 1] +
        edges[outgoing + 2] * edges[incoming + 2]
      const cornerRadians = Math.atan2(crossLength, -edgeDot)
      const weight = cornerRadians / crossLength
      const offset = 3 * groupOfCorner[firstCorner + corner]
      normals[offset] += x * weight
      normals[offset + 1] += y * weight
      normals[offset + 2] += z * weight
    }
  }
  for (let offset = 0; offset < normals.length; offset += 3) {
    const length = Math.sqrt(normals[offset] ** 2 + normals[offset + 1] ** 2 + normals[offset + 2] ** 2)
    if (length > 0) {
      for (let k = 0; k < 3; k++) normals[offset + k] /= length
    }
  }
  return normals
}
