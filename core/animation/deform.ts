// Morphs and skins on the CPU. The result is an ordinary primitive, so picking, bounds and the analyses need know nothing of it.
import { boxOfVertices } from '../math/box'
import { IDENTITY, type Mat4 } from '../math/mat4'
import type { Primitive } from '../scene/scene'
import { DualQuaternionBlender } from './dual-quaternions'
import { activeShapes, type WeightedShape } from './morphs'

function applyMorphs(
  base: Float32Array,
  shapes: readonly WeightedShape[],
  field: 'positions' | 'normals',
): Float32Array {
  const result = base.slice()
  for (const { shape, weight } of shapes) {
    const values = shape[field]
    if (values) for (let i = 0; i < result.length; i++) result[i] += weight * values[i]
  }
  return result
}

/** As engines do, and glTF prescribes: joints are taken not to shear. */
function transformDirectionInPlace(directions: Float32Array, at: number, m: Float64Array): void {
  const x = directions[at]
  const y = directions[at + 1]
  const z = directions[at + 2]
  for (let k = 0; k < 3; k++) directions[at + k] = m[k] * x + m[k + 3] * y + m[k + 6] * z
}

/** In place. */
function skinInPlace(
  { positions, normals, tangents, influences = [], dualShares }: Primitive,
  objectFromBind: readonly Mat4[],
): void {
  // Twelve numbers for each joint: its matrix's upper three rows, by columns.
  const joints = new Float64Array(objectFromBind.flatMap((joint) => joint.filter((_, i) => i % 4 < 3)))
  const blender = dualShares && new DualQuaternionBlender(objectFromBind, influences)
  const m = new Float64Array(12)
  for (let at = 0, first = 0; at < positions.length; at += 3, first += 4) {
    let total = 0
    m.fill(0)
    for (const { joints: numbers, weights } of influences) {
      for (let i = first; i < first + 4; i++) {
        if (!(weights[i] > 0)) continue
        for (let k = 0, from = numbers[i] * 12; k < 12; k++) m[k] += weights[i] * joints[from + k]
        total += weights[i]
      }
    }
    if (total === 0) continue
    if (dualShares?.[at / 3]) blender?.mixInto(m, at / 3, dualShares[at / 3], total)
    const x = positions[at]
    const y = positions[at + 1]
    const z = positions[at + 2]
    for (let k = 0; k < 3; k++) positions[at + k] = (m[k] * x + m[k + 3] * y + m[k + 6] * z + m[k + 9]) / total
    if (normals) transformDirectionInPlace(normals, at, m)
    if (tangents) transformDirectionInPlace(tangents, first, m)
  }
}

/** `objectFromBind` has a matrix for each joint, or is null without a skin. An undeformed primitive comes back itself. */
export function deform(
  primitive: Primitive,
  weights: readonly number[],
  objectFromBind: readonly Mat4[] | null,
): Primitive {
  const shapes = activeShapes(primitive.targets ?? [], weights)
  const isSkinned = objectFromBind !== null && Boolean(primitive.influences?.length)
  if (!isSkinned && shapes.length === 0) return primitive
  const moved = {
    ...primitive,
    positions: applyMorphs(primitive.positions, shapes, 'positions'),
    normals: primitive.normals && applyMorphs(primitive.normals, shapes, 'normals'),
    tangents: primitive.tangents?.slice() ?? null,
  }
  if (isSkinned) skinInPlace(moved, objectFromBind)
  return { ...moved, bounds: boxOfVertices(moved.positions, primitive.indices, IDENTITY) }
}
