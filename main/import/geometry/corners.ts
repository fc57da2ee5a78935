import { distinctRows } from '@core/basics/distinct-rows'
import { gather } from '@core/basics/growable'
import type { Geometry } from './primitive'

/** Triangles by their corners, each with values of its own. */
export interface Corners {
  vertices: Int32Array
  normals?: Float32Array | null
  uvs?: Float32Array[]
  /** RGBA. */
  colors?: Float32Array | Uint8Array | null
}

/** The bits of `count` rows of values, by columns. */
export function toBitColumns(values: Float32Array | Uint8Array, count: number): Int32Array[] {
  const bits = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4)
  const width = bits.length / count
  return Array.from({ length: width }, (_, k) => {
    const column = new Int32Array(count)
    for (let row = 0; row < count; row++) column[row] = bits[row * width + k]
    return column
  })
}

/** Corners that agree in everything become one vertex. `sources` gives each new vertex's number in `positions`. */
export function weldCorners(
  positions: Geometry['positions'],
  corners: Corners,
): { geometry: Omit<Geometry, 'material'>; sources: Int32Array } {
  const { vertices, normals = null, uvs = [], colors = null } = corners
  const attributes = [normals, ...uvs, colors].filter((values) => values !== null)
  const { ids, firsts } = distinctRows([
    vertices,
    ...attributes.flatMap((values) => toBitColumns(values, vertices.length)),
  ])
  const sources = gather(vertices, 1, firsts)
  const geometry = {
    mode: 'triangles',
    indices: ids,
    positions: gather(positions, 3, sources),
    normals: normals && gather(normals, 3, firsts),
    uvs: uvs.map((set) => gather(set, 2, firsts)),
    colors: colors && gather(colors, 4, firsts),
  } as const
  return { geometry, sources }
}
