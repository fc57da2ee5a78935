import { computed } from 'vue'
import type { SectionSettings } from '@core/document/state'
import { centre, corners, EMPTY_BOX } from '@core/math/box'
import { clamp } from '@core/math/scalar'
import { addScaled, dot, scale, ZERO, type Vec3 } from '@core/math/vec3'
import { useWorkerResult } from '../../document/worker-result'
import type { Section } from '../../gl/passes/silhouettes'
import { defineDocumentStore } from '../document/document-store'
import { useView } from '../viewport/view'
import { useToolOptions } from './tool-options'

const AXES: Record<'x' | 'y' | 'z', Vec3> = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] }

/** The section tool: a plane that cuts the model open. Its settings are the `section` of the document's state. */
export const useSection = defineDocumentStore('section', (doc) => {
  const { state, model, worker } = doc
  const options = useToolOptions()
  const view = useView()
  const isOn = computed(() => state.section !== null)

  // Which parts are closed does not depend on the pose, so the worker is asked once.
  const closedParts = useWorkerResult(doc, () => (isOn.value ? () => worker.call('findClosedParts') : null))
  const modelCentre = computed(() => (model.steadyBounds ? centre(model.steadyBounds) : ZERO))
  /** The positions between which the plane meets the model's box. */
  const range = computed(() => {
    const direction = state.section?.direction ?? AXES.x
    const positions = corners(model.steadyBounds ?? EMPTY_BOX).map((corner) => dot(corner, direction))
    return { min: Math.min(...positions), max: Math.max(...positions) }
  })
  /** The plane as the renderer takes it. */
  const cut = computed<Section | null>(() => {
    if (!state.section || !model.steadyBounds) return null
    const { direction, position, isFlipped } = state.section
    return {
      point: addScaled(modelCentre.value, direction, position - dot(modelCentre.value, direction)),
      normal: scale(direction, isFlipped ? -1 : 1),
      capped: options.capsSection ? closedParts.value : null,
    }
  })

  /**
   * Cuts through the model's middle, and opens the side towards the camera. The plane stays put if the camera moves.
   */
  function setAxis(axis: SectionSettings['axis']): void {
    const towardsEye = scale(view.camera.basis.forward, -1)
    const direction = axis === 'view' ? towardsEye : AXES[axis]
    const position = dot(modelCentre.value, direction)
    state.section = { axis, direction, position, isFlipped: dot(direction, towardsEye) < 0 }
  }

  /** Turns the section on, across the axis that the camera looks along most nearly, or turns it off. */
  function turn(on: boolean): void {
    const alignments = view.camera.basis.forward.map(Math.abs)
    const nearestAxis = (['x', 'y', 'z'] as const)[alignments.indexOf(Math.max(...alignments))]
    if (on && model.steadyBounds) setAxis(nearestAxis)
    else state.section = null
  }

  function moveTo(position: number): void {
    state.section &&= { ...state.section, position: clamp(position, range.value.min, range.value.max) }
  }

  function flip(): void {
    state.section &&= { ...state.section, isFlipped: !state.section.isFlipped }
  }

  return {
    isOn,
    range,
    cut,
    hasNoSolid: computed(() => closedParts.value?.includes(1) === false),
    turn,
    setAxis,
    moveTo,
    flip,
  }
})
