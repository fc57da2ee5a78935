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

/** What one of a model's material slots draws. `sources` gives each vertex's number in the file. */
export interface Submesh {
  slot: number
  /** One of its polygons, by which version 6 tells its textures. */
  polygon: number
  geometry: Omit<Geometry, 'material'>
  sources: Int32Array | null
}

/** Of each triangle corner: its vertex, its place in the list of all polygons' corners, and its polygon. */
type TriangleCorners = Record<'vertex' | 'corner' | 'polygon', Growable<Int32Array>>

const MAPPINGS: Record<string, keyof TriangleCorners> = {
  ByPolygonVertex: 'corner',
  ByPolygon: 'polygon',
  ByVertex: 'vertex',
  ByVertice: 'vertex',
  ByControlPoint: 'vertex',
}

/** A layer's values at each corner. Those that the file lacks are zero. */
function gatherLayerElement(
  layer: FbxRecord | undefined,
  name: string,
  indexName: string,
  size: number,
  corners: TriangleCorners,
): Float32Array | null {
  const values = childNumbers(layer, name)
  if (values.length === 0) return null
  const keys = corners[MAPPINGS[childText(layer, 'MappingInformationType')]]?.values
  const indices = childText(layer, 'ReferenceInformationType').startsWith('Index')
    ? childNumbers(layer, indexName)
    : null
  const result = new Float32Array(corners.vertex.length * size)
  for (let i = 0; i < corners.vertex.length; i++) {
    const key = keys?.[i] ?? 0
    const from = (indices?.length ? indices[key] : key) * size
    if (from >= 0 && from + size <= values.length)
      for (let k = 0; k < size; k++) result[i * size + k] = values[from + k]
  }
  return result
}

/** A list's last vertex is written as its complement. */
function forEachVertexList(
  indices: ArrayLike<number>,
  { name, record }: FbxObject,
  vertexCount: number,
  visit: (vertices: number[], first: number) => void,
): void {
  const vertices: number[] = []
  for (let at = 0; at < indices.length; at++) {
    const vertex = indices[at] < 0 ? -1 - indices[at] : indices[at]
    if (!(vertex < vertexCount))
      throw new UserError(`${record.name} "${name}" refers to vertex ${vertex}, but has only ${vertexCount}.`)
    vertices.push(vertex)
    if (indices[at] >= 0 && at < indices.length - 1) continue
    visit(vertices, at + 1 - vertices.length)
    vertices.length = 0
  }
}

const readPositions = ({ record }: FbxObject, name: string): Float64Array => {
  const values = childNumbers(record, name)
  return new Float64Array(values.subarray(0, values.length - (values.length % 3)))
}

/** A layer with a number for each polygon, or one for all. */
export function createPolygonLookup(
  layer: FbxRecord | undefined,
  name: string,
): (polygon: number) => number | undefined {
  const values = childNumbers(layer, name)
  const isByPolygon = childText(layer, 'MappingInformationType') === 'ByPolygon'
  return (polygon) => values[isByPolygon ? polygon : 0]
}

const uvLayersOf = ({ record }: FbxObject): FbxRecord[] =>
  childrenNamed(record, 'LayerElementUV').filter((layer) => findChild(layer, 'UV')?.values.length)

export const uvSetNamesOf = (geometry: FbxObject): string[] =>
  uvLayersOf(geometry).map((layer) => childText(layer, 'Name'))

export function readMesh(object: FbxObject, { warn }: ImportContext): Submesh[] {
  const { record } = object
  const positions = readPositions(object, 'Vertices')
  const slotOf = createPolygonLookup(findChild(record, 'LayerElementMaterial'), 'Materials')
  const textureOf = createPolygonLookup(findChild(record, 'LayerElementTexture'), 'TextureId')
  const byLook = new Map<number, TriangleCorners>()
  let polygon = 0
  forEachVertexList(childNumbers(record, 'PolygonVertexIndex'), object, positions.length / 3, (vertices, first) => {
    const look = (slotOf(polygon) ?? 0) + 2 ** 20 * (textureOf(polygon) ?? 0)
    if (vertices.length < 3) warn('Faces with fewer than three corners are not shown.')
    else {
      const corners = byLook.get(look) ?? {
        vertex: new Growable(Int32Array),
        corner: new Growable(Int32Array),
        polygon: new Growable(Int32Array),
      }
      byLook.set(look, corners)
      for (const corner of triangulate(positions, vertices, vertices.length)) {
        corners.vertex.push(vertices[corner])
        corners.corner.push(first + corner)
        corners.polygon.push(polygon)
      }
    }
    polygon++
  })

  return [...byLook.values()].map((corners) => {
    const uvs = uvLayersOf(object)
      .slice(0, MAX_UV_SETS)
      .map((layer) => gatherLayerElement(layer, 'UV', 'UVIndex', 2, corners))
    const welded = weldCorners(positions, {
      vertices: corners.vertex.view(),
      normals: gatherLayerElement(findChild(record, 'LayerElementNormal'), 'Normals', 'NormalsIndex', 3, corners),
      uvs: uvs.filter((set) => set !== null).map((set) => set.map((value, i) => (i % 2 ? 1 - value : value))),
      colors: toColorBytes(
        gatherLayerElement(findChild(record, 'LayerElementColor'), 'Colors', 'ColorIndex', 4, corners),
      ),
    })
    const [first] = corners.polygon.values
    const geometry = { ...welded.geometry, faceRuns: faceRunsOf(corners.polygon.view()) }
    return { slot: slotOf(first) ?? 0, polygon: first, ...welded, geometry }
  })
}

const toColorBytes = (colors: Float32Array | null): Uint8Array | null =>
  colors && new Uint8Array(Uint8ClampedArray.from(colors, (value) => value * 255).buffer)

export function readLine(object: FbxObject): Submesh[] {
  const positions = readPositions(object, 'Points')
  const indices = new Growable(Uint32Array)
  forEachVertexList(childNumbers(object.record, 'PointsIndex'), object, positions.length / 3, (vertices) => {
    for (let i = 1; i < vertices.length; i++) for (const vertex of vertices.slice(i - 1, i + 1)) indices.push(vertex)
  })
  return indices.length > 0
    ? [{ slot: 0, polygon: 0, geometry: { mode: 'lines', positions, indices: indices.view() }, sources: null }]
    : []
}
