import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import { messageOf } from '@core/basics/errors'
import { withEngine } from '@core/depth/engines'
import { applyCureToTarget, type Cure } from '@core/flicker/cures'
import { witnessView } from '@core/flicker/place-views'
import type { Repair } from '@core/flicker/repair'
import { assessCure, type CureOutcome, type Sighting } from '@core/flicker/summary'
import { viewingOf } from '@core/flicker/targets'
import { withRepair, withWorstCaseOrder } from '../../gl/cure-preview'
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
  const mend = shallowRef<Repair | null>(null)
  /** Null while the model with the cure is being judged. */
  const outcome = shallowRef<CureOutcome | null>(null)
  let lastId = 0

  /** The model as it is drawn, and as it is drawn with the cure. */
  const before = computed(() => {
    const behind = sighting.value?.place.layers[1].faces.map(({ part }) => part)
    return model.posed && behind ? withWorstCaseOrder(model.posed, new Set(behind)) : model.posed
  })
  const geometry = computed(() => mend.value && graphics.renderer?.createGeometry())
  const after = computed(() =>
    before.value && mend.value && geometry.value ? withRepair(before.value, mend.value, geometry.value) : null,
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
    compare.attempt(
      withEngine(view.goal, applyCureToTarget(wanted.target, cure, targets.circumstances), model.metresPerUnit),
    )
    compare.wipe = 0.5
    tried.value = { ...cure }
    undo.record({ endsWithModel: true, revert: endTry })
  }

  async function judgeAgain(cure: Cure, { place }: Sighting): Promise<CureOutcome | null> {
    const { circumstances, ticked } = targets
    const subject = verdicts.subject && { ...verdicts.subject, id: ++lastId }
    const { layers, kind, minGap: leastGap } = place
    const made = await analyst.worker.ask()?.mend({ layers, kind, minGap: leastGap }, cure, model.variant)
    if (!made || tried.value !== cure) return null
    mend.value = made
    const judged = []
    for (const target of ticked) {
      const viewing = viewingOf(applyCureToTarget(target, cure, circumstances), circumstances)
      const verdict = subject && (await analyst.worker.ask()?.judgeCured(subject, viewing))
      if (!verdict || tried.value !== cure) return null
      judged.push({ target, verdict })
    }
    return assessCure(place, cure, judged)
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
