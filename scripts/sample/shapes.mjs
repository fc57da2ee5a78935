// The few shapes that the sample is built from. All are Y-up, in metres, with outward normals.

/** @typedef {{ positions: number[], normals: number[], uvs: number[], indices: number[] }} Shape */
/** @typedef {(u: number, v: number) => { position: number[], normal: number[], uv?: number[] }} Surface */

/** @returns {Shape} */
const emptyShape = () => ({ positions: [], normals: [], uvs: [], indices: [] })

/**
 * Adds a grid of quads, leaving out the triangles that collapse at a pole. It faces the side from which u then v turn left.
 * @param {Shape} shape @param {number} columns @param {number} rows @param {Surface} surface takes whole numbers
 */
function addGrid(shape, columns, rows, surface) {
  const first = shape.positions.length / 3
  for (let v = 0; v <= rows; v++) {
    for (let u = 0; u <= columns; u++) {
      const { position, normal, uv = [u / columns, 1 - v / rows] } = surface(u, v)
      shape.positions.push(...position)
      shape.normals.push(...normal.map((value) => value / Math.hypot(...normal)))
      shape.uvs.push(...uv)
    }
  }
  /** @param {number} vertex */
  const place = (vertex) => shape.positions.slice(vertex * 3, vertex * 3 + 3).join()
  for (let v = 0; v < rows; v++) {
    for (let u = 0; u < columns; u++) {
      const a = first + v * (columns + 1) + u
      const d = first + (v + 1) * (columns + 1) + u
      for (const triangle of [
        [a, a + 1, d + 1],
        [a, d + 1, d],
      ]) {
        if (new Set(triangle.map(place)).size === 3) shape.indices.push(...triangle)
      }
    }
  }
  return shape
}

/** A rectangle that faces +Z. @param {number} width @param {number} height */
export const sheet = (width, height) =>
  addGrid(emptyShape(), 1, 1, (u, v) => ({ position: [(u - 0.5) * width, (v - 0.5) * height, 0], normal: [0, 0, 1] }))

/** A box about the origin with rounded edges, and UVs as seen from above. @param {number[]} size @param {number} radius */
export function roundedBox(size, radius) {
  const shape = emptyShape()
  const inner = size.map((side) => side / 2 - radius)
  // Across one face: the end of the flat part, and how far the normal leans there.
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
        const along = [0, 1, 2].map((k) => (k === uAxis ? steps[u] : k === vAxis ? steps[v] : [side, side]))
        const normal = along.map(([, lean]) => lean)
        const position = along.map(([end, lean], k) => end * inner[k] + (radius * lean) / Math.hypot(...normal))
        return { position, normal, uv: [position[0] / size[0] + 0.5, position[2] / size[2] + 0.5] }
      })
    }
  }
  return shape
}

/**
 * Spins outlines about Y. Each is a smooth run of [radius, height] points from the bottom up; they meet at hard edges.
 * @param {number[][][]} outlines
 */
export function lathe(outlines, segments = 32) {
  const shape = emptyShape()
  for (const outline of outlines) {
    addGrid(shape, segments, outline.length - 1, (u, v) => {
      const angle = (2 * Math.PI * (u % segments)) / segments
      const before = outline[v - 1] ?? outline[v]
      const after = outline[v + 1] ?? outline[v]
      const [outward, upward] =
        outline[v][0] === 0 ? [0, before[0] - after[0]] : [after[1] - before[1], before[0] - after[0]]
      /** @param {number} reach @param {number} height */
      const spin = (reach, height) => [reach * Math.sin(angle) + 0, height, reach * Math.cos(angle) + 0]
      return { position: spin(outline[v][0], outline[v][1]), normal: spin(outward, upward) }
    })
  }
  return shape
}

/** Stands on the origin. @param {number} bottom radius @param {number} top radius @param {number} height */
export const cylinder = (bottom, top, height) =>
  lathe([
    [
      [0, 0],
      [bottom, 0],
    ],
    [
      [bottom, 0],
      [top, height],
    ],
    [
      [top, height],
      [0, height],
    ],
  ])

/** @param {number} radius */
export function sphere(radius) {
  const rings = 14
  const outline = Array.from({ length: rings + 1 }, (_, i) => [
    i % rings === 0 ? 0 : radius * Math.sin((Math.PI * i) / rings),
    -radius * Math.cos((Math.PI * i) / rings),
  ])
  return lathe([outline], 24)
}

/** One stripe of an awning: it curves out along +Z and down, and ends in a scallop. @param {number} width @param {number} reach @param {number} drop */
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
