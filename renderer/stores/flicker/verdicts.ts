import { proxy } from 'comlink'
import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { messageOf } from '@core/basics/errors'
import type { Place, Verdict } from '@core/flicker/place'
import { summarise } from '@core/flicker/summary'
import { viewingOf, type Target } from '@core/flicker/targets'
import { hiddenAtLevel } from '@core/scene/levels'
import type { Subject } from '../../analysis/judging'
import { useAnalyst } from '../model/analyst'
import { useModel } from '../model/model'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'
import { useTargets } from './targets'

/** It lets a new model's first frame through, and a drag of a what-if step finish. */
const SETTLE_MS = 200

/** What each target makes of the model. The ticked ones are judged at once, and the others while the table shows. */
export const useVerdicts = defineStore('verdicts', () => {
  const analyst = useAnalyst()
  const layout = useLayout()
  const model = useModel()
  const notices = useNotices()
  const targets = useTargets()
  /** By `keyOf`. */
  const known = shallowRef(new Map<string, Verdict>())
  const running = shallowRef<{ key: string; places: Place[] } | null>(null)
  const fraction = ref(0)
  const isStopped = ref(false)
  let lastId = 0

  const upAxis = computed(() => targets.circumstances.upAxis)
  /** What is judged is what is drawn, but a hull fights nothing even while it is shown. */
  const subject = computed((): Subject | null => {
    if (model.nodes.length === 0) return null
    const leftOut = hiddenAtLevel(model.levels, model.level).map((flag, node) => flag | model.hidden[node])
    return {
      id: ++lastId,
      leftOut,
      variant: model.variant,
      upAxis: upAxis.value,
      metresPerUnit: model.metresPerUnit ?? 1,
    }
  })

  const keyOf = (target: Target): string => JSON.stringify(viewingOf(target, targets.circumstances))
  const verdictOf = (target: Target): Verdict | undefined => known.value.get(keyOf(target))
  const waiting = computed(() => (subject.value ? targets.ticked.filter((target) => !verdictOf(target)) : []))
  const next = computed(() => {
    const others = layout.isOpen('flicker') ? targets.all : []
    const target = waiting.value[0] ?? others.find((each) => !verdictOf(each))
    return target && model.isAtEase && !isStopped.value ? keyOf(target) : null
  })

  /** The ticked targets, as far as they have got. */
  const judged = computed(() =>
    targets.ticked.map((target) => {
      const places = running.value?.key === keyOf(target) ? running.value.places : []
      return { target, verdict: verdictOf(target) ?? { places, dismissed: [], complete: false } }
    }),
  )
  const summary = computed(() => summarise(judged.value))
  const isDone = computed(() => waiting.value.length === 0)
  /** Null unless a ticked target is being judged, or is about to be. */
  const progress = computed(() =>
    isDone.value || isStopped.value ? null : 1 - (waiting.value.length - fraction.value) / targets.ticked.length,
  )

  async function judge(key: string, asked: Subject, isWanted: () => boolean): Promise<void> {
    const target = targets.all.find((each) => keyOf(each) === key)
    if (!target) return
    running.value = { key, places: [] }
    function report(done: number, places: Place[]): void {
      if (!isWanted()) return
      fraction.value = done
      if (places.length > 0) running.value = { key, places: [...(running.value?.places ?? []), ...places] }
    }
    try {
      const verdict = await analyst.worker.ask()?.judge(asked, viewingOf(target, targets.circumstances), proxy(report))
      if (verdict && isWanted()) known.value = new Map(known.value).set(key, verdict)
    } catch (error) {
      notices.fail(`The search for flicker failed. ${messageOf(error)}`)
      isStopped.value = true
    }
  }

  watch(
    subject,
    () => {
      known.value = new Map()
      running.value = null
      isStopped.value = false
    },
    { flush: 'sync' },
  )
  watch([subject, next], ([asked, key], _, onCleanup) => {
    fraction.value = 0
    if (!asked || !key) return
    let isWanted = true
    const timer = setTimeout(() => judge(key, asked, () => isWanted), known.value.size > 0 ? 0 : SETTLE_MS)
    onCleanup(() => {
      isWanted = false
      clearTimeout(timer)
      if (running.value && subject.value === asked) void analyst.worker.ask()?.cancelJudging()
    })
  })

  return { subject, judged, summary, progress, isDone, isStopped, verdictOf }
})
