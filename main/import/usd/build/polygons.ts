// Reads and validates the faces of a Mesh prim, and triangulates polygons.
import { Growable } from '@core/basics/growable'
import { triangulate } from '../../geometry/triangulate'
import type { Prim } from '../compose/stage'
import type { NumberArray } from '../layers/layer'
import type { ElementIndices } from './primvars'

/** A polygon mesh, laid out as in a Mesh prim. */
export interface Polygons {
  /** The x, y and z of each point. */
  points: NumberArray
  /** The number of corners of each face. */
  faceVertexCounts: ArrayLike<number>
  /** The point at each corner, face after face. */
  faceVertexIndices: NumberArray
  /** Whether the corners of a face run clockwise as seen from the front. */
  isLeftHanded: boolean
  /** Whether the surface is shaded smooth if no normals are authored. */
  isSmooth: boolean
  /** The exact normal at each point, for a shape such as a sphere. */
  normals?: Float32Array
}

/** The face, the point and the face corner of each triangle corner, three to a triangle. */
export type TriangleCorners = Record<keyof ElementIndices, Int32Array>

/** Whether every value is a whole number from 0 up to, but not including, `limit`. */
function areIndicesBelow(values: NumberArray, limit: number): boolean {
  for (let i = 0; i < values.length; i++) {
    const isInRange = values[i] >= 0 && values[i] < limit
    if (!isInRange || values[i] % 1 !== 0) return false
  }
  return true
}

/** Returns null for a mesh without faces. A mesh whose arrays do not fit together gives a warning and null. */
export function readMeshPolygons(mesh: Prim): Polygons | null {
  const points = mesh.numbers('points')
  const faceVertexCounts = mesh.numbers('faceVertexCounts')
  const faceVertexIndices = mesh.numbers('faceVertexIndices')
  if (!points?.length || !faceVertexCounts?.length || !faceVertexIndices) return null
  const scheme = mesh.text('subdivisionScheme')
  if (scheme === 'catmullClark' || scheme === 'loop') {
    mesh.stage.warn('USD subdivision surfaces are shown as their control meshes.')
  }

  let cornerCount = 0
  for (let face = 0; face < faceVertexCounts.length; face++) cornerCount += faceVertexCounts[face]
  const isValid =
    points.length % 3 === 0 &&
    areIndicesBelow(faceVertexCounts, Infinity) &&
    cornerCount <= faceVertexIndices.length &&
    areIndicesBelow(faceVertexIndices, points.length / 3)
  if (!isValid) {
    mesh.stage.warn(`The mesh ${mesh.path} is left out: its faces name points or corners that it does not have.`)
    return null
  }
  const isLeftHanded = mesh.text('orientation') === 'leftHanded'
  const isSmooth = scheme !== 'none' && scheme !== 'bilinear'
  return { points, faceVertexCounts, faceVertexIndices, isLeftHanded, isSmooth }
}

/**
 * Triangulates the faces, and returns the counter-clockwise triangles of each of `groupCount` groups. A face whose
 * entry in `groupOfFace` is negative is a hole, and gets no triangles.
 */
export function triangulateByGroup(polygons: Polygons, groupOfFace: Int32Array, groupCount: number): TriangleCorners[] {
  const { points, faceVertexCounts, faceVertexIndices, isLeftHanded } = polygons
  const capacities = new Array<number>(groupCount).fill(0)
  for (let face = 0; face < faceVertexCounts.length; face++) {
    if (groupOfFace[face] >= 0) capacities[groupOfFace[face]] += 3 * Math.max(0, faceVertexCounts[face] - 2)
  }
  const groups = capacities.map((capacity) => ({
    faces: new Growable(Int32Array, capacity),
    points: new Growable(Int32Array, capacity),
    corners: new Growable(Int32Array, capacity),
  }))
  let faceEnd = 0
  for (let face = 0; face < faceVertexCounts.length; face++) {
    const cornerCount = faceVertexCounts[face]
    const faceStart = faceEnd
    faceEnd += cornerCount
    if (cornerCount < 3 || groupOfFace[face] < 0) continue
    const group = groups[groupOfFace[face]]
    // `triangulate` does not look at the points of a triangle, so no view of them is allocated.
    const facePoints = cornerCount > 3 ? faceVertexIndices.subarray(faceStart, faceEnd) : faceVertexIndices
    const triangleCorners = triangulate(points, facePoints, cornerCount)
    for (let i = 0; i < triangleCorners.length; i++) {
      // Swapping the first and last corner of each triangle reverses its winding.
      const position = isLeftHanded ? i + 2 - 2 * (i % 3) : i
      const corner = faceStart + triangleCorners[position]
      group.faces.push(face)
      group.points.push(faceVertexIndices[corner])
      group.corners.push(corner)
    }
  }
  return groups.map((group) => ({
    uniform: group.faces.view(),
    vertex: group.points.view(),
    faceVarying: group.corners.view(),
  }))
}
