import { computed } from 'vue'
import { UP_VECTORS } from '@core/camera/view'
import { centre, isEmpty } from '@core/math/box'
import { column, invertAffine, transformPoint } from '@core/math/mat4'
import { tripleAt, ZERO, type Vec3 } from '@core/math/vec3'
import { createStep, stepProblem, type WhatIfEdits, type WhatIfStep } from '@core/pipeline/what-if'
import { extentOfParts, lineageOf } from '@core/scene/parts'
import { defineDocumentStore } from '../document/document-store'
import { useView } from '../viewport/view'
import { useUndo } from '../window/undo'
import { usePipeline } from './pipeline'
import { useTrace } from './trace'

/** Changes to one field of one step that follow each other this closely, as in a drag, are undone together. */
const GESTURE_MS = 600

/** The points that a step can turn or scale about, with their labels. */
export const PIVOTS = {
  node: "The node's origin",
  centre: 'Its centre',
  point: 'The traced point',
  parent: "The parent's origin",
} as const

/** Ids are unique across documents, since steps are carried over a reload. */
let lastStepId = 0

/** The stack of what-if transforms on the node in focus. Each change is one of the document's undo steps. */
export const useWhatIf = defineDocumentStore('what-if', (doc) => {
  const { state, model } = doc
  const pipeline = usePipeline(doc)
  const trace = useTrace(doc)
  const undo = useUndo()
  const view = useView()
  const steps = computed(() => (pipeline.node === null ? [] : (state.edits.get(pipeline.node) ?? [])))
  let lastGesture: { key: string; time: number } | null = null

  /** Changes with the same `gestureKey` share one undo step if they come close together. */
  function commit(
    edits: WhatIfEdits,
    { gestureKey, announcement }: { gestureKey?: string; announcement?: string },
  ): void {
    const previousEdits = state.edits
    const now = performance.now()
    const continuesGesture =
      lastGesture !== null && lastGesture.key === gestureKey && now - lastGesture.time < GESTURE_MS
    lastGesture = gestureKey ? { key: gestureKey, time: now } : null
    state.edits = edits
    if (continuesGesture) return
    function revert(): void {
      lastGesture = null
      state.edits = previousEdits
    }
    undo.record({ announcement, revert, signal: doc.signal })
  }

  function setSteps(newSteps: readonly WhatIfStep[], gestureKey?: string): void {
    if (pipeline.node === null) return
    const edits = new Map(state.edits)
    if (newSteps.length > 0) edits.set(pipeline.node, newSteps)
    else edits.delete(pipeline.node)
    commit(edits, { gestureKey })
  }

  /** Where one of the pivots is now, in the space of the node's parent. */
  function findPivot(pivot: keyof typeof PIVOTS): Vec3 {
    const { node, ofNode } = pipeline
    const parentFromWorld = invertAffine(ofNode.worldFromParent)
    if (pivot === 'node') return column(ofNode.parentFromObject, 3)
    if (pivot === 'parent' || node === null || !parentFromWorld) return ZERO
    if (pivot === 'point') return transformPoint(parentFromWorld, tripleAt(trace.result.world, 0))
    const partsBelow = model.parts.filter((part) => lineageOf(model.nodes, part.node).includes(node))
    const box = extentOfParts(partsBelow)(parentFromWorld)
    return isEmpty(box) ? ZERO : centre(box)
  }

  function add(kind: WhatIfStep['kind']): void {
    lastStepId += 1
    setSteps([...steps.value, createStep(lastStepId, kind, findPivot('node'), UP_VECTORS[view.goal.upAxis])])
  }

  /** Changes fields of a step. If the result is no valid step, this changes nothing and returns the reason. */
  function change(step: WhatIfStep, changes: Partial<WhatIfStep>): string | null {
    const changed = { ...step, ...changes } as WhatIfStep
    const problem = stepProblem(changed)
    if (problem) return problem
    const newSteps = steps.value.map((other) => (other.id === step.id ? changed : other))
    setSteps(newSteps, `${step.id} ${Object.keys(changes)}`)
    return null
  }

  return {
    steps,
    findPivot,
    add,
    change,
    remove: (index: number): void => setSteps(steps.value.toSpliced(index, 1)),
    move: (from: number, to: number): void =>
      setSteps(steps.value.toSpliced(from, 1).toSpliced(to, 0, steps.value[from])),
    reset: (): void => setSteps([]),
    resetAll: (): void => commit(new Map(), { announcement: 'The model is as in its file again.' }),
  }
})
