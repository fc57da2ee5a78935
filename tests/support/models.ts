// Tiny models, built in code.
import { PNG } from 'pngjs'

/** A rectangle facing +Z, as corners in counter-clockwise order. */
export const rectangle = (x0, y0, x1, y1, z = 0) => [
  [x0, y0, z],
  [x1, y0, z],
  [x1, y1, z],
  [x0, y1, z],
]

/** The six outward faces of a box. */
export function box(min, max) {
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
 * A glTF scene from nodes. A node has glTF's own fields, and may have `faces` (triangles or quads), a `normal` for all
 * its vertices (or a function of their place), `attributes` that are such functions, a `color` that makes it unlit,
 * `material` fields and `primitive` fields. Nodes with the same `faces` share a mesh. `more` gives further fields of the
 * file, and is handed a function that makes an accessor of a list of vectors.
 */
export function gltfScene(nodes, more = null) {
  const arrays = []
  const accessors = []
  const meshes = []
  const materials = []
  const accessor = (points, isWhole = false) => {
    arrays.push(new (isWhole ? Uint16Array : Float32Array)(points.flat()))
    const extreme = (pick) =>
      points[0].map((_, k) => Math.fround(points.reduce((best, point) => pick(best, point[k]), points[0][k])))
    const extremes = { min: extreme(Math.min), max: extreme(Math.max) }
    return (
      accessors.push({
        ...extremes,
        bufferView: arrays.length - 1,
        componentType: isWhole ? 5123 : 5126,
        type: { 1: 'SCALAR', 16: 'MAT4' }[points[0].length] ?? `VEC${points[0].length}`,
        count: points.length,
      }) - 1
    )
  }
  const meshOf = new Map()
  const written = nodes.map(({ faces, normal, attributes: others = {}, color, material, primitive, ...node }) => {
    if (!faces) return node
    if (meshOf.has(faces)) return { ...node, mesh: meshOf.get(faces) }
    const points = faces.flatMap(([a, b, c, d]) => (d ? [a, b, c, a, c, d] : [a, b, c]))
    const valuesOf = {
      POSITION: (point) => point,
      ...(normal && { NORMAL: Array.isArray(normal) ? () => normal : normal }),
      ...others,
    }
    const attributes = Object.fromEntries(
      Object.entries(valuesOf).map(([name, valueAt]) => [
        name,
        accessor(points.map(valueAt), name.startsWith('JOINTS')),
      ]),
    )
    materials.push({
      pbrMetallicRoughness: { baseColorFactor: [...(color ?? [0.6, 0.6, 0.6]), 1], metallicFactor: 0 },
      ...(color && { extensions: { KHR_materials_unlit: {} } }),
      ...material,
    })
    meshOf.set(faces, meshes.push({ primitives: [{ attributes, material: materials.length - 1, ...primitive }] }) - 1)
    return { ...node, mesh: meshOf.get(faces) }
  })
  const fields = more?.(accessor, materials, meshes)
  const json = { accessors, meshes, materials, nodes: written, ...fields }
  const used = JSON.stringify(json).match(/KHR_\w+/g)
  return gltf(arrays, { ...json, ...(used && { extensionsUsed: [...new Set(used)] }) })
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
  const at = (ring, step) => {
    const down = (Math.PI * ring) / rings
    const round = (Math.PI * step) / rings
    const unit = [Math.sin(down) * Math.cos(round), Math.sin(down) * Math.sin(round), Math.cos(down)]
    return unit.map((value, k) => centre[k] + radius * value)
  }
  return Array.from({ length: 2 * rings * rings }, (_, i) => {
    const ring = i % rings
    const step = Math.floor(i / rings)
    return [at(ring, step), at(ring + 1, step), at(ring + 1, step + 1), at(ring, step + 1)]
  })
}

/** Turns a point about a unit axis through the origin, by Rodrigues' formula, and then moves it. */
export function placed([x, y, z], [u, v, w], angle, offset = [0, 0, 0]) {
  const cos = Math.cos(angle)
  const sin = Math.sin(angle)
  const along = u * x + v * y + w * z
  const across = [v * z - w * y, w * x - u * z, u * y - v * x]
  return [x, y, z].map((value, k) => value * cos + across[k] * sin + [u, v, w][k] * along * (1 - cos) + offset[k])
}

/** glTF's `images` and `textures` for pictures given as rows of pixels. Texels stay square. */
export const textures = (...pictures) => ({
  images: pictures.map((rows) => ({ uri: `data:image/png;base64,${png(rows).toString('base64')}` })),
  textures: pictures.map((_, source) => ({ source, sampler: 0 })),
  samplers: [{ magFilter: 9728 }],
})
