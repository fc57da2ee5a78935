import type { Influences } from '@core/scene/scene'

export const MAX_INFLUENCES = 32

type AddInfluence = (vertex: number, joint: number, weight: number) => void

/** A skin's weights, from a list of them in any order. */
export class InfluenceTable {
  private readonly width: number
  private readonly joints: Uint16Array
  private readonly weights: Float32Array

  /** `list` is called twice. Of more than MOST_INFLUENCES on a vertex, the heaviest are kept. */
  constructor(vertexCount: number, warn: (text: string) => void, list: (add: AddInfluence) => void) {
    const counts = new Uint32Array(vertexCount)
    list((vertex, _, weight) => void (weight > 0 && counts[vertex]++))
    const most = counts.reduce((a, b) => Math.max(a, b), 1)
    if (most > MAX_INFLUENCES) warn(`Some vertices follow over ${MAX_INFLUENCES} bones. The lightest are left out.`)
    const width = (this.width = 4 * Math.ceil(Math.min(most, MAX_INFLUENCES) / 4))
    const joints = (this.joints = new Uint16Array(vertexCount * width))
    const weights = (this.weights = new Float32Array(vertexCount * width))
    list((vertex, joint, weight) => {
      if (!counts[vertex]) return
      let lightest = vertex * width
      for (let at = lightest + 1; at < (vertex + 1) * width; at++) if (weights[at] < weights[lightest]) lightest = at
      if (!(weight > weights[lightest])) return
      joints[lightest] = joint
      weights[lightest] = weight
    })
  }

  /** For the given vertices, in their order. */
  gatherInfluences(vertices: ArrayLike<number>): Influences[] {
    return Array.from({ length: this.width / 4 }, (_, set) => {
      const own = { joints: new Uint16Array(4 * vertices.length), weights: new Float32Array(4 * vertices.length) }
      for (let i = 0; i < own.joints.length; i++) {
        const from = vertices[i >> 2] * this.width + 4 * set + (i & 3)
        own.joints[i] = this.joints[from]
        own.weights[i] = this.weights[from] || 0
      }
      return own
    }).filter((own, set) => set === 0 || own.weights.some(Boolean))
  }
}
