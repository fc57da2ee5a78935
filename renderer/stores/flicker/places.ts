import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import type { Place } from '@core/flicker/place'
import { closeUpView } from '@core/flicker/place-views'
import { isSameFault, type SummaryEntry } from '@core/flicker/summary'
import { diagonal } from '@core/math/box'
import type { MarkSet } from '../../gl/passes/marks'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useVerdicts } from './verdicts'
import { useVisit } from './visit'

/** In squares of the model's diagonal. More area than this is the same place marked over and over, which only slows drawing. */
const MAX_MARKED = 10

/** The list of places: which one is chosen, and their marks. */
export const usePlaces = defineStore('places', () => {
  const layout = useLayout()
  const model = useModel()
  const verdicts = useVerdicts()
  const view = useView()
  const visit = useVisit()
  const picked = shallowRef<Place | null>(null)
  const marksAreOn = ref(true)

  const listed = computed(() => verdicts.summary.entries)
  const size = computed(() => (model.steadyBounds ? diagonal(model.steadyBounds) : 0))
  /** It stays chosen while further targets are judged, or the same ones again. */
  const chosen = computed(() => {
    const place = picked.value
    if (!place) return null
    const exact = listed.value.find(({ sightings }) => sightings.some((each) => each.place === place))
    return exact ?? listed.value.find((each) => isSameFault(each.place, place)) ?? null
  })

  const marks = computed((): MarkSet | null => {
    if (!marksAreOn.value || !layout.isOpen('flicker') || visit.sighting || listed.value.length === 0) return null
    let room = MAX_MARKED * size.value ** 2
    const shown = listed.value.filter(({ place }, rank) => (room -= place.area) > 0 || rank === 0)
    return { shown: shown.map(({ place }) => place.marks), chosen: chosen.value?.place.marks ?? null }
  })

  function choose(entry: SummaryEntry | null): void {
    visit.end()
    picked.value = entry?.place ?? null
    if (entry) view.glideTo(closeUpView(entry.place, view.goal, view.ownFovYDegrees))
  }

  /** Goes round the list. */
  function step(by: 1 | -1): void {
    const { length } = listed.value
    const at = chosen.value ? listed.value.indexOf(chosen.value) : Math.min(0, -by)
    layout.openTab('flicker')
    if (length > 0) choose(listed.value[(at + by + length) % length])
  }

  watch(
    () => model.openings,
    () => (picked.value = null),
    { flush: 'sync' },
  )
  watch(chosen, (entry) => entry || visit.end())

  return { listed, chosen, marksAreOn, marks, choose, step }
})
