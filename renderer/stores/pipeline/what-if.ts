import { defineStore } from 'pinia'
import { computed } from 'vue'
import { UP_VECTORS } from '@core/camera/view'
import { centre, isEmpty } from '@core/math/box'
import { column, invertAffine, transformPoint } from '@core/math/mat4'
import { tripleAt, ZERO, type Vec3 } from '@core/math/vec3'
import { createStep, stepProblem, type WhatIfEdits, type WhatIfStep } from '@core/pipeline/what-if'
import { extentOfParts, lineageOf } from '@core/scene/parts'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'
import { useUndo } from '../window/undo'
import { usePipeline } from './pipeline'
import { useTrace } from './trace'

/** Changes to one step that follow each other this closely, as in a drag, are undone together. */
const GESTURE_MS = 600

export const PIVOTS = {
  node: "The node's origin",
  centre: 'Its centre',
  point: 'The traced point',
  parent: "The parent's origin",
} as const

/** The stack of transforms on the node in focus. */
export const useWhatIf = defineStore('what-if', () => {
  const model = useModel()
  const pipeline = usePipeline()
  const trace = useTrace()
  const undo = useUndo()
  const view = useView()
  const steps = computed(() => (pipeline.node === null ? [] : (model.edits.get(pipeline.node) ?? [])))
  let lastId = 0
  let gesture = { name: '', time: 0 }

  function commit(edits: WhatIfEdits, name = '', announcement?: string): void {
    const before = model.edits
    const continues = name !== '' && name === gesture.name && performance.now() - gesture.time < GESTURE_MS
    gesture = { name, time: performance.now() }
    model.edits = edits
    if (continues) return
    function revert(): void {
      gesture.name = ''
      model.edits = before
    }
    undo.record({ announcement, endsWithModel: true, revert })
  }

  function setSteps(changed: readonly WhatIfStep[], name?: string): void {
    if (pipeline.node === null) return
    const edits = new Map(model.edits).set(pipeline.node, changed)
    if (changed.length === 0) edits.delete(pipeline.node)
    commit(edits, name)
  }

  /** Where that is now, in the parent's space. */
  function pivotAt(place: keyof typeof PIVOTS): Vec3 {
    const { node, ofNode } = pipeline
    const parentFromWorld = invertAffine(ofNode.worldFromParent)
    if (place === 'node') return column(ofNode.parentFromObject, 3)
    if (place === 'parent' || node === null || !parentFromWorld) return ZERO
    if (place === 'point') return transformPoint(parentFromWorld, tripleAt(trace.result.world, 0))
    const box = extentOfParts(model.parts.filter((part) => lineageOf(model.nodes, part.node).includes(node)))(
      parentFromWorld,
    )
    return isEmpty(box) ? ZERO : centre(box)
  }

  /** Returns the reason if the step cannot be. */
  function change(step: WhatIfStep, changes: Partial<WhatIfStep>): string | null {
    const changed = { ...step, ...changes } as WhatIfStep
    const problem = stepProblem(changed)
    if (!problem)
      setSteps(
        steps.value.map((each) => (each.id === step.id ? changed : each)),
        `${step.id} ${Object.keys(changes)}`,
      )
    return problem
  }

  return {
    steps,
    pivotAt,
    change,
    add: (kind: WhatIfStep['kind']): void =>
      setSteps([...steps.value, createStep(++lastId, kind, pivotAt('node'), UP_VECTORS[view.goal.upAxis])]),
    remove: (index: number): void => setSteps(steps.value.toSpliced(index, 1)),
    move: (from: number, to: number): void =>
      setSteps(steps.value.toSpliced(from, 1).toSpliced(to, 0, steps.value[from])),
    reset: (): void => setSteps([]),
    resetAll: (): void => commit(new Map(), '', 'The model is as in its file again.'),
  }
})
