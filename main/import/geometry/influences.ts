// Converts skin weights from a list of (vertex, joint, weight) into the sets of four for each vertex that a Scene
// holds.
import type { Influences } from '@core/scene/scene'

/** The most joints that can move one vertex. */
export const MAX_INFLUENCES = 32

type AddInfluence = (vertex: number, joint: number, weight: number) => void

/** A skin's joints and weights, with the same number of slots for every vertex. */
export class InfluenceTable {
  /** A multiple of four. Unused slots have a weight of zero. */
  private readonly slotsPerVertex: number
  private readonly joints: Uint16Array
  private readonly weights: Float32Array

  /**
   * `forEachInfluence` must call `add` for every influence, in any order. It is run twice: to count, and then to fill.
   * If a vertex has more than MAX_INFLUENCES, the heaviest are kept.
   */
  constructor(vertexCount: number, warn: (text: string) => void, forEachInfluence: (add: AddInfluence) => void) {
    const counts = new Uint32Array(vertexCount)
    forEachInfluence((vertex, _, weight) => {
      if (weight > 0) counts[vertex]++
    })
    const maxCount = counts.reduce((a, b) => Math.max(a, b), 1)
    if (maxCount > MAX_INFLUENCES) warn(`Some vertices follow over ${MAX_INFLUENCES} bones. The lightest are left out.`)

    const slotsPerVertex = 4 * Math.ceil(Math.min(maxCount, MAX_INFLUENCES) / 4)
    const joints = new Uint16Array(vertexCount * slotsPerVertex)
    const weights = new Float32Array(vertexCount * slotsPerVertex)
    forEachInfluence((vertex, joint, weight) => {
      if (!counts[vertex]) return
      const firstSlot = vertex * slotsPerVertex
      let lightest = firstSlot
      for (let slot = firstSlot + 1; slot < firstSlot + slotsPerVertex; slot++) {
        if (weights[slot] < weights[lightest]) lightest = slot
      }
      if (weight > weights[lightest]) {
        joints[lightest] = joint
        weights[lightest] = weight
      }
    })
    this.slotsPerVertex = slotsPerVertex
    this.joints = joints
    this.weights = weights
  }

  /**
   * Returns the influences of the given vertices, in their order. Sets after the first are dropped if they are empty.
   */
  gatherInfluences(vertices: ArrayLike<number>): Influences[] {
    const sets = Array.from({ length: this.slotsPerVertex / 4 }, (_, set) => {
      const joints = new Uint16Array(4 * vertices.length)
      const weights = new Float32Array(4 * vertices.length)
      for (let i = 0; i < joints.length; i++) {
        const slot = vertices[i >> 2] * this.slotsPerVertex + 4 * set + (i & 3)
        joints[i] = this.joints[slot]
        weights[i] = this.weights[slot] || 0
      }
      return { joints, weights }
    })
    return sets.filter(({ weights }, set) => set === 0 || weights.some(Boolean))
  }
}
