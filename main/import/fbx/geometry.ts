import { UserError } from '@core/basics/errors'
import { Growable } from '@core/basics/growable'
import { faceRunsOf } from '@core/scene/polygons'
import { MOST_UV_SETS } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { weldCorners } from '../geometry/corners'
import type { Geometry } from '../geometry/primitive'
import { triangulate } from '../geometry/triangulate'
import type { FbxObject } from './document'
import { child, childrenNamed, childText, numbersOf, type FbxRecord } from './record'

/** What one of a model's material slots draws. `sources` gives each vertex's number in the file. */
export interface Piece {
  slot: number
  /** One of its polygons, by which version 6 tells its textures. */
  polygon: number
  geometry: Omit<Geometry, 'material'>
  sources: Int32Array | null
}

/** Of each triangle corner: its vertex, its place in the list of all polygons' corners, and its polygon. */
type Corners = Record<'vertex' | 'corner' | 'polygon', Growable<Int32Array>>

const MAPPINGS: Record<string, keyof Corners> = {
  ByPolygonVertex: 'corner',
  ByPolygon: 'polygon',
  ByVertex: 'vertex',
  ByVertice: 'vertex',
  ByControlPoint: 'vertex',
}

/** A layer's values at each corner. Those that the file lacks are zero. */
function gatherLayer(
  layer: FbxRecord | undefined,
  name: string,
  indexName: string,
  size: number,
  corners: Corners,
): Float32Array | null {
  const values = numbersOf(layer, name)
  if (values.length === 0) return null
  const keys = corners[MAPPINGS[childText(layer, 'MappingInformationType')]]?.values
  const indices = childText(layer, 'ReferenceInformationType').startsWith('Index') ? numbersOf(layer, indexName) : null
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
function forEachRun(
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

const positionsOf = ({ record }: FbxObject, name: string): Float64Array => {
  const values = numbersOf(record, name)
  return new Float64Array(values.subarray(0, values.length - (values.length % 3)))
}

/** A layer with a number for each polygon, or one for all. */
export function numberByPolygon(layer: FbxRecord | undefined, name: string): (polygon: number) => number | undefined {
  const values = numbersOf(layer, name)
  const isByPolygon = childText(layer, 'MappingInformationType') === 'ByPolygon'
  return (polygon) => values[isByPolygon ? polygon : 0]
}

const uvLayersOf = ({ record }: FbxObject): FbxRecord[] =>
  childrenNamed(record, 'LayerElementUV').filter((layer) => child(layer, 'UV')?.values.length)

export const uvSetNamesOf = (geometry: FbxObject): string[] =>
  uvLayersOf(geometry).map((layer) => childText(layer, 'Name'))

export function readMesh(object: FbxObject, { warn }: ImportContext): Piece[] {
  const { record } = object
  const positions = positionsOf(object, 'Vertices')
  const slotOf = numberByPolygon(child(record, 'LayerElementMaterial'), 'Materials')
  const textureOf = numberByPolygon(child(record, 'LayerElementTexture'), 'TextureId')
  const byLook = new Map<number, Corners>()
  let polygon = 0
  forEachRun(numbersOf(record, 'PolygonVertexIndex'), object, positions.length / 3, (vertices, first) => {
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
      .slice(0, MOST_UV_SETS)
      .map((layer) => gatherLayer(layer, 'UV', 'UVIndex', 2, corners))
    const welded = weldCorners(positions, {
      vertices: corners.vertex.view(),
      normals: gatherLayer(child(record, 'LayerElementNormal'), 'Normals', 'NormalsIndex', 3, corners),
      uvs: uvs.filter((set) => set !== null).map((set) => set.map((value, i) => (i % 2 ? 1 - value : value))),
      colors: srgbBytes(gatherLayer(child(record, 'LayerElementColor'), 'Colors', 'ColorIndex', 4, corners)),
    })
    const [first] = corners.polygon.values
    const geometry = { ...welded.geometry, faceRuns: faceRunsOf(corners.polygon.view()) }
    return { slot: slotOf(first) ?? 0, polygon: first, ...welded, geometry }
  })
}

const srgbBytes = (colors: Float32Array | null): Uint8Array | null =>
  colors && new Uint8Array(Uint8ClampedArray.from(colors, (value) => value * 255).buffer)

export function readLine(object: FbxObject): Piece[] {
  const positions = positionsOf(object, 'Points')
  const indices = new Growable(Uint32Array)
  forEachRun(numbersOf(object.record, 'PointsIndex'), object, positions.length / 3, (vertices) => {
    for (let i = 1; i < vertices.length; i++) for (const vertex of vertices.slice(i - 1, i + 1)) indices.push(vertex)
  })
  return indices.length > 0
    ? [{ slot: 0, polygon: 0, geometry: { mode: 'lines', positions, indices: indices.view() }, sources: null }]
    : []
}
