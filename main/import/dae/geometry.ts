// Reads a COLLADA <geometry>. The file indexes each attribute separately, so corners are welded into vertices here.
import { distinctRows } from '@core/basics/distinct-rows'
import { gather } from '@core/basics/growable'
import { MAX_UV_SETS } from '@core/scene/scene'
import { toBitColumns } from '../geometry/corners'
import { flipV, toColorBytes, type Geometry } from '../geometry/primitive'
import type { XmlElement } from '../text/xml'
import type { DaeDocument, DaeSource } from './document'
import { PRIMITIVE_ELEMENTS, readFaces } from './faces'

/** The geometry of one primitive element, such as a <triangles>. */
export interface DaePrimitive {
  /** The name to which an <instance_material> binds a material. */
  materialSymbol: string
  /** The `set` attribute of each UV set in `geometry`. */
  uvSets: string[]
  geometry: Omit<Geometry, 'material'>
  /** For each vertex of `geometry`, the index of its position in the file. */
  sourceVertices: Int32Array
}

/** An <input> of normals, UVs or colours. */
interface DaeInput {
  semantic: string
  set: string
  /** Says which of a corner's indices points into `source`. */
  offset: number
  source: DaeSource
}

const COMPONENT_COUNTS: Record<string, number> = { NORMAL: 3, TEXCOORD: 2, COLOR: 4 }

/**
 * Copies the first `size` values of the given rows into `result`. Where the source has none, `result` is left as it is.
 */
function copyRows(
  { values, stride, count }: DaeSource,
  rows: ArrayLike<number>,
  size: number,
  result: Float32Array | Float64Array,
): void {
  const width = Math.min(size, stride)
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] >= 0 && rows[i] < count) {
      for (let k = 0; k < width; k++) result[i * size + k] = values[rows[i] * stride + k]
    }
  }
}

/** Returns an input's values at the given indices. A missing component is 1 for a colour, and otherwise 0. */
function gatherInput({ semantic, source }: DaeInput, indices: ArrayLike<number>): Float32Array {
  const size = COMPONENT_COUNTS[semantic]
  const values = new Float32Array(indices.length * size)
  if (semantic === 'COLOR') values.fill(1)
  copyRows(source, indices, size, values)
  return values
}

/** Reads a <mesh>'s positions as x, y, z triples. The result is empty if it has none. */
export function readPositions(document: DaeDocument, mesh: XmlElement | undefined): Float64Array {
  const source = document.input(mesh?.child('vertices'), 'POSITION')
  if (!source) return new Float64Array()
  if (source.stride === 3) return source.values.subarray(0, 3 * source.count)
  const allRows = new Int32Array(source.count).map((_, i) => i)
  const positions = new Float64Array(3 * source.count)
  copyRows(source, allRows, 3, positions)
  return positions
}

function readOffset(input: XmlElement): number {
  const offset = Number(input.attributes.offset ?? 0)
  return Number.isInteger(offset) && offset >= 0 ? offset : input.fail('an input has no valid offset')
}

/** Reads a primitive element's own inputs, and those of the mesh's <vertices>, which share the position's index. */
function readAttributeInputs(
  document: DaeDocument,
  mesh: XmlElement,
  primitiveInputs: readonly XmlElement[],
  vertexOffset: number,
): DaeInput[] {
  const vertexInputs = mesh.child('vertices')?.childrenNamed('input') ?? []
  return [...primitiveInputs, ...vertexInputs].flatMap((input) => {
    const { semantic = '', set = '' } = input.attributes
    if (!Object.hasOwn(COMPONENT_COUNTS, semantic)) return []
    if (!document.find(input.attributes.source, ['source'], input)) {
      document.warn(`Some faces name ${semantic} values that the file does not have.`)
      return []
    }
    const source = document.source(input)
    const offset = primitiveInputs.includes(input) ? readOffset(input) : vertexOffset
    return source.count > 0 ? [{ semantic, set, offset, source }] : []
  })
}

/** Reads one primitive element. Returns null if it draws nothing. */
function readPrimitive(
  document: DaeDocument,
  mesh: XmlElement,
  element: XmlElement,
  positions: Float64Array,
): DaePrimitive | null {
  const inputElements = element.childrenNamed('input')
  const vertexInput = inputElements.find(({ attributes }) => attributes.semantic === 'VERTEX')
  if (!vertexInput) return element.child('p') ? element.fail('a list of faces has no VERTEX input') : null
  const vertexOffset = readOffset(vertexInput)
  const stride = Math.max(...inputElements.map(readOffset)) + 1
  const { table, rows, faceRuns } = readFaces(element, stride, vertexOffset, positions, document.warn)
  const cornerCount = rows?.length ?? table.length / stride
  if (cornerCount === 0) return null

  function cornerIndicesAt(offset: number): Int32Array {
    const indices = new Int32Array(cornerCount)
    for (let i = 0; i < cornerCount; i++) indices[i] = table[(rows ? rows[i] : i) * stride + offset]
    return indices
  }
  const vertices = cornerIndicesAt(vertexOffset)
  const badVertex = vertices.find((vertex) => vertex < 0 || 3 * vertex >= positions.length)
  if (badVertex !== undefined) {
    element.fail(`a face refers to vertex ${badVertex}, but there are only ${positions.length / 3}`)
  }

  const inputs = readAttributeInputs(document, mesh, inputElements, vertexOffset)
  const inputsWith = (semantic: string): DaeInput[] => inputs.filter((input) => input.semantic === semantic)
  const normals = inputsWith('NORMAL').slice(0, 1)
  const uvs = inputsWith('TEXCOORD').slice(0, MAX_UV_SETS)
  const colors = inputsWith('COLOR').slice(0, 1)

  // Corners that agree in their values become one vertex, whatever their indices. Only an input whose indices differ
  // from the position's can set two corners of one position apart.
  const separateIndices = new Map(
    [...normals, ...uvs, ...colors]
      .filter(({ offset }) => offset !== vertexOffset)
      .map((input) => [input, cornerIndicesAt(input.offset)] as const)
      .filter(([, indices]) => indices.some((index, i) => index !== vertices[i])),
  )
  const { ids, firsts } = distinctRows([
    vertices,
    ...[...separateIndices].flatMap(([input, indices]) => toBitColumns(gatherInput(input, indices), cornerCount)),
  ])
  const sourceVertices = gather(vertices, 1, firsts)
  const valuesByVertex = (input: DaeInput): Float32Array =>
    gatherInput(input, gather(separateIndices.get(input) ?? vertices, 1, firsts))
  const geometry = {
    mode: element.name.startsWith('line') ? 'lines' : 'triangles',
    indices: ids,
    faceRuns,
    positions: gather(positions, 3, sourceVertices),
    normals: normals.map(valuesByVertex)[0],
    uvs: uvs.map(valuesByVertex).map(flipV),
    colors: colors.map(valuesByVertex).map(toColorBytes)[0],
  } as const
  const materialSymbol = element.attributes.material ?? ''
  return { materialSymbol, uvSets: uvs.map(({ set }) => set), geometry, sourceVertices }
}

/** Reads all the primitive elements of a <geometry>'s <mesh>. */
export function readPrimitives(document: DaeDocument, geometry: XmlElement): DaePrimitive[] {
  const mesh = geometry.child('mesh')
  if (!mesh) return []
  const positions = readPositions(document, mesh)
  const elements = mesh.childrenNamed(...PRIMITIVE_ELEMENTS)
  return elements.flatMap((element) => readPrimitive(document, mesh, element, positions) ?? [])
}
