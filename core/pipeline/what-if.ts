// What-if steps are transforms that the user lays over a node, to see their effect. They never change the file.
import { IDENTITY, multiply, scaling, translation, type Mat4 } from '../math/mat4'
import { quaternionAbout, rotationMatrix } from '../math/rotation'
import { length, scale, type Vec3 } from '../math/vec3'
import type { SceneNode } from '../scene/scene'

/** The kinds of shear. Each names the axis that moves, and then the axis that it moves in proportion to. */
export const SHEARS = ['xy', 'xz', 'yx', 'yz', 'zx', 'zy'] as const

/** One transform. It acts in the parent's space, after the node's own transform and the steps before it. */
export type WhatIfStep = { id: number } & (
  | { kind: 'translate'; offset: Vec3 }
  | { kind: 'rotate'; axis: Vec3; degrees: number; pivot: Vec3 }
  | { kind: 'scale'; factors: Vec3; pivot: Vec3 }
  | { kind: 'shear'; axes: (typeof SHEARS)[number]; amount: number; pivot: Vec3 }
)

/** The steps of each node that has any. */
export type WhatIfEdits = ReadonlyMap<number, readonly WhatIfStep[]>

/** Creates a step that changes nothing yet. A rotation starts out about `up`. */
export function createStep(id: number, kind: WhatIfStep['kind'], pivot: Vec3, up: Vec3): WhatIfStep {
  if (kind === 'translate') return { id, kind, offset: [0, 0, 0] }
  if (kind === 'rotate') return { id, kind, axis: up, degrees: 0, pivot }
  if (kind === 'scale') return { id, kind, factors: [1, 1, 1], pivot }
  return { id, kind, axes: 'xy', amount: 0, pivot }
}

/** Tells the user why a step is not valid, or returns null if it is. */
export const stepProblem = (step: WhatIfStep): string | null =>
  step.kind === 'rotate' && length(step.axis) === 0 ? 'The axis must not be zero.' : null

function matrixAboutOrigin(step: Exclude<WhatIfStep, { kind: 'translate' }>): Mat4 {
  if (step.kind === 'rotate') return rotationMatrix(quaternionAbout(step.axis, step.degrees))
  if (step.kind === 'scale') return scaling(step.factors)
  const [row, column] = [...step.axes].map((axis) => 'xyz'.indexOf(axis))
  return IDENTITY.with(column * 4 + row, step.amount)
}

/** Builds a step's matrix, which acts about the step's pivot. */
export const stepMatrix = (step: WhatIfStep): Mat4 =>
  step.kind === 'translate'
    ? translation(step.offset)
    : multiply(translation(step.pivot), multiply(matrixAboutOrigin(step), translation(scale(step.pivot, -1))))

/** Returns the nodes with their steps applied. A node without steps stays the same object. */
export function applyEdits(nodes: readonly SceneNode[], edits: WhatIfEdits): readonly SceneNode[] {
  if (edits.size === 0) return nodes
  return nodes.map((node, index) => {
    const steps = edits.get(index)
    return steps
      ? { ...node, parentFromNode: steps.reduce((m, step) => multiply(stepMatrix(step), m), node.parentFromNode) }
      : node
  })
}
