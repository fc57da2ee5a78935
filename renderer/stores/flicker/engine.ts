import { defineStore } from 'pinia'
import { computed, ref, watch } from 'vue'
import type { View } from '@core/camera/view'
import type { ViewOptions } from '@core/camera/view-options'
import { matchesEngine, withEngine } from '@core/depth/engines'
import type { Target } from '@core/flicker/targets'
import type { Box } from '@core/math/box'
import { frameForEngine } from '@core/policy/drawing'
import { formatLength } from '@core/text/numbers'
import { useDocument } from '../document/document-store'
import { forEachDocument } from '../document/documents'
import { useView } from '../viewport/view'
import { useNotices } from '../window/notices'
import { useSettings } from '../window/settings'
import { useTargets } from './targets'

const TOPIC = 'engine'

/** The engine that the viewport draws as. It lasts until the user changes the depth set-up or the planes by hand. */
export const useEngine = defineStore('engine', () => {
  const doc = useDocument()
  const notices = useNotices()
  const targets = useTargets()
  const view = useView()
  const id = ref<string | null>(null)
  const chosen = computed(() => targets.all.find((target) => target.id === id.value) ?? null)

  /** The view that `show` would make of `wanted`, for a model that is not open yet. */
  function fitToModel(wanted: View, bounds: Box | null, metresPerUnit: number | null): View {
    return chosen.value ? frameForEngine(withEngine(wanted, chosen.value, metresPerUnit), bounds).view : wanted
  }

  /** Shows a view with the engine's depth set-up and planes, moved so that the model lies between those planes. */
  function show(wanted: View): void {
    const engine = chosen.value
    notices.dismiss(TOPIC)
    if (!engine) return view.set(wanted)
    const framed = frameForEngine(withEngine(wanted, engine, doc.model.metresPerUnit), doc.model.bounds)
    view.markFovTemporary(framed.view, wanted)
    view.set(framed.view)
    if (!framed.hasDroppedFarPlane) return
    const far = formatLength(engine.farMetres, 1)
    notices.inform(
      `${engine.name}’s far plane, at ${far}, would cut the model, so it is automatic. Is the model’s unit right?`,
      { topic: TOPIC, signal: doc.signal },
    )
  }

  /** Applies the engine to the present view again. Its planes are in metres, so a change of unit needs this. */
  function refit(): void {
    if (chosen.value) show(view.withUserFov(view.goal))
  }

  /** Shows a new model's first view. `flags` are those of the command line that opened it, if one did. */
  function showFirstView(firstView: View, flags: ViewOptions): void {
    const { near, far, format, range, reversed } = flags
    // Flags that describe the depth buffer win over any engine.
    if ([near, far, format, range, reversed].some((flag) => flag !== undefined)) id.value = null
    else if (flags.engine) id.value = flags.engine
    if (!flags.eye || !chosen.value) return show(firstView)
    // An eye that the user has placed is never moved.
    notices.dismiss(TOPIC)
    view.set(withEngine(firstView, chosen.value, doc.model.metresPerUnit))
  }

  /** Chooses an engine, together with a witness's view that already suits its planes. */
  function showWitnessView(target: Target, witnessView: View): void {
    id.value = target.id
    notices.dismiss(TOPIC)
    view.markFovTemporary(witnessView)
    view.set(withEngine(witnessView, target, doc.model.metresPerUnit))
  }

  /** Null goes back to automatic planes. */
  function choose(engineId: string | null): void {
    const { goal } = view
    id.value = engineId
    if (engineId === null) view.set({ ...goal, lens: { ...goal.lens, near: 'auto', far: 'auto' } })
  }

  watch(
    chosen,
    (engine) => {
      view.avoidsClipping = engine !== null
      refit()
    },
    { flush: 'sync' },
  )
  forEachDocument(({ model }) => watch(() => model.metresPerUnit, refit, { flush: 'sync' }))
  // A switch between perspective and ortho keeps the engine. Any other change that departs from it ends it.
  watch(
    () => view.goal,
    (goal, previous) => {
      if (!chosen.value || matchesEngine(goal, chosen.value, doc.model.metresPerUnit)) return
      const isProjectionSwitch = goal.lens.projection !== previous.lens.projection && goal.depth === previous.depth
      if (isProjectionSwitch) show(goal)
      else id.value = null
    },
  )
  useSettings().persist('engine', id)

  return { id, chosen, choose, fitToModel, show, refit, showFirstView, showWitnessView }
})
