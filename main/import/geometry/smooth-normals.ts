/**
 * One normal for each group of triangle corners: the mean of their faces' normals, weighted by the angle at the corner
 * so that it does not matter how polygons were split. It makes no objects, as it runs for every corner of a large mesh.
 */
export function computeSmoothNormals(
  positions: ArrayLike<number>,
  vertexOfCorner: ArrayLike<number>,
  groupOfCorner: ArrayLike<number>,
  groupCount: number,
): Float32Array {
  const normals = new Float32Array(groupCount * 3)
  /** The three edges, each from its corner to the next. */
  const e = new Float64Array(9)
  for (let first = 0; first < vertexOfCorner.length; first += 3) {
    for (let corner = 0; corner < 3; corner++) {
      const from = 3 * vertexOfCorner[first + corner]
      const to = 3 * vertexOfCorner[first + ((corner + 1) % 3)]
      for (let k = 0; k < 3; k++) e[3 * corner + k] = positions[to + k] - positions[from + k]
    }
    const x = e[1] * e[5] - e[2] * e[4]
    const y = e[2] * e[3] - e[0] * e[5]
    const z = e[0] * e[4] - e[1] * e[3]
    const area = Math.sqrt(x * x + y * y + z * z)
    if (!(area > 0)) continue
    for (let corner = 0; corner < 3; corner++) {
      const leaving = 3 * corner
      const arriving = 3 * ((corner + 2) % 3)
      const along = e[leaving] * e[arriving] + e[leaving + 1] * e[arriving + 1] + e[leaving + 2] * e[arriving + 2]
      const weight = Math.atan2(area, -along) / area
      const at = 3 * groupOfCorner[first + corner]
      normals[at] += x * weight
      normals[at + 1] += y * weight
      normals[at + 2] += z * weight
    }
  }
  for (let at = 0; at < normals.length; at += 3) {
    const size = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2)
    for (let k = 0; k < 3 && size > 0; k++) normals[at + k] /= size
  }
  return normals
}
