// A pose that has not been applied yet. It is enough for a GPU to draw, and its box is found without visiting a vertex.
import { boxOfVertices, diagonal, EMPTY_BOX, isEmpty, padBox, transformBox, union, type Box } from '../math/box'
import { IDENTITY, type Mat4 } from '../math/mat4'
import { add } from '../math/vec3'
import type { MorphShape, Primitive } from '../scene/scene'
import { activeShapes, type WeightedShape } from './morphs'

export interface Deformer {
  shapes: readonly WeightedShape[]
  /** A matrix for each joint. Null without a skin. */
  objectFromBind: readonly Mat4[] | null
  /** It holds the posed vertices, though not tightly. */
  bounds: Box
}

/** Dual quaternions swing a vertex round a joint, and so a little beyond where its joints would each put it. */
const DUAL_QUATERNION_PADDING = 0.15

const jointBoundsCache = new WeakMap<Primitive, Map<number, Box>>()
const shapeBoundsCache = new WeakMap<MorphShape, Box>()

/** Of the vertices that each joint moves. Those that none moves are under −1. */
function boundsByJoint({ positions, influences = [] }: Primitive): Map<number, Box> {
  const vertices: number[][] = [[]]
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    let isMoved = false
    for (const { joints, weights } of influences)
      for (let i = 4 * vertex; i < 4 * vertex + 4; i++) {
        if (weights[i] > 0) (vertices[joints[i] + 1] ??= []).push(vertex)
        isMoved ||= weights[i] > 0
      }
    if (!isMoved) vertices[0].push(vertex)
  }
  return new Map(vertices.flatMap((own, slot) => [[slot - 1, boxOfVertices(positions, own, IDENTITY)] as const]))
}

/** How far the shapes together can move a vertex, each way. */
function morphOffsetBounds(shapes: readonly WeightedShape[]): Box {
  const reach = { min: [0, 0, 0] as [number, number, number], max: [0, 0, 0] as [number, number, number] }
  for (const { shape, weight } of shapes) {
    const box = shapeBoundsCache.get(shape) ?? boxOfVertices(shape.positions ?? [0, 0, 0], null, IDENTITY)
    shapeBoundsCache.set(shape, box)
    for (let k = 0; k < 3 && !isEmpty(box); k++) {
      reach.min[k] += Math.min(weight * box.min[k], weight * box.max[k])
      reach.max[k] += Math.max(weight * box.min[k], weight * box.max[k])
    }
  }
  return reach
}

/** Null where the primitive stays as it is. */
export function createDeformer(
  primitive: Primitive,
  weights: readonly number[],
  joints: readonly Mat4[] | null,
): Deformer | null {
  const shapes = activeShapes(primitive.targets ?? [], weights)
  const objectFromBind = primitive.influences?.length ? joints : null
  if (!objectFromBind && shapes.length === 0) return null
  const reach = morphOffsetBounds(shapes)
  const morphed = ({ min, max }: Box): Box => ({ min: add(min, reach.min), max: add(max, reach.max) })
  if (!objectFromBind) return { shapes, objectFromBind, bounds: morphed(primitive.bounds) }
  const boxes = jointBoundsCache.get(primitive) ?? boundsByJoint(primitive)
  jointBoundsCache.set(primitive, boxes)
  let bounds = EMPTY_BOX
  for (const [joint, box] of boxes)
    bounds = union(bounds, transformBox(objectFromBind[joint] ?? IDENTITY, morphed(box)))
  return {
    shapes,
    objectFromBind,
    bounds: primitive.dualShares ? padBox(bounds, DUAL_QUATERNION_PADDING * diagonal(bounds)) : bounds,
  }
}
