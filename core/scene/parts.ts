// Flattens a scene's nodes into parts, which are what is drawn, picked and analysed, and measures their bounds.
import { deform } from '../animation/deform'
import { createDeformer, type Deformer } from '../animation/deformer'
import {
  boxOfVertices,
  diagonal,
  distanceToBox,
  EMPTY_BOX,
  isEmpty,
  transformBox,
  union,
  type Box,
  type Extent,
} from '../math/box'
import { basisDeterminant, column, IDENTITY, invertAffine, multiply, translation, type Mat4 } from '../math/mat4'
import { length, type Vec3 } from '../math/vec3'
import { elementCount, type Mesh, type Primitive, type SceneNode, type SceneSummary, type Skin } from './scene'
import { hiddenInFile } from './tree'

/** One primitive as one node draws it. */
export interface Part {
  node: number
  name: string
  /** The primitive as it is in the file. */
  source: Primitive
  /** The primitive as it is posed. This is `source` itself unless a skin or a morph deforms it. */
  primitive: Primitive
  /** The pose of a deformed part while a clip plays. `primitive` is then computed only if it is read. */
  deformer?: Deformer
  worldFromObject: Mat4
  /** The matrix for the primitive's stored positions: `worldFromObject` with the primitive's origin folded in. */
  worldFromPositions: Mat4
}

/** Computes `worldFromNode` for each node. */
export function worldMatrices(nodes: readonly SceneNode[]): Mat4[] {
  const worldFromNode: Mat4[] = []
  for (const { parent, parentFromNode } of nodes) {
    worldFromNode.push(parent === null ? parentFromNode : multiply(worldFromNode[parent], parentFromNode))
  }
  return worldFromNode
}

/** Lists a node and its ancestors, the root last. */
export function lineageOf(nodes: readonly SceneNode[], node: number): number[] {
  const lineage: number[] = []
  for (let current: number | null = node; current !== null; current = nodes[current].parent) lineage.push(current)
  return lineage
}

/** All that decides where a scene's triangles are. */
export interface SceneGeometry {
  nodes: readonly SceneNode[]
  meshes: readonly Mesh[]
  skins?: readonly Skin[]
}

/** Tells whether a matrix only moves, rotates and scales uniformly, so that it neither mirrors nor stretches. */
function isSimilarity(m: Mat4): boolean {
  const sizes = [0, 1, 2].map((k) => length(column(m, k)))
  return basisDeterminant(m) > 0.999 * Math.max(...sizes) ** 3
}

/**
 * Chooses the object space to pose a skinned mesh in, and returns its `worldFromObject` and each joint's
 * `objectFromBind`. The joints alone place the mesh, so world space would do. The node's space is used where that gives
 * the same picture, because float32 positions stay more precise there.
 */
function skinSpace(skin: Skin, worldFromNode: readonly Mat4[], node: number): [Mat4, Mat4[]] {
  const worldFromMeshNode = worldFromNode[node]
  const needsWorldSpace = skin.ignoresNode && !isSimilarity(worldFromMeshNode)
  const objectFromWorld = skin.boundFromWorld ?? (needsWorldSpace ? null : invertAffine(worldFromMeshNode))
  const objectFromBind = skin.joints.map((joint, i) =>
    joint === null
      ? (skin.unjointed ?? IDENTITY)
      : multiply(objectFromWorld ?? IDENTITY, multiply(worldFromNode[joint], skin.jointFromBind[i])),
  )
  return [objectFromWorld ? worldFromMeshNode : IDENTITY, objectFromBind]
}

/**
 * Lists a scene's parts in the file's order, which is the order of drawing, with skins and morphs applied. With
 * `isInMotion`, a deformed part gets a `deformer` instead, and its vertices are posed only when they are first read.
 */
