// Reads the polygons or lines of a Geometry, and the layer elements that give them normals, UVs, colours and materials.
import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { faceRunsOf } from '@core/scene/polygons'
import { MAX_UV_SETS } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { weldCorners } from '../geometry/corners'
import type { Geometry } from '../geometry/primitive'
import { triangulate } from '../geometry/triangulate'
import type { FbxObject } from './document'
import { childNumbers, childrenNamed, childText, findChild, type FbxRecord } from './record'

/** The part of a geometry that has one material. */
export interface Submesh {
  /** The index of the material among those that are connected to the model. */
  materialSlot: number
  /** The index of the submesh's first polygon, by which the textures of a version 6 file are looked up. */
  firstPolygon: number
  geometry: Omit<Geometry, 'material'>
  /** The control point of each vertex, for the deformers. It is null for lines, which are not deformed. */
  controlPoints: Int32Array | null
}

/** For each triangle corner: its control point, its position in the list of all polygon vertices, and its polygon. */
type TriangleCorners = Record<'controlPoint' | 'polygonVertex' | 'polygon', Growable<Int32Array>>

/** What a layer element has one value for, by its MappingInformationType. Any other type has one value for all. */
const MAPPINGS: Record<string, keyof TriangleCorners> = {
  ByPolygonVertex: 'polygonVertex',
  ByPolygon: 'polygon',
  ByVertex: 'controlPoint',
  ByVertice: 'controlPoint',
  ByControlPoint: 'controlPoint',
}
/** A material slot and a texture id make one number, in which the texture id counts this many times. */
const TEXTURE_ID_STRIDE = 2 ** 20

/**
 * Returns a layer element's value, of `width` numbers, at each triangle corner, or null if it has no values. Its child
 * records `valuesName` and `indicesName` hold the values and any indices into them. A missing value is zero.
 */
function gatherLayerElement(
  element: FbxRecord | undefined,
  valuesName: string,
  indicesName: string,
  width: number,
  corners: TriangleCorners,
): Float32Array | null {
  const values = childNumbers(element, valuesName)
  if (values.length === 0) return null
  const mappedIndices = corners[MAPPINGS[childText(element, 'MappingInformationType')]]?.values
  const isIndexed = childText(element, 'ReferenceInformationType').startsWith('Index')
  const indices = isIndexed ? childNumbers(element, indicesName) : null
  const cornerCount = corners.controlPoint.length
  const result = new Float32Array(cornerCount * width)
  for (let corner = 0; corner < cornerCount; corner++) {
    const mappedIndex = mappedIndices?.[corner] ?? 0
    const start = (indices?.length ? indices[mappedIndex] : mappedIndex) * width
    if (start >= 0 && start + width <= values.length) {
      for (let k = 0; k < width; k++) result[corner * width + k] = values[start + k]
    }
  }
  return result
}

/**
 * Splits an index array into polygons or polylines, each of which ends with an index that is stored as −1 − index.
 * `visit` gets the control points of each, in an array that is reused, and the position in `indices` of its first.
 */
function forEachVertexList(
  indices: ArrayLike<number>,
  { name, kind }: FbxObject,
  controlPointCount: number,
  visit: (controlPoints: number[], start: number) => void,
): void {
  const controlPoints: number[] = []
  for (let i = 0; i < indices.length; i++) {
    const isMarkedAsLast = indices[i] < 0
    const controlPoint = isMarkedAsLast ? -1 - indices[i] : indices[i]
    const isInRange = controlPoint < controlPointCount
    if (!isInRange) {
      throw new UserError(`${kind} "${name}" refers to vertex ${controlPoint}, but has only ${controlPointCount}.`)
    }
    controlPoints.push(controlPoint)
    if (isMarkedAsLast || i === indices.length - 1) {
      visit(controlPoints, i + 1 - controlPoints.length)
      controlPoints.length = 0
    }
  }
}

/** Copies the x, y and z of each control point from a child record. An incomplete point at the end is dropped. */
function readPositions({ record }: FbxObject, recordName: string): Float64Array {
  const values = childNumbers(record, recordName)
  return new Float64Array(values.subarray(0, values.length - (values.length % 3)))
}

/** Returns a function that gives a polygon's number in a layer element with one number per polygon, or one for all. */
export function createPolygonLookup(
  element: FbxRecord | undefined,
  valuesName: string,
): (polygon: number) => number | undefined {
  const values = childNumbers(element, valuesName)
  const isByPolygon = childText(element, 'MappingInformationType') === 'ByPolygon'
  return (polygon) => values[isByPolygon ? polygon : 0]
}

