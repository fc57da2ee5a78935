import { computed, onWatcherCleanup, shallowRef, watch } from 'vue'
import { withEngine } from '@core/depth/engines'
import { applyCureToTarget, type Cure } from '@core/flicker/cures'
import type { Place } from '@core/flicker/place'
import { witnessView } from '@core/flicker/place-views'
import type { Repair } from '@core/flicker/repair'
import { assessCure, type CureOutcome, type Sighting } from '@core/flicker/summary'
import { viewingOf } from '@core/flicker/targets'
import { abortable, childController, whenAborted } from '../../abort'
import { createSearchInput } from '../../analysis/search-input'
import { withRepair, withWorstCaseOrder } from '../../gl/cure-preview'
import type { GeometryStore } from '../../gl/geometry'
import { useCompare } from '../depth/compare'
import { defineDocumentStore } from '../document/document-store'
import { useGraphics } from '../viewport/graphics'
import { useView } from '../viewport/view'
import { useUndo } from '../window/undo'
import { useEngine } from './engine'
import { useTargets } from './targets'

/**
 * One place in focus: it is shown from its witness, as its target draws it, and a cure can be previewed there. The
 * model itself is never changed. Focusing and previewing can each be undone, for as long as they last.
 */
export const useFocus = defineDocumentStore('focus', (doc) => {
  const { state, model, gpu, worker, flicker } = doc
  const compare = useCompare()
  const engine = useEngine()
  const graphics = useGraphics()
  const targets = useTargets()
  const undo = useUndo()
  const view = useView()
  const sighting = shallowRef<Sighting | null>(null)
  const previewedCure = shallowRef<Cure | null>(null)
  /** What that cure changes in the model, once the worker has worked it out. */
  const repair = shallowRef<Repair | null>(null)
  /** The buffers of the geometry that the repair makes. */
  const repairGeometry = shallowRef<GeometryStore | null>(null)
  /** Null until the model has been judged again with the cure. */
  const outcome = shallowRef<CureOutcome | null>(null)
  let focusing: AbortController | null = null
  let previewing: AbortController | null = null

  /** The model as the viewport draws it. In focus, its parts come in the order that shows the flicker most. */
  const modelBefore = computed(() => {
    const partsBehind = sighting.value?.place.layers[1].faces.map(({ part }) => part)
    return gpu.model && partsBehind ? withWorstCaseOrder(gpu.model, new Set(partsBehind)) : gpu.model
  })
  const modelAfter = computed(() => {
    if (!modelBefore.value || !repair.value || !repairGeometry.value) return null
    return withRepair(modelBefore.value, repair.value, repairGeometry.value)
  })

  function endPreview(): void {
    previewing?.abort()
  }

  function end(): void {
    focusing?.abort()
  }

  /** Starts a focus, whose undo step brings back the present view and engine. */
  function begin(): AbortController {
    const controller = childController(doc.signal)
    const previousView = view.withUserFov(view.goal)
    const previousEngineId = engine.id
    function revert(): void {
      end()
      engine.id = previousEngineId
      engine.show(previousView)
    }
    undo.record({ revert, signal: controller.signal })
    whenAborted(controller.signal, () => {
      endPreview()
      sighting.value = null
      focusing = null
    })
    return controller
  }

  function show(next: Sighting): void {
    endPreview()
    focusing ??= begin()
    engine.showWitnessView(next.target, witnessView(next.place, view.goal))
    sighting.value = next
  }

  async function judgeWithCure(place: Place, cure: Cure, signal: AbortSignal): Promise<void> {
    const { circumstances } = flicker
    if (!flicker.input) return
    const input = createSearchInput(flicker.input)
    const { layers, kind, minGap } = place
    repair.value = await abortable(worker.call('previewRepair', { layers, kind, minGap }, cure, state.variant), signal)
    const verdicts = []
    for (const target of targets.ticked) {
      const viewing = viewingOf(applyCureToTarget(target, cure, circumstances), circumstances)
      const verdict = await abortable(worker.call('findFlickerAfterRepair', input, viewing), signal)
      if (!verdict) return
      verdicts.push({ target, verdict })
    }
    outcome.value = assessCure(place, cure, verdicts)
  }

  /** Shows the place without the cure on the left of a wipe and with it on the right, and judges the model again. */
  function previewCure(next: Sighting, cure: Cure): void {
    show(next)
    previewing = childController(doc.signal)
    const { signal } = previewing
    const curedTarget = applyCureToTarget(next.target, cure, flicker.circumstances)
    compare.trySet(withEngine(view.goal, curedTarget, model.metresPerUnit))
    compare.wipe = 0.5
    previewedCure.value = cure
    undo.record({ revert: endPreview, signal })
    whenAborted(signal, () => {
      compare.turn(false)
      previewedCure.value = null
      repair.value = null
      outcome.value = null
    })
    doc.runInBackground('The cure could not be judged.', () => judgeWithCure(next.place, cure, signal))
  }

  watch(
    [repair, () => graphics.renderer],
    ([currentRepair, renderer]) => {
      const geometry = currentRepair && renderer ? renderer.createGeometry() : null
      repairGeometry.value = geometry
      onWatcherCleanup(() => geometry?.dispose())
    },
    { flush: 'sync' },
  )
  // A place is true only of the model, the targets and the range that it was found with.
  watch([() => flicker.input, () => targets.ticked, () => flicker.circumstances], end, { flush: 'sync' })
  // The user may also leave through the controls of the engine or of the wipe.
  watch([() => engine.id, () => compare.camera !== null], ([engineId, isWipeOn]) => {
    if (engineId !== sighting.value?.target.id) end()
    else if (!isWipeOn) endPreview()
  })

  return { sighting, previewedCure, outcome, modelBefore, modelAfter, show, previewCure, endPreview, end }
})
