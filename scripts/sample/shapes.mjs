// The few shapes that the sample is built from. All are Y-up, in metres, with outward normals.

/** @typedef {{ positions: number[], normals: number[], uvs: number[], indices: number[] }} Shape */
/** @typedef {(u: number, v: number) => { position: number[], normal: number[], uv?: number[] }} Surface */

/** @returns {Shape} */
const emptyShape = () => ({ positions: [], normals: [], uvs: [], indices: [] })

/**
 * Adds a grid of quads to a shape, leaving out the triangles that collapse at a pole. Seen from its front, the grid has
 * u running to the right and v running up.
 * @param {Shape} shape
 * @param {number} columns
 * @param {number} rows
 * @param {Surface} surface Gives the vertex at a column from 0 to `columns`, and a row from 0 to `rows`.
 */
function addGrid(shape, columns, rows, surface) {
  const firstVertex = shape.positions.length / 3
  for (let v = 0; v <= rows; v++) {
    for (let u = 0; u <= columns; u++) {
      const { position, normal, uv = [u / columns, 1 - v / rows] } = surface(u, v)
      shape.positions.push(...position)
      shape.normals.push(...normal.map((value) => value / Math.hypot(...normal)))
      shape.uvs.push(...uv)
    }
  }
  /** @param {number} vertex */
  const positionKey = (vertex) => shape.positions.slice(vertex * 3, vertex * 3 + 3).join()
  for (let v = 0; v < rows; v++) {
    for (let u = 0; u < columns; u++) {
      const lower = firstVertex + v * (columns + 1) + u
      const upper = firstVertex + (v + 1) * (columns + 1) + u
      for (const triangle of [
        [lower, lower + 1, upper + 1],
        [lower, upper + 1, upper],
      ]) {
        if (new Set(triangle.map(positionKey)).size === 3) shape.indices.push(...triangle)
      }
    }
  }
  return shape
}

/** A rectangle that faces +Z. @param {number} width @param {number} height */
export const sheet = (width, height) =>
  addGrid(emptyShape(), 1, 1, (u, v) => ({ position: [(u - 0.5) * width, (v - 0.5) * height, 0], normal: [0, 0, 1] }))

/**
 * A box about the origin with rounded edges, and UVs as seen from above. Each face is a grid whose outer vertices are
 * pushed out from the corners of a smaller, sharp box, by the radius along their normals.
 * @param {number[]} size
 * @param {number} radius
 */
export function roundedBox(size, radius) {
  const shape = emptyShape()
  const innerHalfSize = size.map((side) => side / 2 - radius)
  // For each grid line across a face: which end of the flat part it belongs to, and how far its normal leans that way.
  const steps = [
    [-1, -1],
    [-1, -0.42],
    [-1, 0],
    [1, 0],
    [1, 0.42],
    [1, 1],
  ]
  for (let axis = 0; axis < 3; axis++) {
    for (const side of [1, -1]) {
      const [uAxis, vAxis] = side > 0 ? [(axis + 1) % 3, (axis + 2) % 3] : [(axis + 2) % 3, (axis + 1) % 3]
      addGrid(shape, 5, 5, (u, v) => {
        /** @type {number[][]} */
        const stepByAxis = []
        stepByAxis[axis] = [side, side]
        stepByAxis[uAxis] = steps[u]
        stepByAxis[vAxis] = steps[v]
        const normal = stepByAxis.map(([, lean]) => lean)
        const position = stepByAxis.map(
          ([end, lean], k) => end * innerHalfSize[k] + (radius * lean) / Math.hypot(...normal),
        )
        return { position, normal, uv: [position[0] / size[0] + 0.5, position[2] / size[2] + 0.5] }
      })
    }
  }
  return shape
}

/**
 * Makes a surface of revolution about Y. Each outline is a smooth run of [radius, height] points from the bottom up,
 * and two outlines meet at a hard edge.
 * @param {number[][][]} outlines
 */
export function lathe(outlines, segments = 32) {
  const shape = emptyShape()
  for (const outline of outlines) {
    addGrid(shape, segments, outline.length - 1, (u, v) => {
      const angle = (2 * Math.PI * (u % segments)) / segments
      const before = outline[v - 1] ?? outline[v]
      const after = outline[v + 1] ?? outline[v]
      // The normal is at right angles to the outline, except on the axis, where it points straight up or down.
      const [outward, upward] =
        outline[v][0] === 0 ? [0, before[0] - after[0]] : [after[1] - before[1], before[0] - after[0]]
      // Adding 0 turns −0 into 0.
      /** @param {number} radius @param {number} height */
      const spin = (radius, height) => [radius * Math.sin(angle) + 0, height, radius * Math.cos(angle) + 0]
      return { position: spin(outline[v][0], outline[v][1]), normal: spin(outward, upward) }
    })
  }
  return shape
}

/**
 * A closed cylinder or truncated cone that stands on the origin.
 * @param {number} bottomRadius
 * @param {number} topRadius
 * @param {number} height
 */
export const cylinder = (bottomRadius, topRadius, height) =>
  lathe([
    [
      [0, 0],
      [bottomRadius, 0],
    ],
    [
      [bottomRadius, 0],
      [topRadius, height],
    ],
    [
      [topRadius, height],
      [0, height],
    ],
  ])

/** A sphere about the origin. @param {number} radius */
export function sphere(radius) {
  const rings = 14
  const outline = Array.from({ length: rings + 1 }, (_, i) => [
    i % rings === 0 ? 0 : radius * Math.sin((Math.PI * i) / rings),
    -radius * Math.cos((Math.PI * i) / rings),
  ])
  return lathe([outline], 24)
}

/**
 * One stripe of an awning, which curves out along +Z and down, and ends in a scallop.
 * @param {number} width
 * @param {number} reach How far it comes out from the wall.
 * @param {number} drop How far it comes down, without the scallop.
 */
export function awningStripe(width, reach, drop) {
  const columns = 8
  const rows = 10
  return addGrid(emptyShape(), columns, rows + 1, (u, v) => {
    const across = u / columns - 0.5
    const angle = (Math.min(rows + 1 - v, rows) / rows) * (Math.PI / 2)
    const scallop = v === 0 ? 0.05 + width * 0.45 * Math.sqrt(1 - 4 * across * across) : 0
    return {
      position: [across * width, drop * (Math.cos(angle) - 1) - scallop, reach * Math.sin(angle)],
      normal: [0, reach * Math.cos(angle), drop * Math.sin(angle)],
    }
  })
}
