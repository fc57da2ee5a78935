// Many small parts as one, so that they cost one draw call.
import { boxOfVertices, centre, diagonal, EMPTY_BOX, union } from '../math/box'
import { basisDeterminant, basisElements, IDENTITY, normalMatrix, translation } from '../math/mat4'
import { looseBounds, type Part } from './parts'
import { FaceRuns, forEachFace } from './polygons'
import { elementCount, vertexAtCorner, VERTICES_PER_ELEMENT } from './scene'

const MAX_VERTICES = 0xffff
/** A group spans no more than this many of its smallest part, so that float32 still holds that part to a 30,000th. */
const MAX_SPAN_RATIO = 500

const vertexCount = ({ primitive }: Part): number => primitive.positions.length / 3

/** Cuts a list into runs that `merge` can take. */
export function splitIntoMergeRuns<Item extends { part: Part }>(
  items: readonly Item[],
  mostSpan = MAX_SPAN_RATIO,
): Item[][] {
  const runs: Item[][] = []
  let box = EMPTY_BOX
  let smallest = Infinity
  let vertices = Infinity
  for (const item of items) {
    const own = looseBounds(item.part)
    box = union(box, own)
    smallest = Math.min(smallest, diagonal(own))
    vertices += vertexCount(item.part)
    if (vertices > MAX_VERTICES || diagonal(box) / smallest > mostSpan || Number.isNaN(diagonal(box))) {
      runs.push([])
      ;[box, smallest, vertices] = [own, diagonal(own), vertexCount(item.part)]
    }
    runs[runs.length - 1].push(item)
  }
  return runs
}

/** Writes the first three of every `size` values, after a 3×3 matrix given by columns and a move. */
function transformInto(
  out: Float32Array,
  first: number,
  values: Float32Array,
  size: number,
  m: readonly number[],
  move?: readonly number[],
): void {
  for (let from = 0, to = first * size; from < values.length; from += size, to += size) {
    const x = values[from]
    const y = values[from + 1]
    const z = values[from + 2]
    const u = m[0] * x + m[3] * y + m[6] * z
    const v = m[1] * x + m[4] * y + m[7] * z
    const w = m[2] * x + m[5] * y + m[8] * z
    // Without a move these are directions, which keep unit length.
    const scale = move ? 1 : 1 / (Math.sqrt(u * u + v * v + w * w) || 1)
    out[to] = u * scale + (move?.[0] ?? 0)
    out[to + 1] = v * scale + (move?.[1] ?? 0)
    out[to + 2] = w * scale + (move?.[2] ?? 0)
  }
}

/** The parts have one mode and the same kinds of vertex data. The result is in world space, about its own middle. */
export function mergeParts(parts: readonly Part[]): Part {
  const [{ primitive: like }] = parts
  const size = VERTICES_PER_ELEMENT[like.mode]
  const total = parts.reduce((sum, part) => sum + vertexCount(part), 0)
  const origin = centre(parts.reduce((box, part) => union(box, looseBounds(part)), EMPTY_BOX))
  const floats = (each: number): Float32Array => new Float32Array(each * total)
  const positions = floats(3)
  const normals = like.normals && floats(3)
  const tangents = like.tangents && floats(4)
  const uvs = like.uvs.map(() => floats(2))
  const colors = like.colors instanceof Uint8Array ? new Uint8Array(4 * total) : like.colors && floats(4)
  const indices = new (total > MAX_VERTICES ? Uint32Array : Uint16Array)(
    size * parts.reduce((sum, { primitive }) => sum + elementCount(primitive), 0),
  )

  let first = 0
  let filled = 0
  for (const part of parts) {
    const { primitive: own, worldFromPositions: m } = part
    const isMirrored = basisDeterminant(m) < 0
    const basis = basisElements(m)
    transformInto(positions, first, own.positions, 3, basis, [m[12] - origin[0], m[13] - origin[1], m[14] - origin[2]])
    if (normals && own.normals) transformInto(normals, first, own.normals, 3, normalMatrix(m))
    if (tangents && own.tangents) {
      transformInto(tangents, first, own.tangents, 4, basis)
      for (let at = 3; at < own.tangents.length; at += 4)
        tangents[4 * first + at] = isMirrored ? -own.tangents[at] : own.tangents[at]
    }
    own.uvs.forEach((set, i) => uvs[i].set(set, 2 * first))
    if (own.colors) colors?.set(own.colors, 4 * first)
    for (let corner = 0, count = size * elementCount(own); corner < count; corner++)
      indices[filled++] = first + vertexAtCorner(own, isMirrored ? corner + size - 1 - 2 * (corner % size) : corner)
    first += vertexCount(part)
  }
  const faces = new FaceRuns()
  if (parts.some(({ primitive }) => primitive.faceRuns))
    for (const { primitive } of parts) forEachFace(primitive, (_, count) => faces.add(count))
  const bounds = boxOfVertices(positions, null, IDENTITY)
  const primitive = {
    mode: like.mode,
    material: like.material,
    origin,
    positions,
    bounds,
    indices,
    faceRuns: faces.list(),
    normals,
    tangents,
    uvs,
    colors,
  }
  return {
    ...parts[0],
    source: primitive,
    primitive,
    worldFromObject: IDENTITY,
    worldFromPositions: translation(origin),
  }
}
