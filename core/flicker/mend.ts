// A cure carried out on copies of the parts, to be looked at and judged. The model itself is never changed.
import { gather, Growable } from '../growable'
import { boxOfVertices } from '../math/box'
import { basisDeterminant, IDENTITY, invertAffine, normalMatrix, transformDirection } from '../math/mat4'
import { add, cross, normalize, scale, subtract, tripleAt, ZERO, type Vec3 } from '../math/vec3'
import type { Part } from '../scene/parts'
import { cornerOf, elementCount, type Primitive } from '../scene/scene'
import type { Cure } from './cures'
import type { Faces, Place } from './place'

/** Faces to move along their normals by `lift`, away from those in `staying`, or to delete if `lift` is null. */
export interface Mend {
  faces: Faces[]
  staying: Faces[]
  lift: number | null
}

/** Null for a cure that leaves the model as it is. */
export function mendFor({ layers, leastGap }: Place, { gap, layer }: Cure): Mend | null {
  if (layer !== undefined) return { faces: layers[layer].faces, staying: [], lift: null }
  if (gap === undefined) return null
  // What is wholly under the other is sunk, rather than lifting a whole wall off it.
  const sinks = layers[1].isCovered && !layers[0].isCovered
  return { faces: layers[+sinks].faces, staying: layers[+!sinks].faces, lift: (sinks ? -1 : 1) * (gap - leastGap) }
}

const cornersOf = (primitive: Primitive): Uint32Array =>
  new Uint32Array(3 * elementCount(primitive)).map((_, corner) => cornerOf(primitive, corner))

function without(primitive: Primitive, faces: readonly Faces[]): Primitive {
  const gone = new Set(faces.flatMap(({ triangles }) => [...triangles]))
  return {
    ...primitive,
    isSolid: false,
    indices: cornersOf(primitive).filter((_, corner) => !gone.has(Math.floor(corner / 3))),
  }
}

/** As a modeller moves faces: the corners that they share with their neighbours go along. */
function lifted(
  { primitive, worldFromPositions }: Part,
  faces: readonly Faces[],
  staying: readonly Faces[],
  lift: number,
): Primitive {
  const { positions } = primitive
  const indices = cornersOf(primitive)
  const pointAt = (corner: number): Vec3 => tripleAt(positions, indices[corner])
  const m = normalMatrix(worldFromPositions)
  const toWorld = [...m.slice(0, 3), 0, ...m.slice(3, 6), 0, ...m.slice(6, 9), 0]
  const toObject = (basisDeterminant(worldFromPositions) !== 0 && invertAffine(worldFromPositions)) || IDENTITY
  const ways = new Map<string, Vec3>()
  const xs = new Set<number>()
  for (const { side, triangles } of faces) {
    for (const triangle of triangles) {
      const [a, b, c] = [0, 1, 2].map((k) => pointAt(3 * triangle + k))
      const way = scale(normalize(transformDirection(toWorld, cross(subtract(b, a), subtract(c, a)))), side)
      for (const point of [a, b, c]) {
        ways.set(point.join(), add(ways.get(point.join()) ?? ZERO, way))
        xs.add(point[0])
      }
    }
  }

  const stays = new Set(staying.flatMap(({ triangles }) => [...triangles]))
  const rows = new Growable(Uint32Array)
  for (let vertex = 0; vertex < positions.length / 3; vertex++) rows.push(vertex)
  const moves = new Map<number, { copy: number; by: Vec3 }>()
  indices.forEach((vertex, corner) => {
    const way = xs.has(positions[3 * vertex]) && !stays.has(Math.floor(corner / 3)) && ways.get(pointAt(corner).join())
    if (!way) return
    const move = moves.get(vertex) ?? {
      copy: rows.length,
      by: transformDirection(toObject, scale(normalize(way), lift)),
    }
    if (!moves.has(vertex)) rows.push(vertex)
    moves.set(vertex, move)
    indices[corner] = move.copy
  })

  const copied = <Values extends Float32Array | Uint8Array>(values: Values, size: number): Values =>
    gather(values, size, rows.view())
  const moved = copied(positions, 3)
  for (const { copy, by } of moves.values()) moved.set(add(tripleAt(moved, copy), by), 3 * copy)
  return {
    mode: primitive.mode,
    origin: primitive.origin,
    material: primitive.material,
    variants: primitive.variants,
    indices,
    positions: moved,
    bounds: boxOfVertices(moved, indices, IDENTITY),
    normals: primitive.normals && copied(primitive.normals, 3),
    tangents: primitive.tangents && copied(primitive.tangents, 4),
    colors: primitive.colors && copied(primitive.colors, 4),
    uvs: primitive.uvs.map((set) => copied(set, 2)),
  }
}

/** The parts that it does not touch are the same objects as before. */
export function mended(parts: readonly Part[], { faces, staying, lift }: Mend): Part[] {
  const changed = [...parts]
  for (const index of new Set(faces.map(({ part }) => part))) {
    const own = (all: readonly Faces[]): Faces[] => all.filter(({ part }) => part === index)
    const part = parts[index]
    const primitive = lift === null ? without(part.primitive, own(faces)) : lifted(part, own(faces), own(staying), lift)
    changed[index] = { ...part, source: primitive, primitive }
  }
  return changed
}
