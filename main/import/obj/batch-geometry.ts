// Batches of OBJ corners, and their conversion into geometry. OBJ indexes positions, UVs and normals separately, while
// the GPU needs one index, so each distinct combination becomes a vertex.
import { distinctRows } from '@core/basics/distinct-rows'
import { gather, Growable } from '@core/basics/growable'
import { FaceRuns } from '@core/scene/polygons'
import type { PrimitiveMode } from '@core/scene/scene'
import type { ImportContext } from '../context'
import type { Geometry } from '../geometry/primitive'
import { computeSmoothNormals } from '../geometry/smooth-normals'

/** The index of a corner that has no UV or no normal. A normal index of `NO_INDEX − n` stands for smoothing group n. */
export const NO_INDEX = -1

/** The corners of all elements that share an object, a group, a material and a mode. Indices count from zero. */
export interface ObjBatch {
  object: string
  group: string
  material: string | null
  mode: PrimitiveMode
  faces: FaceRuns
  vertices: Growable<Int32Array>
  /** This and `normals` may be shorter than `vertices`: they end at the last corner that has such an index. */
  uvs: Growable<Int32Array>
  normals: Growable<Int32Array>
}

/** Everything that is parsed from an OBJ file. The batches' indices point into its vertex lists. */
export interface ObjData {
  positions: Float64Array
  /** RGB for each vertex, up to the last that has a colour. An earlier vertex without one has NaN. */
  colors: Float32Array
  uvs: Float32Array
  normals: Float32Array
  batches: ObjBatch[]
  /** The text after each `mtllib`. */
  libraries: Uint8Array[]
}

/** Creates a batch without any corners. */
export const createBatch = (key: Pick<ObjBatch, 'object' | 'group' | 'material' | 'mode'>): ObjBatch => ({
  ...key,
  faces: new FaceRuns(),
  vertices: new Growable(Int32Array),
  uvs: new Growable(Int32Array),
  normals: new Growable(Int32Array),
})

/**
 * Returns a batch's UV or normal index for each corner, or null if no corner has a valid one. An index that is not
 * below `definedCount` is replaced by NO_INDEX, and `onOutOfRange` is then called.
 */
function checkAttributeIndices(
  list: Growable<Int32Array>,
  cornerCount: number,
  definedCount: number,
  onOutOfRange: () => void,
): Int32Array | null {
  if (list.length === 0) return null
  list.padTo(cornerCount, NO_INDEX)
  const indices = list.view()
  if (!indices.some((index) => index >= definedCount)) return indices
  onOutOfRange()
  const validIndices = indices.map((index) => (index < definedCount ? index : NO_INDEX))
  return validIndices.some((index) => index !== NO_INDEX) ? validIndices : null
}

/**
 * Finds the range of the file's positions that some corners use, so that it can be their vertex list without any
 * welding. The returned indices count from `first`. Returns null if the range has more positions than there are
 * corners.
 */
function asContiguousRange(vertices: Int32Array): { indices: Uint32Array; first: number; last: number } | null {
  let first = vertices[0]
  let last = vertices[0]
  for (let i = 1; i < vertices.length; i++) {
    if (vertices[i] < first) first = vertices[i]
    if (vertices[i] > last) last = vertices[i]
  }
  if (last - first >= vertices.length) return null
  const indices = first === 0 ? vertices : vertices.map((vertex) => vertex - first)
  return { indices: new Uint32Array(indices.buffer, indices.byteOffset, indices.length), first, last }
}

/**
 * Returns a normal for each welded vertex: the file's own, one that is computed for its smoothing group, or else zero.
 * `vertices` and `normalIndices` have an entry for each corner, and `firstCorners` has a corner for each welded vertex.
 */
function buildNormals(
  data: ObjData,
  vertices: Int32Array,
  normalIndices: Int32Array,
  firstCorners: Uint32Array,
): Float32Array {
  const normals = gather(data.normals, 3, gather(normalIndices, 1, firstCorners))
  const hasSmoothingGroups = normalIndices.some((index) => index < NO_INDEX)
  if (!hasSmoothingGroups) return normals
  // Corners are grouped without regard to their UVs, since a UV seam splits vertices but not the smoothing.
  const groups = distinctRows([vertices, normalIndices])
  const groupNormals = computeSmoothNormals(data.positions, vertices, groups.ids, groups.firsts.length)
  firstCorners.forEach((corner, vertex) => {
    if (normalIndices[corner] >= NO_INDEX) return
    const group = groups.ids[corner]
    normals.set(groupNormals.subarray(group * 3, group * 3 + 3), vertex * 3)
  })
  return normals
}

/**
 * Returns RGBA bytes for the given vertices of the file, or null if none has a colour. One without a colour is white.
 */
function buildColors({ colors }: ObjData, sourceVertices: Int32Array, colorScale: number): Uint8Array | null {
  if (colors.length === 0 || !sourceVertices.some((source) => colors[source * 3] >= 0)) return null
  const bytes = new Uint8ClampedArray(sourceVertices.length * 4).fill(255)
  sourceVertices.forEach((source, vertex) => {
    if (colors[source * 3] >= 0) {
      for (let k = 0; k < 3; k++) bytes[vertex * 4 + k] = (colors[source * 3 + k] / colorScale) * 255
    }
  })
  return new Uint8Array(bytes.buffer)
}

/** Builds a batch's indexed geometry. `colorScale` is the value of a full colour channel in this file: 1 or 255. */
export function buildBatchGeometry(
  data: ObjData,
  batch: ObjBatch,
  colorScale: number,
  { warn }: ImportContext,
): Omit<Geometry, 'material'> {
  const vertices = batch.vertices.view()
  const warnOf = (pluralNoun: string) => () => warn(`Some faces refer to ${pluralNoun} that the file does not have.`)
  const uvs = checkAttributeIndices(batch.uvs, vertices.length, data.uvs.length / 2, warnOf('texture coordinates'))
  const normals = checkAttributeIndices(batch.normals, vertices.length, data.normals.length / 3, warnOf('normals'))
  const range = uvs || normals ? null : asContiguousRange(vertices)
  if (range) {
    const { indices, first, last } = range
    const coloredVertices = new Int32Array(data.colors.length > 0 ? last - first + 1 : 0).map((_, i) => first + i)
    return {
      mode: batch.mode,
      indices,
      positions: data.positions.subarray(3 * first, 3 * last + 3),
      colors: buildColors(data, coloredVertices, colorScale),
    }
  }

  const { ids, firsts } = distinctRows([vertices, uvs, normals].filter((list) => list !== null))
  const sourceVertices = gather(vertices, 1, firsts)
  return {
    mode: batch.mode,
    indices: ids,
    positions: gather(data.positions, 3, sourceVertices),
    colors: buildColors(data, sourceVertices, colorScale),
    uvs: uvs ? [gather(data.uvs, 2, gather(uvs, 1, firsts))] : [],
    normals: normals && buildNormals(data, vertices, normals, firsts),
    hasFlatFaces: normals?.some((index) => index <= NO_INDEX),
  }
}