export function listParts({ nodes, meshes, skins = [] }: SceneGeometry, isInMotion = false): Part[] {
  const worldFromNode = worldMatrices(nodes)
  return nodes.flatMap(({ name, mesh, skin, weights = [] }, node) => {
    if (mesh === null) return []
    const [worldFromObject, objectFromBind] =
      skin === undefined ? [worldFromNode[node], null] : skinSpace(skins[skin], worldFromNode, node)
    return meshes[mesh].primitives.map((source) => {
      const worldFromPositions = source.origin.some(Boolean)
        ? multiply(worldFromObject, translation(source.origin))
        : worldFromObject
      const deformer = isInMotion && createDeformer(source, weights, objectFromBind)
      if (!deformer) {
        return {
          node,
          name,
          source,
          primitive: deform(source, weights, objectFromBind),
          worldFromObject,
          worldFromPositions,
        }
      }
      let primitive: Primitive | undefined
      return {
        node,
        name,
        source,
        deformer,
        worldFromObject,
        worldFromPositions,
        get primitive() {
          primitive ??= deform(source, weights, objectFromBind)
          return primitive
        },
      }
    })
  })
}

const savedPartsCache = new WeakMap<SceneGeometry, Part[]>()

/** Lists the parts of a scene as it was read. The result is cached for each scene. */
export function savedParts(scene: SceneGeometry): Part[] {
  const parts = savedPartsCache.get(scene) ?? listParts(scene)
  savedPartsCache.set(scene, parts)
  return parts
}

/** Leaves out the parts whose nodes the file hides. */
export function withoutHiddenParts(parts: readonly Part[], nodes: readonly SceneNode[]): Part[] {
  const hidden = hiddenInFile(nodes)
  return parts.filter(({ node }) => !hidden[node])
}

/** Returns the box of a part's posed positions, without making a part in motion compute them. */
export const localBounds = (part: Part): Box => (part.deformer ?? part.primitive).bounds

/** Returns a world-space box that contains a part, though not tightly if the part is rotated. */
export const looseBounds = (part: Part): Box => transformBox(part.worldFromPositions, localBounds(part))

/** How much more a box's distance from the point counts against it than its size does. */
const DISTANCE_PENALTY = 1e3

/** Returns the index of the smallest part whose box contains a point, or else of a part that is near the point. */
export function findTightestPart(parts: readonly Part[], point: Vec3): number {
  const scores = parts.map(looseBounds).map((box) => diagonal(box) + DISTANCE_PENALTY * distanceToBox(box, point))
  return scores.reduce((best, score, index) => (score < scores[best] ? index : best), 0)
}

/** Computes a part's tight world-space box. Only a matrix that tilts the axes needs a pass over the vertices. */
function exactBounds(part: Part): Box {
  const m = part.worldFromPositions
  const nonZerosIn = (row: number): number => Number(m[row] !== 0) + Number(m[row + 4] !== 0) + Number(m[row + 8] !== 0)
  const isAxisAligned = [0, 1, 2].every((row) => nonZerosIn(row) <= 1)
  if (isAxisAligned && m.every(Number.isFinite)) return looseBounds(part)
  return boxOfVertices(part.primitive.positions, part.primitive.indices, m)
}

/** Counts the parts' triangles, lines and points, and computes their exact bounds. */
export function summariseParts(parts: readonly Part[]): SceneSummary {
  const counts = { triangles: 0, points: 0, lines: 0 }
  let bounds = EMPTY_BOX
  for (const part of parts) {
    counts[part.primitive.mode] += elementCount(part.primitive)
    bounds = union(bounds, exactBounds(part))
  }
  return { ...counts, bounds: isEmpty(bounds) ? null : bounds }
}

/** With more elements than this, a pass over every vertex would be felt, so the parts' boxes are used instead. */
const MAX_EXACT_ELEMENTS = 300_000

/** Returns the parts as an Extent, for framing them. It is exact for a small model at rest. */
export function extentOfParts(parts: readonly Part[]): Extent {
  const isSmall = parts.reduce((sum, part) => sum + elementCount(part.source), 0) <= MAX_EXACT_ELEMENTS
  return (resultFromWorld) =>
    parts.reduce((box, part) => {
      const resultFromPositions = multiply(resultFromWorld, part.worldFromPositions)
      const partBox =
        isSmall && !part.deformer
          ? boxOfVertices(part.primitive.positions, part.primitive.indices, resultFromPositions)
          : transformBox(resultFromPositions, localBounds(part))
      return isEmpty(partBox) ? box : union(box, partBox)
    }, EMPTY_BOX)
}
