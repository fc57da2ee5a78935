import { defineStore } from 'pinia'
import { computed, ref, watch } from 'vue'
import { avoidFarClipping, avoidNearClipping } from '@core/camera/avoid-clipping'
import type { View } from '@core/camera/view'
import { matchesEngine, withEngine } from '@core/depth/engines'
import type { Target } from '@core/flicker/targets'
import type { Box } from '@core/math/box'
import { formatLength } from '@core/text/numbers'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'
import { useNotices } from '../window/notices'
import { useSettings } from '../window/settings'
import { useTargets } from './targets'

const TOPIC = 'engine'

/** The engine that the viewport draws as. It lasts until the user changes the depth set-up or the planes by hand. */
export const useEngine = defineStore('engine', () => {
  const model = useModel()
  const notices = useNotices()
  const targets = useTargets()
  const view = useView()
  const id = ref<string | null>(null)
  const chosen = computed(() => targets.all.find((target) => target.id === id.value) ?? null)

  /** The view that `show` will make for a model that is not open yet. */
  function foresee(wanted: View, bounds: Box | null, metresPerUnit: number | null): View {
    return chosen.value
      ? avoidFarClipping(avoidNearClipping(withEngine(wanted, chosen.value, metresPerUnit), bounds), bounds)
      : wanted
  }

  /** Shows a view with the engine's planes, and the model between them. */
  function show(wanted: View): void {
    const engine = chosen.value
    if (!engine) return view.set(wanted)
    const asEngine = avoidNearClipping(withEngine(wanted, engine, model.metresPerUnit), model.bounds)
    const whole = avoidFarClipping(asEngine, model.bounds)
    view.set(view.borrowing(whole, wanted))
    if (whole !== asEngine) {
      const far = formatLength(engine.farMetres, 1)
      notices.inform(
        `${engine.name}’s far plane, at ${far}, would cut the model, so it is automatic. Is the model’s unit right?`,
        TOPIC,
      )
    }
  }

  /** Null goes back to automatic planes. */
  function choose(next: string | null): void {
    const { goal } = view
    id.value = next
    if (next === null) view.set({ ...goal, lens: { ...goal.lens, near: 'auto', far: 'auto' } })
  }

  /** Chooses an engine together with a view that suits it as it is. */
  function visit(target: Target, wanted: View): void {
    id.value = target.id
    notices.dismiss(TOPIC)
    view.set(view.borrowing(withEngine(wanted, target, model.metresPerUnit)))
  }

  watch([chosen, () => model.metresPerUnit], () => chosen.value && show(view.withOwnLens(view.goal)), { flush: 'sync' })
  watch(chosen, (engine) => (view.keepsClear = engine !== null), { flush: 'sync' })
  watch(
    () => view.goal,
    (now, before) => {
      if (!chosen.value || matchesEngine(now, chosen.value, model.metresPerUnit)) return
      if (now.lens.projection === before.lens.projection || now.depth !== before.depth) id.value = null
      else show(now)
    },
  )
  useSettings().keep('engine', id)

  return { id, chosen, choose, foresee, show, visit }
})
