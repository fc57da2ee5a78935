import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import { messageOf } from '@core/basics/errors'
import { withEngine } from '@core/depth/engines'
import { curedTarget, type Cure } from '@core/flicker/cures'
import type { Mend } from '@core/flicker/mend'
import { outcomeOf, type Outcome, type Sighting } from '@core/flicker/summary'
import { viewingOf } from '@core/flicker/targets'
import { witnessView } from '@core/flicker/views'
import { inWorstOrder, withMend } from '../../gl/restage'
import { useCompare } from '../depth/compare'
import { useAnalyst } from '../model/analyst'
import { useModel } from '../model/model'
import { useGraphics } from '../viewport/graphics'
import { useView } from '../viewport/view'
import { useNotices } from '../window/notices'
import { useUndo } from '../window/undo'
import { useEngine } from './engine'
import { useTargets } from './targets'
import { useVerdicts } from './verdicts'

/** A look at one place from its witness, and a cure tried on it there. The model itself is never changed. */
export const useVisit = defineStore('visit', () => {
  const analyst = useAnalyst()
  const compare = useCompare()
  const engine = useEngine()
  const graphics = useGraphics()
  const model = useModel()
  const notices = useNotices()
  const targets = useTargets()
  const undo = useUndo()
  const verdicts = useVerdicts()
  const view = useView()
  const sighting = shallowRef<Sighting | null>(null)
  const tried = shallowRef<Cure | null>(null)
  const mend = shallowRef<Mend | null>(null)
  /** Null while the model with the cure is being judged. */
  const outcome = shallowRef<Outcome | null>(null)
  let lastId = 0

  /** The model as it is drawn, and as it is drawn with the cure. */
  const before = computed(() => {
    const behind = sighting.value?.place.layers[1].faces.map(({ part }) => part)
    return model.posed && behind ? inWorstOrder(model.posed, new Set(behind)) : model.posed
  })
  const geometry = computed(() => mend.value && graphics.renderer?.createGeometry())
  const after = computed(() =>
    before.value && mend.value && geometry.value ? withMend(before.value, mend.value, geometry.value) : null,
  )
  watch(geometry, (_, old) => old?.dispose())

  function endTry(): void {
    if (tried.value) compare.turn(false)
    tried.value = null
  }

  function end(): void {
    endTry()
    sighting.value = null
  }

  function see(wanted: Sighting): void {
    const viewBefore = view.withOwnLens(view.goal)
    const engineBefore = engine.id
    const sightingBefore = sighting.value
    endTry()
    engine.visit(wanted.target, witnessView(wanted.place, view.goal))
    sighting.value = wanted
    if (sightingBefore) return
    function revert(): void {
      end()
      engine.id = engineBefore
      engine.show(viewBefore)
    }
    undo.record({ endsWithModel: true, revert })
  }

  /** Before on the left of a wipe, and after on its right. */
  function tryCure(wanted: Sighting, cure: Cure): void {
    see(wanted)
    compare.attempt(withEngine(view.goal, curedTarget(wanted.target, cure, targets.circumstances), model.metresPerUnit))
    compare.wipe = 0.5
    tried.value = { ...cure }
    undo.record({ endsWithModel: true, revert: endTry })
  }

  async function judgeAgain(cure: Cure, { place }: Sighting): Promise<Outcome | null> {
    const { circumstances, ticked } = targets
    const subject = verdicts.subject && { ...verdicts.subject, id: ++lastId }
    const { layers, kind, leastGap } = place
    const made = await analyst.worker.ask()?.mend({ layers, kind, leastGap }, cure, model.variant)
    if (!made || tried.value !== cure) return null
    mend.value = made
    const judged = []
    for (const target of ticked) {
      const viewing = viewingOf(curedTarget(target, cure, circumstances), circumstances)
      const verdict = subject && (await analyst.worker.ask()?.judgeCured(subject, viewing))
      if (!verdict || tried.value !== cure) return null
      judged.push({ target, verdict })
    }
    return outcomeOf(place, cure, judged)
  }

  watch(tried, () => (mend.value = outcome.value = null), { flush: 'sync' })
  watch(tried, async (now) => {
    if (!now || !sighting.value) return
    const result = await judgeAgain(now, sighting.value).catch((error) =>
      notices.fail(`The cure could not be judged. ${messageOf(error)}`),
    )
    if (tried.value === now) outcome.value = result ?? null
  })
  watch([() => verdicts.subject, () => targets.ticked, () => targets.circumstances], end, { flush: 'sync' })
  watch([() => compare.camera === null, () => engine.id], ([isOff, id]) => {
    if (id !== sighting.value?.target.id) end()
    else if (isOff) tried.value = null
  })

  return { sighting, tried, outcome, before, after, see, tryCure, endTry, end }
})
