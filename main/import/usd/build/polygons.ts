// The faces of a mesh, and their triangles.
import { Growable } from '@core/basics/growable'
import { triangulate } from '../../geometry/triangulate'
import type { Prim } from '../compose/stage'
import type { NumberArray } from '../layers/layer'
import type { ElementIndices } from './primvars'

export interface Polygons {
  points: NumberArray
  counts: ArrayLike<number>
  /** The vertex at each corner. */
  vertices: NumberArray
  isLeftHanded: boolean
  /** It is shaded smooth where it has no normals. */
  isSmooth: boolean
  /** For each vertex, where a shape has exact ones. */
  normals?: Float32Array
}

export type TriangleCorners = Record<keyof ElementIndices, Int32Array>

/** Null where there are none or, with a warning, they do not fit together. */
export function readMeshPolygons(prim: Prim): Polygons | null {
  const [points, counts, vertices] = ['points', 'faceVertexCounts', 'faceVertexIndices'].map((name) =>
    prim.numbers(name),
  )
  if (!points?.length || !counts?.length || !vertices) return null
  const scheme = prim.text('subdivisionScheme')
  if (scheme === 'catmullClark' || scheme === 'loop')
    prim.stage.warn('USD subdivision surfaces are shown as their control meshes.')

  const areBelow = (values: NumberArray, limit: number): boolean => {
    for (let i = 0; i < values.length; i++)
      if (!(values[i] >= 0 && values[i] < limit) || values[i] % 1 !== 0) return false
    return true
  }
  let cornerCount = 0
  for (let i = 0; i < counts.length; i++) cornerCount += counts[i]
  if (
    points.length % 3 === 0 &&
    areBelow(counts, Infinity) &&
    cornerCount <= vertices.length &&
    areBelow(vertices, points.length / 3)
  ) {
    const isLeftHanded = prim.text('orientation') === 'leftHanded'
    return { points, counts, vertices, isLeftHanded, isSmooth: scheme !== 'none' && scheme !== 'bilinear' }
  }
  prim.stage.warn(`The mesh ${prim.path} is left out: its faces name points or corners that it does not have.`)
  return null
}

/** The corners of the triangles of each group of faces. A face whose group is negative is a hole. */
export function triangulateByGroup(
  { points, counts, vertices, isLeftHanded }: Polygons,
  groupOfFace: Int32Array,
  groupCount: number,
): TriangleCorners[] {
  const sizes = new Array<number>(groupCount).fill(0)
  for (let face = 0; face < counts.length; face++)
    if (groupOfFace[face] >= 0) sizes[groupOfFace[face]] += 3 * Math.max(0, counts[face] - 2)
  const groups = sizes.map((size) => [0, 1, 2].map(() => new Growable(Int32Array, size)))
  for (let face = 0, first = 0; face < counts.length; first += counts[face++]) {
    const count = counts[face]
    if (count < 3 || groupOfFace[face] < 0) continue
    const [ofFaces, ofVertices, ofCorners] = groups[groupOfFace[face]]
    const order = triangulate(points, count > 3 ? vertices.subarray(first, first + count) : vertices, count)
    for (let i = 0; i < order.length; i++) {
      const corner = first + order[isLeftHanded ? i + 2 - 2 * (i % 3) : i]
      ofFaces.push(face)
      ofVertices.push(vertices[corner])
      ofCorners.push(corner)
    }
  }
  return groups.map(([faces, own, corners]) => ({ faces: faces.view(), vertices: own.view(), corners: corners.view() }))
}
