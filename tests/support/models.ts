// Tiny models, built in code.
import { PNG } from 'pngjs'

// The WebGL constants that glTF uses.
const UNSIGNED_SHORT = 5123
const FLOAT = 5126
const NEAREST = 9728

/** A rectangle facing +Z, as corners in counter-clockwise order. */
export const rectangle = (x0, y0, x1, y1, z = 0) => [
  [x0, y0, z],
  [x1, y0, z],
  [x1, y1, z],
  [x0, y1, z],
]

/** The six outward faces of a box. */
export function box(min, max) {
  // A corner's number has a bit for each axis, which is set at the box's upper end.
  const corner = (bits) => [0, 1, 2].map((axis) => ((bits >> axis) & 1 ? max : min)[axis])
  return ['0462', '1375', '0154', '2673', '0231', '4576'].map((face) => [...face].map((bits) => corner(Number(bits))))
}

/** OBJ text from `{ name: faces }`, each face a list of corners. Each part uses the material of its own name. */
export function obj(parts, format = (point) => point.join(' ')) {
  return Object.entries<number[][][]>(parts)
    .flatMap(([name, faces]) => [
      `o ${name}`,
      `usemtl ${name}`,
      ...faces.flatMap((face) => [
        ...face.map((point) => `v ${format(point)}`),
        `f ${face.map((_, i) => i - face.length).join(' ')}`,
      ]),
    ])
    .join('\n')
}

/** glTF JSON whose one buffer holds the arrays, each in a buffer view of its own. */
export function gltf(arrays, json) {
  const chunks = arrays.map((array) => {
    const bytes = Buffer.from(array.buffer, array.byteOffset, array.byteLength)
    return Buffer.concat([bytes], Math.ceil(bytes.length / 4) * 4)
  })
  const buffer = Buffer.concat(chunks)
  return JSON.stringify({
    asset: { version: '2.0' },
    buffers: [{ byteLength: buffer.length, uri: `data:application/octet-stream;base64,${buffer.toString('base64')}` }],
    bufferViews: arrays.map((array, i) => ({
      buffer: 0,
      byteOffset: Buffer.concat(chunks.slice(0, i)).length,
      byteLength: array.byteLength,
    })),
    ...json,
  })
}

/**
 * The text of a glTF file, from a list of nodes. Beside glTF's own fields, a node may have:
 * - `faces`: triangles or quads, as lists of corners. Nodes with the same list share a mesh.
 * - `normal`: one normal for all its vertices, or a function of a vertex's position.
 * - `attributes`: further such functions, by glTF's name for the attribute.
 * - `color`: a base colour, which also makes the material unlit.
 * - `material` and `primitive`: further fields for those.
 *
 * `extraFields(accessor, materials, meshes)` returns further fields of the file. `accessor` adds an accessor for a list
 * of vectors, and returns its index.
 */
export function gltfScene(nodes, extraFields = null) {
  const arrays = []
  const accessors = []
  const meshes = []
  const materials = []
  const accessor = (points, isInteger = false) => {
    arrays.push(new (isInteger ? Uint16Array : Float32Array)(points.flat()))
    const extreme = (pick) =>
      points[0].map((_, k) => Math.fround(points.reduce((best, point) => pick(best, point[k]), points[0][k])))
    const extremes = { min: extreme(Math.min), max: extreme(Math.max) }
    accessors.push({
      ...extremes,
      bufferView: arrays.length - 1,
      componentType: isInteger ? UNSIGNED_SHORT : FLOAT,
      type: { 1: 'SCALAR', 16: 'MAT4' }[points[0].length] ?? `VEC${points[0].length}`,
      count: points.length,
    })
    return accessors.length - 1
  }
  const meshByFaces = new Map()
  const gltfNodes = nodes.map(
    ({ faces, normal, attributes: otherAttributes = {}, color, material, primitive, ...node }) => {
      if (!faces) return node
      if (meshByFaces.has(faces)) return { ...node, mesh: meshByFaces.get(faces) }
      const points = faces.flatMap(([a, b, c, d]) => (d ? [a, b, c, a, c, d] : [a, b, c]))
      const attributeFunctions = {
        POSITION: (point) => point,
        ...(normal && { NORMAL: Array.isArray(normal) ? () => normal : normal }),
        ...otherAttributes,
      }
      const attributes = Object.fromEntries(
        Object.entries(attributeFunctions).map(([name, valueAt]) => [
          name,
          accessor(points.map(valueAt), name.startsWith('JOINTS')),
        ]),
      )
      materials.push({
        pbrMetallicRoughness: { baseColorFactor: [...(color ?? [0.6, 0.6, 0.6]), 1], metallicFactor: 0 },
        ...(color && { extensions: { KHR_materials_unlit: {} } }),
        ...material,
      })
      meshByFaces.set(faces, meshes.length)
      meshes.push({ primitives: [{ attributes, material: materials.length - 1, ...primitive }] })
      return { ...node, mesh: meshByFaces.get(faces) }
    },
  )
  const fields = extraFields?.(accessor, materials, meshes)
  const json = { accessors, meshes, materials, nodes: gltfNodes, ...fields }
  const extensionNames = JSON.stringify(json).match(/KHR_\w+/g)
  return gltf(arrays, { ...json, ...(extensionNames && { extensionsUsed: [...new Set(extensionNames)] }) })
}

/** A PNG from rows of [r, g, b] or [r, g, b, a] bytes. */
export function png(rows) {
  const image = new PNG({ width: rows[0].length, height: rows.length })
  image.data = Buffer.from(rows.flat().flatMap((pixel) => [...pixel, 255].slice(0, 4)))
  return PNG.sync.write(image)
}

export const RED = [1, 0, 0]
export const GREEN = [0, 1, 0]
export const BLUE = [0, 0, 1]

/** The faces of a sphere with `rings` bands from pole to pole. */
export function sphere(radius, rings, centre = [0, 0, 0]) {
  const vertexAt = (ring, step) => {
    const polarAngle = (Math.PI * ring) / rings
    const azimuth = (Math.PI * step) / rings
    const unit = [
      Math.sin(polarAngle) * Math.cos(azimuth),
      Math.sin(polarAngle) * Math.sin(azimuth),
      Math.cos(polarAngle),
    ]
    return unit.map((value, k) => centre[k] + radius * value)
  }
  return Array.from({ length: 2 * rings * rings }, (_, i) => {
    const ring = i % rings
    const step = Math.floor(i / rings)
    return [vertexAt(ring, step), vertexAt(ring + 1, step), vertexAt(ring + 1, step + 1), vertexAt(ring, step + 1)]
  })
}

/** Turns a point about a unit axis through the origin, by Rodrigues' formula, and then moves it. */
export function rotateAndMove([x, y, z], [u, v, w], angle, offset = [0, 0, 0]) {
  const cos = Math.cos(angle)
  const sin = Math.sin(angle)
  const along = u * x + v * y + w * z
  const across = [v * z - w * y, w * x - u * z, u * y - v * x]
  return [x, y, z].map((value, k) => value * cos + across[k] * sin + [u, v, w][k] * along * (1 - cos) + offset[k])
}

/** glTF's `images` and `textures` for pictures given as rows of pixels. They are magnified without filtering. */
export const textures = (...pictures) => ({
  images: pictures.map((rows) => ({ uri: `data:image/png;base64,${png(rows).toString('base64')}` })),
  textures: pictures.map((_, source) => ({ source, sampler: 0 })),
  samplers: [{ magFilter: NEAREST }],
})
