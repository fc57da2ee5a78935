// Turns values that are stored for each triangle corner into indexed vertices, which is what the GPU needs.
import { distinctRows } from '@core/basics/distinct-rows'
import { gather } from '@core/basics/growable'
import type { Geometry } from './primitive'

/** A list of triangles in which every array has an entry for each corner. */
export interface Corners {
  /** The index of each corner's position. */
  vertices: Int32Array
  normals?: Float32Array | null
  uvs?: Float32Array[]
  /** Colours in RGBA order. Bytes are sRGB, and floats are linear. */
  colors?: Float32Array | Uint8Array | null
}

/**
 * Splits a table of `rowCount` rows into columns of 32-bit integers with the same bits, as `distinctRows` takes them. A
 * row must be a whole number of 32-bit words long.
 */
export function toBitColumns(values: Float32Array | Uint8Array, rowCount: number): Int32Array[] {
  const bits = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4)
  const width = bits.length / rowCount
  return Array.from({ length: width }, (_, k) => {
    const column = new Int32Array(rowCount)
    for (let row = 0; row < rowCount; row++) column[row] = bits[row * width + k]
    return column
  })
}

/** Merges corners that agree in every value into one vertex. `sources` has each new vertex's index in `positions`. */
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
