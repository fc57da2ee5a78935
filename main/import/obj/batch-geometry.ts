// OBJ indexes positions, UVs and normals apart. The GPU needs one index, so each distinct combination becomes a vertex.
import { distinctRows } from '@core/basics/distinct-rows'
import { gather, type Growable } from '@core/basics/growable'
import type { ImportContext } from '../context'
import type { Geometry } from '../geometry/primitive'
import { computeSmoothNormals } from '../geometry/smooth-normals'
import { NO_INDEX, type ObjBatch, type ObjData } from './parse-obj'

/** The batch's UV or normal indices, one for each corner. Null if it has none. */
function checkAttributeIndices(
  list: Growable<Int32Array>,
  corners: number,
  defined: number,
  onMissing: () => void,
): Int32Array | null {
  if (list.length === 0) return null
  list.padTo(corners, NO_INDEX)
  const indices = list.view()
  if (!indices.some((index) => index >= defined)) return indices
  onMissing()
  const valid = indices.map((index) => (index < defined ? index : NO_INDEX))
  return valid.some((index) => index !== NO_INDEX) ? valid : null
}

/** Where corners have positions only and use a compact run of them, that run is the vertex list. */
function asContiguousRange(vertices: Int32Array): { indices: Uint32Array; low: number; high: number } | null {
  let low = vertices[0]
  let high = vertices[0]
  for (let i = 1; i < vertices.length; i++) {
    if (vertices[i] < low) low = vertices[i]
    if (vertices[i] > high) high = vertices[i]
  }
  if (high - low >= vertices.length) return null
  const indices = low === 0 ? vertices : vertices.map((vertex) => vertex - low)
  return { indices: new Uint32Array(indices.buffer, indices.byteOffset, indices.length), low, high }
}

function buildNormals(data: ObjData, vertices: Int32Array, keys: Int32Array, firsts: Uint32Array): Float32Array {
  const normals = gather(data.normals, 3, gather(keys, 1, firsts))
  if (!keys.some((key) => key < NO_INDEX)) return normals
  // A UV seam splits vertices, but not the smoothing.
  const groups = distinctRows([vertices, keys])
  const smooth = computeSmoothNormals(data.positions, vertices, groups.ids, groups.firsts.length)
  firsts.forEach((corner, vertex) => {
    if (keys[corner] < NO_INDEX)
      normals.set(smooth.subarray(groups.ids[corner] * 3, groups.ids[corner] * 3 + 3), vertex * 3)
  })
  return normals
}

function buildColors({ colors }: ObjData, rows: Int32Array, fullScale: number): Uint8Array | null {
  if (colors.length === 0 || !rows.some((row) => colors[row * 3] >= 0)) return null
  const bytes = new Uint8ClampedArray(rows.length * 4).fill(255)
  rows.forEach((row, vertex) => {
    if (colors[row * 3] >= 0)
      for (let k = 0; k < 3; k++) bytes[vertex * 4 + k] = (colors[row * 3 + k] / fullScale) * 255
  })
  return new Uint8Array(bytes.buffer)
}

/** `colorScale` is the value of a full colour channel in this file. */
export function buildBatchGeometry(
  data: ObjData,
  batch: ObjBatch,
  colorScale: number,
  { warn }: ImportContext,
): Omit<Geometry, 'material'> {
  const vertices = batch.vertices.view()
  const missing = (things: string) => () => warn(`Some faces refer to ${things} that the file does not have.`)
  const uvs = checkAttributeIndices(batch.uvs, vertices.length, data.uvs.length / 2, missing('texture coordinates'))
  const normals = checkAttributeIndices(batch.normals, vertices.length, data.normals.length / 3, missing('normals'))
  const run = uvs || normals ? null : asContiguousRange(vertices)
  if (run) {
    const { indices, low, high } = run
    const rows = new Int32Array(data.colors.length > 0 ? high - low + 1 : 0).map((_, i) => low + i)
    return {
      mode: batch.mode,
      indices,
      positions: data.positions.subarray(3 * low, 3 * high + 3),
      colors: buildColors(data, rows, colorScale),
    }
  }

  const { ids, firsts } = distinctRows([vertices, uvs, normals].filter((list) => list !== null))
  const rows = gather(vertices, 1, firsts)
  return {
    mode: batch.mode,
    indices: ids,
    positions: gather(data.positions, 3, rows),
    colors: buildColors(data, rows, colorScale),
    uvs: uvs ? [gather(data.uvs, 2, gather(uvs, 1, firsts))] : [],
    normals: normals && buildNormals(data, vertices, normals, firsts),
    hasFlatFaces: normals?.some((key) => key <= NO_INDEX),
  }
}