const listUvElements = ({ record }: FbxObject): FbxRecord[] =>
  childrenNamed(record, 'LayerElementUV').filter((element) => findChild(element, 'UV')?.values.length)

/** Returns the names by which textures choose among a geometry's UV sets. */
export const uvSetNamesOf = (geometry: FbxObject): string[] =>
  listUvElements(geometry).map((element) => childText(element, 'Name'))

/** FBX's v runs upward, and the scene's runs downward. */
const flipV = (uvs: Float32Array): Float32Array => uvs.map((value, i) => (i % 2 ? 1 - value : value))

/** Converts colour components from 0…1 to bytes, which the scene takes to be sRGB. */
const toColorBytes = (colors: Float32Array | null): Uint8Array | null =>
  colors && new Uint8Array(Uint8ClampedArray.from(colors, (value) => value * 255).buffer)

const createCornerLists = (): TriangleCorners => ({
  controlPoint: new Growable(Int32Array),
  polygonVertex: new Growable(Int32Array),
  polygon: new Growable(Int32Array),
})

/** Triangulates a mesh, and returns a submesh for each material (in version 6, each pair of material and texture). */
export function readMesh(mesh: FbxObject, { warn }: ImportContext): Submesh[] {
  const { record } = mesh
  const positions = readPositions(mesh, 'Vertices')
  const materialSlotOf = createPolygonLookup(findChild(record, 'LayerElementMaterial'), 'Materials')
  const textureIdOf = createPolygonLookup(findChild(record, 'LayerElementTexture'), 'TextureId')
  const cornersBySubmesh = new Map<number, TriangleCorners>()
  let polygonCount = 0
  forEachVertexList(childNumbers(record, 'PolygonVertexIndex'), mesh, positions.length / 3, (controlPoints, start) => {
    const polygon = polygonCount++
    if (controlPoints.length < 3) return warn('Faces with fewer than three corners are not shown.')
    const submeshKey = (materialSlotOf(polygon) ?? 0) + TEXTURE_ID_STRIDE * (textureIdOf(polygon) ?? 0)
    const corners = cornersBySubmesh.get(submeshKey) ?? createCornerLists()
    cornersBySubmesh.set(submeshKey, corners)
    for (const corner of triangulate(positions, controlPoints, controlPoints.length)) {
      corners.controlPoint.push(controlPoints[corner])
      corners.polygonVertex.push(start + corner)
      corners.polygon.push(polygon)
    }
  })

  return [...cornersBySubmesh.values()].map((corners) => {
    const uvSets = listUvElements(mesh)
      .slice(0, MAX_UV_SETS)
      .map((element) => gatherLayerElement(element, 'UV', 'UVIndex', 2, corners))
    const normals = gatherLayerElement(findChild(record, 'LayerElementNormal'), 'Normals', 'NormalsIndex', 3, corners)
    const colors = gatherLayerElement(findChild(record, 'LayerElementColor'), 'Colors', 'ColorIndex', 4, corners)
    const welded = weldCorners(positions, {
      vertices: corners.controlPoint.view(),
      normals,
      uvs: uvSets.filter((uvs) => uvs !== null).map(flipV),
      colors: toColorBytes(colors),
    })
    const [firstPolygon] = corners.polygon.values
    return {
      materialSlot: materialSlotOf(firstPolygon) ?? 0,
      firstPolygon,
      geometry: { ...welded.geometry, faceRuns: faceRunsOf(corners.polygon.view()) },
      controlPoints: welded.sources,
    }
  })
}

/** Converts the polylines of a Line geometry to one submesh of segments, or to none if there are no segments. */
export function readLine(line: FbxObject): Submesh[] {
  const positions = readPositions(line, 'Points')
  const indices = new Growable(Uint32Array)
  forEachVertexList(childNumbers(line.record, 'PointsIndex'), line, positions.length / 3, (controlPoints) => {
    for (let i = 1; i < controlPoints.length; i++) {
      indices.push(controlPoints[i - 1])
      indices.push(controlPoints[i])
    }
  })
  if (indices.length === 0) return []
  const geometry: Submesh['geometry'] = { mode: 'lines', positions, indices: indices.view() }
  return [{ materialSlot: 0, firstPolygon: 0, geometry, controlPoints: null }]
}
