import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { resolveCamera } from '@core/camera/camera'
import { dolly, lookAt } from '@core/camera/navigate'
import { depthSpan } from '@core/camera/planes'
import { DEFAULT_VIEW, tanHalfFov, type View } from '@core/camera/view'
import { ENGINE_IDS, REVERSED_FLOAT, withEngine } from '@core/depth/engines'
import { longestStep } from '@core/depth/steps'
import { diagonal } from '@core/math/box'
import { formatLength } from '@core/text/numbers'
import { judge, mappingUpTo, usualDistance, verdictOf } from '@core/zfight/judge'
import { subjectOf } from '@core/zfight/lookout'
import type { Overlap } from '@core/zfight/overlap'
import type { MarkSet } from '../gl/marks'
import { useAnalyst } from './analyst'
import { useLayout } from './layout'
import { useModel } from './model'
import { useOverlaps } from './overlaps'
import { useUndo } from './undo'
import { useView } from './view'

/** In squares of the model's diagonal. More area than this is the same place marked over and over, which only slows drawing. */
const MOST_MARKED = 10

/** The model's overlaps as the present depth set-up judges them, and what the user does about them. */
export const useFlicker = defineStore('flicker', () => {
  const [analyst, layout, model, overlaps] = [useAnalyst(), useLayout(), useModel(), useOverlaps()]
  const [undo, view] = [useUndo(), useView()]
  /** The farthest that the model will be seen from, where the user has said. */
  const typedDistance = ref<number | null>(null)
  const chosen = shallowRef<Overlap | null>(null)
  const marksAreOn = ref(true)

  const all = computed(() => overlaps.result?.overlaps ?? [])
  /** It reaches at least as far as the camera is now, so that the list never leaves out what flickers on screen. */
  const distance = computed(() => {
    if (typedDistance.value !== null || !model.bounds) return typedDistance.value ?? 0
    const { mapping } = view.camera
    return Math.max(
      usualDistance(mapping, model.bounds),
      Math.min(mapping.far, depthSpan(view.current, model.bounds).far),
    )
  })
  const mapping = computed(() => mappingUpTo(view.camera, distance.value))
  const step = computed(() => longestStep(mapping.value, distance.value))
  const findings = computed(() => judge(all.value, mapping.value, distance.value))

  const verdicts = computed(() =>
    ENGINE_IDS.map((id) => {
      const { mapping } = resolveCamera(withEngine(DEFAULT_VIEW, id, model.metresPerUnit), null, view.size)
      const limit = typedDistance.value ?? (model.bounds ? usualDistance(mapping, model.bounds) : 0)
      return { id, ...verdictOf(overlaps.result ?? { overlaps: [], searchedGap: 0 }, mapping, limit) }
    }),
  )

  const marks = computed<MarkSet | null>(() => {
    if (!marksAreOn.value || !layout.isOpen('flicker')) return null
    let room = MOST_MARKED * (model.bounds ? diagonal(model.bounds) : 0) ** 2
    const shown = findings.value
      .filter(({ overlap }) => overlap.parts.every((part) => !model.hidden[model.parts[part]?.node]))
      .filter(({ area }, rank) => (room -= area) > 0 || rank === 0)
      .map(({ overlap }) => overlap)
    if (!chosen.value && shown.length === 0) return null
    return { all: all.value, shown, chosen: chosen.value, widestGap: step.value }
  })

  async function flyTo(overlap: Overlap): Promise<void> {
    chosen.value = overlap
    const { lens } = view.goal
    const { target, height } = subjectOf(overlap)
    const lookout = await analyst.worker.ask()?.lookout(overlap.spot, height / 2 / tanHalfFov(lens))
    if (!lookout || chosen.value !== overlap) return
    const reach = Math.max(lookout.distance, lens.near === 'auto' ? 0 : 1.5 * lens.near)
    view.glideTo(lookAt(view.goal, target, lookout.direction, reach))
  }

  /** `restore` takes back only what was changed, so that moving the camera meanwhile is not undone too. */
  function change(announcement: string, changed: View, restore: (before: View) => unknown): void {
    const before = view.goal
    view.set(changed)
    undo.record({ announcement, endsWithModel: true, revert: () => restore(before) })
  }

  function raiseNear(near: number): void {
    const { goal } = view
    const text = `The near plane is now at ${formatLength(near, model.metresPerUnit)}.`
    change(text, { ...goal, lens: { ...goal.lens, near } }, ({ lens }) => view.setLens({ near: lens.near }))
  }

  function useReversedFloat(): void {
    change('Depth is now reversed D32F.', { ...view.goal, depth: REVERSED_FLOAT }, ({ depth }) => view.setDepth(depth))
  }

  function seeFrom(farOff: number): void {
    const text = `Looking from ${formatLength(farOff, model.metresPerUnit)}, through a long lens and without the marks.`
    const hadMarks = marksAreOn.value
    marksAreOn.value = false
    change(text, dolly(view.goal, farOff), ({ pose, lens }) => {
      view.setLens({ fovYDegrees: lens.fovYDegrees })
      view.setPose(pose)
      marksAreOn.value = hadMarks
    })
  }

  watch(all, () => (chosen.value = null), { flush: 'sync' })
  watch(
    () => model.openings,
    () => (typedDistance.value = null),
  )

  return {
    typedDistance,
    chosen,
    marksAreOn,
    distance,
    mapping,
    step,
    findings,
    verdicts,
    marks,
    flyTo,
    raiseNear,
    useReversedFloat,
    seeFrom,
  }
})
