// A cure carried out on copies of the parts, to be looked at and judged. The model itself is never changed.
import { boxOfVertices } from '../math/box'
import { IDENTITY, invertAffine, normalMatrix, transformDirection } from '../math/mat4'
import { add, cross, normalize, scale, subtract, tripleAt, ZERO, type Vec3 } from '../math/vec3'
import type { Material } from '../scene/material'
import type { Part } from '../scene/parts'
import { elementCount, materialOf, vertexAtCorner, type Primitive } from '../scene/scene'
import { withAddedVertices, type NewVertex } from '../scene/vertices'
import type { Cure } from './cures'
import { cutAway } from './cut-away'
import type { PartFaces, Place } from './place'

type Shapes = Map<number, Primitive>

export interface Repair {
  /** The new geometry of some parts, by their indices. */
  primitiveByPart: Shapes
  /** A part whose material becomes one-sided. */
  culledPart: number | null
}

export type RepairablePlace = Pick<Place, 'layers' | 'kind' | 'minGap'>

const CORNERS: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

const cornersOf = (primitive: Primitive): Uint32Array =>
  new Uint32Array(3 * elementCount(primitive)).map((_, corner) => vertexAtCorner(primitive, corner))

const trianglesOf = (faces: readonly PartFaces[]): Set<number> =>
  new Set(faces.flatMap(({ triangles }) => [...triangles]))

function without(primitive: Primitive, faces: readonly PartFaces[]): Primitive {
  const gone = trianglesOf(faces)
  return withAddedVertices(
    primitive,
    cornersOf(primitive).filter((_, corner) => !gone.has(Math.floor(corner / 3))),
    [],
  )
}

/** As a modeller moves faces along their normals: the corners that they share with their neighbours go along. */
function lifted(part: Part, faces: readonly PartFaces[], staying: readonly PartFaces[], lift: number): Primitive {
  const { primitive, worldFromPositions } = part
  const indices = cornersOf(primitive)
  const pointAt = (corner: number): Vec3 => tripleAt(primitive.positions, vertexAtCorner(primitive, corner))
  const m = normalMatrix(worldFromPositions)
  const normalToWorld = [...m.slice(0, 3), 0, ...m.slice(3, 6), 0, ...m.slice(6, 9), 0]
  const ways = new Map<string, Vec3>()
  const xs = new Set<number>()
  for (const { side, triangles } of faces) {
    for (const triangle of triangles) {
      const [a, b, c] = [0, 1, 2].map((k) => pointAt(3 * triangle + k))
      const way = scale(normalize(transformDirection(normalToWorld, cross(subtract(b, a), subtract(c, a)))), side)
      for (const point of [a, b, c]) {
        ways.set(point.join(), add(ways.get(point.join()) ?? ZERO, way))
        xs.add(point[0])
      }
    }
  }

  const stays = trianglesOf(staying)
  const positionsFromWorld = invertAffine(worldFromPositions) ?? IDENTITY
  const vertexCount = primitive.positions.length / 3
  const added: (NewVertex & { to: Vec3 })[] = []
  indices.forEach((vertex, corner) => {
    const triangle = Math.floor(corner / 3)
    const way = xs.has(primitive.positions[3 * vertex]) && !stays.has(triangle) && ways.get(pointAt(corner).join())
    if (!way) return
    const to = add(pointAt(corner), transformDirection(positionsFromWorld, scale(normalize(way), lift)))
    indices[corner] = vertexCount + added.push({ triangle, shares: CORNERS[corner % 3], to }) - 1
  })
  const moved = withAddedVertices(primitive, indices, added)
  added.forEach(({ to }, i) => moved.positions.set(to, 3 * (vertexCount + i)))
  return { ...moved, bounds: boxOfVertices(moved.positions, indices, IDENTITY) }
}

function shapesOf(
  parts: readonly Part[],
  { layers, kind, minGap: leastGap }: RepairablePlace,
  { gap, removal }: Cure,
): Shapes {
  const [front, back] = layers.map(({ faces }) => faces)
  const on = (faces: readonly PartFaces[], index: number): PartFaces[] => faces.filter(({ part }) => part === index)
  const partsOf = (faces: readonly PartFaces[]): number[] => [...new Set(faces.map(({ part }) => part))]
  const each = (
    faces: readonly PartFaces[],
    change: (part: Part, own: PartFaces[], index: number) => Primitive,
  ): Shapes => new Map(partsOf(faces).map((index) => [index, change(parts[index], on(faces, index), index)]))

  if (gap !== undefined) {
    // What is wholly under the other is sunk, rather than lifting a whole wall off it.
    const sinks = layers[1].isCovered && !layers[0].isCovered
    const lift = (sinks ? -1 : 1) * (gap - leastGap)
    return each(sinks ? back : front, (part, own, index) => lifted(part, own, on(sinks ? front : back, index), lift))
  }
  if (!removal || 'culled' in removal) return new Map()
  if ('deleted' in removal) return each(layers[removal.deleted].faces, (part, own) => without(part.primitive, own))
  // With a gap, either surface may be the buried one here and there.
  const isLevel = kind === 'coplanar'
  const covers = partsOf(isLevel ? front : [...front, ...back]).map((index) => ({
    part: parts[index],
    triangles: isLevel ? trianglesOf(on(front, index)) : null,
  }))
  return each(isLevel ? back : [...front, ...back], (part, own) =>
    cutAway(
      part,
      own,
      isLevel || layers[0].part === layers[1].part ? covers : covers.filter((cover) => cover.part !== part),
      removal.reach,
    ),
  )
}

/** It changes nothing for a cure that is the camera's. */
export const createRepair = (parts: readonly Part[], place: RepairablePlace, cure: Cure): Repair => ({
  primitiveByPart: shapesOf(parts, place, cure),
  culledPart: cure.removal && 'culled' in cure.removal ? place.layers[cure.removal.culled].part : null,
})

/** The parts that it does not touch are the same objects as before. */
export const applyRepairToParts = (parts: readonly Part[], { primitiveByPart: shapes }: Repair): Part[] =>
  parts.map((part, index) => {
    const primitive = shapes.get(index)
    return primitive ? { ...part, source: primitive, primitive } : part
  })

export function applyRepairToMaterials(
  materials: readonly Material[],
  parts: readonly Part[],
  { culledPart }: Repair,
  variant: number | null,
): Material[] {
  const culled = culledPart === null ? -1 : materialOf(parts[culledPart].source, variant)
  return materials.map((material, index) => (index === culled ? { ...material, sides: 'single' } : material))
}
