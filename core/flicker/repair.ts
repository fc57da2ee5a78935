// Carries out a cure on copies of the parts, so that it can be previewed and judged. The model itself is never changed.
// Faces are moved along their normals, deleted, or cut away where others cover them (cut-away.ts).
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

type PrimitiveByPart = Map<number, Primitive>

/** The changes that a cure makes to a model. */
export interface Repair {
  /** The new geometry of the parts that change, by their indices. */
  primitiveByPart: PrimitiveByPart
  /** A part whose material becomes single-sided. */
  culledPart: number | null
}

/** As much of a place as is needed to repair it. */
export type RepairablePlace = Pick<Place, 'layers' | 'kind' | 'minGap'>

/** The barycentric weights of each corner of a triangle. */
const CORNER_WEIGHTS: Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]

/** A new index array for a primitive, whether or not it has one. */
const copyIndices = (primitive: Primitive): Uint32Array =>
  new Uint32Array(3 * elementCount(primitive)).map((_, corner) => vertexAtCorner(primitive, corner))

const cornerPosition = (primitive: Primitive, corner: number): Vec3 =>
  tripleAt(primitive.positions, vertexAtCorner(primitive, corner))

const trianglesOf = (faces: readonly PartFaces[]): Set<number> =>
  new Set(faces.flatMap(({ triangles }) => [...triangles]))

const partsOf = (faces: readonly PartFaces[]): number[] => [...new Set(faces.map(({ part }) => part))]

const facesOnPart = (faces: readonly PartFaces[], index: number): PartFaces[] =>
  faces.filter(({ part }) => part === index)

function deleteFaces(primitive: Primitive, faces: readonly PartFaces[]): Primitive {
  const deleted = trianglesOf(faces)
  const indices = copyIndices(primitive).filter((_, corner) => !deleted.has(Math.floor(corner / 3)))
  return withAddedVertices(primitive, indices, [])
}

/**
 * Sums the world-space normals of some faces, on the side that is seen, at each position of their corners. Returns a
 * look-up of that sum by a vertex of the part, which gives undefined where none of the faces has a corner.
 */
function sumNormalsByPosition(part: Part, faces: readonly PartFaces[]): (vertex: number) => Vec3 | undefined {
  const { primitive, worldFromPositions } = part
  const m = normalMatrix(worldFromPositions)
  const worldFromNormal = [...m.slice(0, 3), 0, ...m.slice(3, 6), 0, ...m.slice(6, 9), 0]
  const sumByPosition = new Map<string, Vec3>()
  // Most vertices of a large part are ruled out by their x alone, which spares making a key for each.
  const xCoordinates = new Set<number>()
  for (const { side, triangles } of faces) {
    for (const triangle of triangles) {
      const [a, b, c] = [0, 1, 2].map((k) => cornerPosition(primitive, 3 * triangle + k))
      const normal = normalize(transformDirection(worldFromNormal, cross(subtract(b, a), subtract(c, a))))
      for (const position of [a, b, c]) {
        const key = position.join()
        sumByPosition.set(key, add(sumByPosition.get(key) ?? ZERO, scale(normal, side)))
        xCoordinates.add(position[0])
      }
    }
  }
  const { positions } = primitive
  return (vertex) =>
    xCoordinates.has(positions[3 * vertex]) ? sumByPosition.get(tripleAt(positions, vertex).join()) : undefined
}

/**
 * Moves faces along their normals by `offset`, in world space, as a modeller would: the corners that they share with
 * their neighbours go along, except those of `fixedFaces`. Each corner that moves gets a new vertex.
 */
function moveFaces(
  part: Part,
  faces: readonly PartFaces[],
  fixedFaces: readonly PartFaces[],
  offset: number,
): Primitive {
  const { primitive, worldFromPositions } = part
  const normalSumAt = sumNormalsByPosition(part, faces)
  const fixedTriangles = trianglesOf(fixedFaces)
  const positionsFromWorld = invertAffine(worldFromPositions) ?? IDENTITY
  const vertexCount = primitive.positions.length / 3
  const indices = copyIndices(primitive)
  const added: (NewVertex & { position: Vec3 })[] = []
  indices.forEach((vertex, corner) => {
    const triangle = Math.floor(corner / 3)
    const normalSum = normalSumAt(vertex)
    if (!normalSum || fixedTriangles.has(triangle)) return
    const move = transformDirection(positionsFromWorld, scale(normalize(normalSum), offset))
    const position = add(tripleAt(primitive.positions, vertex), move)
    indices[corner] = vertexCount + added.length
    added.push({ triangle, shares: CORNER_WEIGHTS[corner % 3], position })
  })
  const moved = withAddedVertices(primitive, indices, added)
  added.forEach(({ position }, i) => moved.positions.set(position, 3 * (vertexCount + i)))
  return { ...moved, bounds: boxOfVertices(moved.positions, indices, IDENTITY) }
}

