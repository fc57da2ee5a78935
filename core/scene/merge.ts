// Merges many small parts into one, so that they cost one draw call.
import { sumOf } from '../basics/collections'
import { boxOfVertices, centre, diagonal, EMPTY_BOX, union } from '../math/box'
import { basisDeterminant, basisElements, IDENTITY, normalMatrix, translation } from '../math/mat4'
import { looseBounds, type Part } from './parts'
import { FaceRuns, forEachFace } from './polygons'
import { elementCount, vertexAtCorner, VERTICES_PER_ELEMENT } from './scene'

/** The most vertices that 16-bit indices are used for. */
const MAX_VERTICES = 0xffff
/** A run spans at most this many times its smallest part, so that float32 still holds that part to a 30,000th. */
const MAX_SPAN_RATIO = 500

const vertexCount = ({ primitive }: Part): number => primitive.positions.length / 3

/** Cuts a list, in order, into runs that are small enough for `mergeParts`, in vertices and in span. */
export function splitIntoMergeRuns<Item extends { part: Part }>(
  items: readonly Item[],
  maxSpanRatio = MAX_SPAN_RATIO,
): Item[][] {
  const runs: Item[][] = []
  let runBox = EMPTY_BOX
  let smallestDiagonal = Infinity
  // Infinity makes the first item start a run.
  let runVertices = Infinity
  for (const item of items) {
    const partBox = looseBounds(item.part)
    runBox = union(runBox, partBox)
    smallestDiagonal = Math.min(smallestDiagonal, diagonal(partBox))
    runVertices += vertexCount(item.part)
    const span = diagonal(runBox)
    if (runVertices > MAX_VERTICES || span / smallestDiagonal > maxSpanRatio || Number.isNaN(span)) {
      runs.push([])
      runBox = partBox
      smallestDiagonal = diagonal(partBox)
      runVertices = vertexCount(item.part)
    }
    runs[runs.length - 1].push(item)
  }
  return runs
}

/**
 * Transforms the first three of every `size` values by `m`, a 3×3 matrix given by columns, and writes them to `out`
 * from `firstVertex` on. With an `offset` they are points. Without one they are directions, and are normalised.
 */
function transformInto(
  out: Float32Array,
  firstVertex: number,
  values: Float32Array,
  size: number,
  m: readonly number[],
  offset?: readonly number[],
): void {
  for (let from = 0; from < values.length; from += size) {
    const to = firstVertex * size + from
    const x = values[from]
    const y = values[from + 1]
    const z = values[from + 2]
    const outX = m[0] * x + m[3] * y + m[6] * z
    const outY = m[1] * x + m[4] * y + m[7] * z
    const outZ = m[2] * x + m[5] * y + m[8] * z
    const scale = offset ? 1 : 1 / (Math.sqrt(outX * outX + outY * outY + outZ * outZ) || 1)
    out[to] = outX * scale + (offset?.[0] ?? 0)
    out[to + 1] = outY * scale + (offset?.[1] ?? 0)
    out[to + 2] = outZ * scale + (offset?.[2] ?? 0)
  }
}

/** Joins the parts' `faceRuns`. The result is undefined if every face is a triangle. */
function mergeFaceRuns(parts: readonly Part[]): Uint32Array | undefined {
  if (!parts.some(({ primitive }) => primitive.faceRuns)) return undefined
  const runs = new FaceRuns()
  for (const { primitive } of parts) forEachFace(primitive, (_, triangles) => runs.add(triangles))
  return runs.list()
}

/**
 * Merges parts into one, with the first one's material. They must have the same mode and the same kinds of vertex data.
 * The vertices are in world space, relative to an origin at their centre.
 */
export function mergeParts(parts: readonly Part[]): Part {
  const template = parts[0].primitive
  const elementSize = VERTICES_PER_ELEMENT[template.mode]
  const totalVertices = sumOf(parts, vertexCount)
  const totalCorners = elementSize * sumOf(parts, ({ primitive }) => elementCount(primitive))
  const origin = centre(parts.reduce((box, part) => union(box, looseBounds(part)), EMPTY_BOX))
  const createAttribute = (size: number): Float32Array => new Float32Array(size * totalVertices)
  const positions = createAttribute(3)
  const normals = template.normals && createAttribute(3)
  const tangents = template.tangents && createAttribute(4)
  const uvs = template.uvs.map(() => createAttribute(2))
  const colors =
    template.colors instanceof Uint8Array ? new Uint8Array(4 * totalVertices) : template.colors && createAttribute(4)
  const indices = totalVertices > MAX_VERTICES ? new Uint32Array(totalCorners) : new Uint16Array(totalCorners)

  let firstVertex = 0
  let nextIndex = 0
  for (const part of parts) {
    const { primitive: source, worldFromPositions: m } = part
    const isMirrored = basisDeterminant(m) < 0
    const basis = basisElements(m)
    const offset = [m[12] - origin[0], m[13] - origin[1], m[14] - origin[2]]
    transformInto(positions, firstVertex, source.positions, 3, basis, offset)
    if (normals && source.normals) transformInto(normals, firstVertex, source.normals, 3, normalMatrix(m))
    if (tangents && source.tangents) {
      transformInto(tangents, firstVertex, source.tangents, 4, basis)
      // A mirror flips the handedness, which is each tangent's fourth value.
      for (let i = 3; i < source.tangents.length; i += 4) {
        tangents[4 * firstVertex + i] = isMirrored ? -source.tangents[i] : source.tangents[i]
      }
    }
    source.uvs.forEach((set, i) => uvs[i].set(set, 2 * firstVertex))
    if (source.colors) colors?.set(source.colors, 4 * firstVertex)
    const cornerCount = elementSize * elementCount(source)
    for (let corner = 0; corner < cornerCount; corner++) {
      // A mirrored part has each element's corners reversed, so that its front faces stay in front.
      const sourceCorner = isMirrored ? corner + elementSize - 1 - 2 * (corner % elementSize) : corner
      indices[nextIndex++] = firstVertex + vertexAtCorner(source, sourceCorner)
    }
    firstVertex += vertexCount(part)
  }
  const primitive = {
    mode: template.mode,
    material: template.material,
    origin,
    positions,
    bounds: boxOfVertices(positions, null, IDENTITY),
    indices,
    faceRuns: mergeFaceRuns(parts),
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
