// Describes a pose without applying it. That is enough for the GPU to draw with, and the bounds of each new pose come
// from cached boxes, without visiting a vertex.
import { boxOfVertices, diagonal, EMPTY_BOX, isEmpty, padBox, transformBox, union, type Box } from '../math/box'
import { IDENTITY, type Mat4 } from '../math/mat4'
import { add } from '../math/vec3'
import type { MorphShape, Primitive } from '../scene/scene'
import { activeShapes, type WeightedShape } from './morphs'

/** The morph shapes and joint matrices that pose one primitive. */
export interface Deformer {
  shapes: readonly WeightedShape[]
  /** A matrix for each joint, or null without a skin. */
  objectFromBind: readonly Mat4[] | null
  /** A box that contains the posed vertices, though not tightly. */
  bounds: Box
}

/**
 * Dual quaternions swing a vertex round a joint, a little beyond where its joints would each put it. The bounds are
 * padded for that by this share of their diagonal.
 */
const DUAL_QUATERNION_PADDING = 0.15

const jointBoundsCache = new WeakMap<Primitive, Map<number, Box>>()
const shapeBoundsCache = new WeakMap<MorphShape, Box>()

/** Maps each joint to the bounds of the vertices that it moves. Vertices that no joint moves are under the key −1. */
function boundsByJoint({ positions, influences = [] }: Primitive): Map<number, Box> {
  // Slot 0 lists the vertices without a joint, and slot j + 1 those of joint j.
  const verticesBySlot: number[][] = [[]]
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    let hasJoint = false
    for (const { joints, weights } of influences) {
      for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
        if (!(weights[i] > 0)) continue
        const slot = joints[i] + 1
        verticesBySlot[slot] ??= []
        verticesBySlot[slot].push(vertex)
        hasJoint = true
      }
    }
    if (!hasJoint) verticesBySlot[0].push(vertex)
  }
  const bounds = new Map<number, Box>()
  // `forEach` skips the empty slots of joints that move nothing.
  verticesBySlot.forEach((vertices, slot) => bounds.set(slot - 1, boxOfVertices(positions, vertices, IDENTITY)))
  return bounds
}

/** Bounds the offset that the weighted shapes together can add to any vertex. */
function morphOffsetBounds(shapes: readonly WeightedShape[]): Box {
  const min: [number, number, number] = [0, 0, 0]
  const max: [number, number, number] = [0, 0, 0]
  for (const { shape, weight } of shapes) {
    const box = shapeBoundsCache.get(shape) ?? boxOfVertices(shape.positions ?? [0, 0, 0], null, IDENTITY)
    shapeBoundsCache.set(shape, box)
    if (isEmpty(box)) continue
    for (let k = 0; k < 3; k++) {
      min[k] += Math.min(weight * box.min[k], weight * box.max[k])
      max[k] += Math.max(weight * box.min[k], weight * box.max[k])
    }
  }
  return { min, max }
}

/**
 * Describes how morph weights and joint matrices pose a primitive. Returns null if they leave it unchanged. A skinned
 * vertex is a blend of where each of its joints would put it, so the box round all the joints' moved boxes contains it.
 */
export function createDeformer(
  primitive: Primitive,
  weights: readonly number[],
  jointMatrices: readonly Mat4[] | null,
): Deformer | null {
  const shapes = activeShapes(primitive.targets ?? [], weights)
  const objectFromBind = primitive.influences?.length ? jointMatrices : null
  if (!objectFromBind && shapes.length === 0) return null
  const offsets = morphOffsetBounds(shapes)
  const growByMorphs = ({ min, max }: Box): Box => ({ min: add(min, offsets.min), max: add(max, offsets.max) })
  if (!objectFromBind) return { shapes, objectFromBind, bounds: growByMorphs(primitive.bounds) }
  const jointBounds = jointBoundsCache.get(primitive) ?? boundsByJoint(primitive)
  jointBoundsCache.set(primitive, jointBounds)
  let bounds = EMPTY_BOX
  for (const [joint, box] of jointBounds) {
    bounds = union(bounds, transformBox(objectFromBind[joint] ?? IDENTITY, growByMorphs(box)))
  }
  return {
    shapes,
    objectFromBind,
    bounds: primitive.dualShares ? padBox(bounds, DUAL_QUATERNION_PADDING * diagonal(bounds)) : bounds,
  }
}