/** Makes a new primitive for each part among `faces`. `edit` is given the part's index, and its share of the faces. */
function editEachPart(
  faces: readonly PartFaces[],
  edit: (index: number, partFaces: PartFaces[]) => Primitive,
): PrimitiveByPart {
  return new Map(partsOf(faces).map((index) => [index, edit(index, facesOnPart(faces, index))]))
}

function openGap(
  parts: readonly Part[],
  { layers: [front, back], minGap }: RepairablePlace,
  gap: number,
): PrimitiveByPart {
  // A back layer that is wholly under the front one is sunk, rather than lifting a whole wall off it.
  const sinksBack = back.isCovered && !front.isCovered
  const [moving, fixed] = sinksBack ? [back, front] : [front, back]
  const offset = (sinksBack ? -1 : 1) * (gap - minGap)
  return editEachPart(moving.faces, (index, faces) =>
    moveFaces(parts[index], faces, facesOnPart(fixed.faces, index), offset),
  )
}

/** Cuts away what lies up to `reach` under the other layer. */
function cutHiddenFaces(parts: readonly Part[], { layers, kind }: RepairablePlace, reach: number): PrimitiveByPart {
  const [front, back] = layers
  if (kind === 'coplanar') {
    const covers = partsOf(front.faces).map((index) => ({
      part: parts[index],
      triangles: trianglesOf(facesOnPart(front.faces, index)),
    }))
    return editEachPart(back.faces, (index, faces) => cutAway(parts[index], faces, covers, reach))
  }
  // With a gap, either surface may be the buried one here and there, so each is cut by whatever is in front of it.
  const allFaces = [...front.faces, ...back.faces]
  const allCovers = partsOf(allFaces).map((index) => ({ part: parts[index], triangles: null }))
  return editEachPart(allFaces, (index, faces) => {
    const part = parts[index]
    const covers = front.part === back.part ? allCovers : allCovers.filter((cover) => cover.part !== part)
    return cutAway(part, faces, covers, reach)
  })
}

function repairGeometry(parts: readonly Part[], place: RepairablePlace, { gap, removal }: Cure): PrimitiveByPart {
  if (gap !== undefined) return openGap(parts, place, gap)
  if (!removal || 'culled' in removal) return new Map()
  if ('reach' in removal) return cutHiddenFaces(parts, place, removal.reach)
  return editEachPart(place.layers[removal.deleted].faces, (index, faces) => deleteFaces(parts[index].primitive, faces))
}

/** Works out the changes that a cure makes to the parts. There are none for a cure that changes the camera. */
export const createRepair = (parts: readonly Part[], place: RepairablePlace, cure: Cure): Repair => ({
  primitiveByPart: repairGeometry(parts, place, cure),
  culledPart: cure.removal && 'culled' in cure.removal ? place.layers[cure.removal.culled].part : null,
})

/** Returns the parts with a repair's geometry. Those that it does not touch are the same objects as before. */
export const applyRepairToParts = (parts: readonly Part[], { primitiveByPart }: Repair): Part[] =>
  parts.map((part, index) => {
    const primitive = primitiveByPart.get(index)
    return primitive ? { ...part, source: primitive, primitive } : part
  })

/** Returns the materials with a repair's backface culling, for the material variant that is in use. */
export function applyRepairToMaterials(
  materials: readonly Material[],
  parts: readonly Part[],
  { culledPart }: Repair,
  variant: number | null,
): Material[] {
  const culledMaterial = culledPart === null ? -1 : materialOf(parts[culledPart].source, variant)
  return materials.map((material, index) => (index === culledMaterial ? { ...material, sides: 'single' } : material))
}
