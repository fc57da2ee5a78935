import { distinctRows } from '@core/basics/distinct-rows'
import { gather } from '@core/basics/growable'
import { MAX_UV_SETS } from '@core/scene/scene'
import { toBitColumns } from '../geometry/corners'
import type { Geometry } from '../geometry/primitive'
import type { XmlElement } from '../text/xml'
import type { DaeDocument, DaeSource } from './document'
import { PRIMITIVE_ELEMENTS, readFaces } from './faces'

/** What one list of a mesh draws. `sources` gives each vertex's number in the file. */
export interface DaePrimitive {
  /** What an instance binds a material to. */
  materialSymbol: string
  /** The file's number for each of its UV sets. */
  uvSets: string[]
  geometry: Omit<Geometry, 'material'>
  sourceVertices: Int32Array
}

interface DaeInput {
  semantic: string
  set: string
  offset: number
  source: DaeSource
}

const COMPONENT_COUNTS: Record<string, number> = { NORMAL: 3, TEXCOORD: 2, COLOR: 4 }

/** The first `size` values of the given rows. Those that the source lacks are `filler`. */
function copyRows<Values extends Float32Array | Float64Array>(
  { values, stride, count }: DaeSource,
  rows: ArrayLike<number>,
  size: number,
  result: Values,
  filler = 0,
): Values {
  const width = Math.min(size, stride)
  if (filler) result.fill(filler)
  for (let i = 0; i < rows.length; i++)
    if (rows[i] >= 0 && rows[i] < count)
      for (let k = 0; k < width; k++) result[i * size + k] = values[rows[i] * stride + k]
  return result
}

export function readPositions(document: DaeDocument, mesh: XmlElement | undefined): Float64Array {
  const source = document.input(mesh?.child('vertices'), 'POSITION')
  if (!source || source.stride === 3) return source?.values.subarray(0, 3 * source.count) ?? new Float64Array()
  return copyRows(
    source,
    new Int32Array(source.count).map((_, i) => i),
    3,
    new Float64Array(3 * source.count),
  )
}

function readPrimitive(
  document: DaeDocument,
  mesh: XmlElement,
  list: XmlElement,
  positions: Float64Array,
): DaePrimitive | null {
  const own = list.childrenNamed('input')
  const offsetOf = (input: XmlElement): number => {
    const offset = Number(input.attributes.offset ?? 0)
    return Number.isInteger(offset) && offset >= 0 ? offset : input.fail('an input has no valid offset')
  }
  const vertexInput = own.find(({ attributes }) => attributes.semantic === 'VERTEX')
  if (!vertexInput) return list.child('p') ? list.fail('a list of faces has no VERTEX input') : null
  const vertexOffset = offsetOf(vertexInput)
  const stride = Math.max(...own.map(offsetOf)) + 1
  const { table, rows, faceRuns } = readFaces(list, stride, vertexOffset, positions, document.warn)
  const count = rows?.length ?? table.length / stride
  if (count === 0) return null
  function indicesAt(offset: number): Int32Array {
    const indices = new Int32Array(count)
    for (let i = 0; i < count; i++) indices[i] = table[(rows ? rows[i] : i) * stride + offset]
    return indices
  }
  const vertices = indicesAt(vertexOffset)
  const stray = vertices.find((vertex) => vertex < 0 || 3 * vertex >= positions.length)
  if (stray !== undefined) list.fail(`a face refers to vertex ${stray}, but there are only ${positions.length / 3}`)

  const all = [...own, ...(mesh.child('vertices')?.childrenNamed('input') ?? [])].flatMap((input): DaeInput[] => {
    const { semantic = '', set = '' } = input.attributes
    if (!Object.hasOwn(COMPONENT_COUNTS, semantic)) return []
    if (!document.find(input.attributes.source, ['source'], input)) {
      document.warn(`Some faces name ${semantic} values that the file does not have.`)
      return []
    }
    const source = document.source(input)
    return source.count > 0
      ? [{ semantic, set, offset: own.includes(input) ? offsetOf(input) : vertexOffset, source }]
      : []
  })
  const first = (semantic: string, most: number): DaeInput[] =>
    all.filter((each) => each.semantic === semantic).slice(0, most)
  const normals = first('NORMAL', 1)
  const uvs = first('TEXCOORD', MAX_UV_SETS)
  const colors = first('COLOR', 1)
  const valuesAt = ({ semantic, source }: DaeInput, at: ArrayLike<number>): Float32Array =>
    copyRows(
      source,
      at,
      COMPONENT_COUNTS[semantic],
      new Float32Array(at.length * COMPONENT_COUNTS[semantic]),
      Number(semantic === 'COLOR'),
    )

  // Corners that agree in their values become one vertex, whatever their indices.
  const varying = new Map(
    [...normals, ...uvs, ...colors]
      .filter(({ offset }) => offset !== vertexOffset)
      .map((input) => [input, indicesAt(input.offset)] as const)
      .filter(([, indices]) => indices.some((index, i) => index !== vertices[i])),
  )
  const { ids, firsts } = distinctRows([
    vertices,
    ...[...varying].flatMap(([input, indices]) => toBitColumns(valuesAt(input, indices), count)),
  ])
  const sources = gather(vertices, 1, firsts)
  const welded = (input: DaeInput): Float32Array => valuesAt(input, gather(varying.get(input) ?? vertices, 1, firsts))
  const geometry = {
    mode: list.name.startsWith('line') ? 'lines' : 'triangles',
    indices: ids,
    faceRuns,
    positions: gather(positions, 3, sources),
    normals: normals.map(welded)[0],
    uvs: uvs.map((set) => welded(set).map((value, i) => (i % 2 ? 1 - value : value))),
    colors: colors.map((set) => new Uint8Array(Uint8ClampedArray.from(welded(set), (value) => 255 * value).buffer))[0],
  } as const
  return {
    materialSymbol: list.attributes.material ?? '',
    uvSets: uvs.map(({ set }) => set),
    geometry,
    sourceVertices: sources,
  }
}

export function readPrimitives(document: DaeDocument, geometry: XmlElement): DaePrimitive[] {
  const mesh = geometry.child('mesh')
  const positions = readPositions(document, mesh)
  return (
    mesh
      ?.childrenNamed(...PRIMITIVE_ELEMENTS)
      .flatMap((list) => readPrimitive(document, mesh, list, positions) ?? []) ?? []
  )
}
