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
  /** As it is in the file, and as it is posed. They are one unless it is deformed. */
  source: Primitive
  primitive: Primitive
  /** Of a part in motion, whose `primitive` is worked out only if it is read. */
  deformer?: Deformer
  worldFromObject: Mat4
  /** For the primitive's stored positions: `worldFromObject` with the primitive's origin folded in. */
  worldFromPositions: Mat4
}

export function worldMatrices(nodes: readonly SceneNode[]): Mat4[] {
  const worldFromNode: Mat4[] = []
  for (const { parent, parentFromNode } of nodes) {
    worldFromNode.push(parent === null ? parentFromNode : multiply(worldFromNode[parent], parentFromNode))
  }
  return worldFromNode
}

/** A node and its ancestors, the root last. */
export function lineageOf(nodes: readonly SceneNode[], node: number): number[] {
  const lineage: number[] = []
  for (let at: number | null = node; at !== null; at = nodes[at].parent) lineage.push(at)
  return lineage
}

/** All that decides where a scene's triangles are. */
export interface SceneGeometry {
  nodes: readonly SceneNode[]
  meshes: readonly Mesh[]
  skins?: readonly Skin[]
}

/** It neither mirrors nor stretches. */
function isSimilarity(m: Mat4): boolean {
  const sizes = [0, 1, 2].map((k) => length(column(m, k)))
  return basisDeterminant(m) > 0.999 * Math.max(...sizes) ** 3
}

/** A skinned mesh is placed by its joints alone. It is posed in its node's space, if that changes nothing, to stay precise. */
function skinSpace(skin: Skin, worldFromNode: readonly Mat4[], node: number): [Mat4, Mat4[]] {
  const own = worldFromNode[node]
  const undone = skin.boundFromWorld ?? (skin.ignoresNode && !isSimilarity(own) ? null : invertAffine(own))
  const objectFromBind = skin.joints.map((joint, i) =>
    joint === null
      ? (skin.unjointed ?? IDENTITY)
      : multiply(undone ?? IDENTITY, multiply(worldFromNode[joint], skin.jointFromBind[i])),
  )
  return [undone ? own : IDENTITY, objectFromBind]
}

/** In the file's order, which is the order of drawing. Skins and morphs are applied. */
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
      if (!deformer)
        return {
          node,
          name,
          source,
          primitive: deform(source, weights, objectFromBind),
          worldFromObject,
          worldFromPositions,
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
          return (primitive ??= deform(source, weights, objectFromBind))
        },
      }
    })
  })
}

const savedPartsCache = new WeakMap<SceneGeometry, Part[]>()

/** The same, worked out once for a scene as it was read. */
export function savedParts(scene: SceneGeometry): Part[] {
  const parts = savedPartsCache.get(scene) ?? listParts(scene)
  savedPartsCache.set(scene, parts)
  return parts
}

export function withoutHiddenParts(parts: readonly Part[], nodes: readonly SceneNode[]): Part[] {
  const hidden = hiddenInFile(nodes)
  return parts.filter(({ node }) => !hidden[node])
}

/** Of its posed positions. It does not make a part in motion work them out. */
export const localBounds = (part: Part): Box => (part.deformer ?? part.primitive).bounds

/** Holds the part, though not tightly if it is rotated. */
export const looseBounds = (part: Part): Box => transformBox(part.worldFromPositions, localBounds(part))

/** The index of the smallest part whose box holds a point, or else of one that is near it. */
export function findTightestPart(parts: readonly Part[], point: Vec3): number {
  const scores = parts.map(looseBounds).map((box) => diagonal(box) + 1e3 * distanceToBox(box, point))
  return scores.reduce((best, score, index) => (score < scores[best] ? index : best), 0)
}

function exactBounds(part: Part): Box {
  const m = part.worldFromPositions
  const keepsAxes = [0, 1, 2].every((row) => +(m[row] !== 0) + +(m[row + 4] !== 0) + +(m[row + 8] !== 0) <= 1)
  return keepsAxes && m.every(Number.isFinite)
    ? looseBounds(part)
    : boxOfVertices(part.primitive.positions, part.primitive.indices, m)
}

export function summariseParts(parts: readonly Part[]): SceneSummary {
  const counts = { triangles: 0, points: 0, lines: 0 }
  let bounds = EMPTY_BOX
  for (const part of parts) {
    counts[part.primitive.mode] += elementCount(part.primitive)
    bounds = union(bounds, exactBounds(part))
  }
  return { ...counts, bounds: isEmpty(bounds) ? null : bounds }
}

/** Beyond this many elements, going over every vertex would be felt, and the parts' boxes stand in for them. */
const MAX_EXACT_ELEMENTS = 300_000

export function extentOfParts(parts: readonly Part[]): Extent {
  const isSmall = parts.reduce((sum, part) => sum + elementCount(part.source), 0) <= MAX_EXACT_ELEMENTS
  return (m) =>
    parts.reduce((box, part) => {
      const moved = multiply(m, part.worldFromPositions)
      const own =
        isSmall && !part.deformer
          ? boxOfVertices(part.primitive.positions, part.primitive.indices, moved)
          : transformBox(moved, localBounds(part))
      return isEmpty(own) ? box : union(box, own)
    }, EMPTY_BOX)
}
