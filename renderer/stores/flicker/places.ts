import { computed, watch } from 'vue'
import { closeUpView } from '@core/flicker/place-views'
import { isSameFault, type SummaryEntry } from '@core/flicker/summary'
import { diagonal } from '@core/math/box'
import type { MarkSet } from '../../gl/passes/marks'
import { defineDocumentStore } from '../document/document-store'
import { useToolOptions } from '../tools/tool-options'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useFocus } from './focus'

/**
 * The most area that is marked on the model, as a multiple of its diagonal squared. More than that is the same surface
 * marked over and over, which only slows drawing.
 */
const MAX_MARKED_AREA = 10

/** The list of places that flicker: which one is chosen, and their marks on the model. */
export const usePlaces = defineDocumentStore('places', (doc) => {
  const { state, model, flicker } = doc
  const focus = useFocus(doc)
  const layout = useLayout()
  const options = useToolOptions()
  const view = useView()

  const entries = computed(() => flicker.summary.entries)
  /** A search makes new objects for the same faults, so the choice is looked up again among the present entries. */
  const chosen = computed(() => {
    const place = state.chosenPlace
    if (!place) return null
    const exact = entries.value.find(({ sightings }) => sightings.some((sighting) => sighting.place === place))
    return exact ?? entries.value.find((entry) => isSameFault(entry.place, place)) ?? null
  })

  const modelSize = computed(() => (model.steadyBounds ? diagonal(model.steadyBounds) : 0))
  const marks = computed((): MarkSet | null => {
    const areWanted = options.showsFlickerMarks && layout.isOpen('flicker') && !focus.sighting
    if (!areWanted || entries.value.length === 0) return null
    let areaLeft = MAX_MARKED_AREA * modelSize.value ** 2
    const marked = entries.value.filter(({ place }, rank) => {
      areaLeft -= place.area
      return areaLeft > 0 || rank === 0
    })
    return { shown: marked.map(({ place }) => place.marks), chosen: chosen.value?.place.marks ?? null }
  })

  /** Chooses a place and glides to its close-up. Null chooses none. */
  function choose(entry: SummaryEntry | null): void {
    focus.end()
    state.chosenPlace = entry?.place ?? null
    if (entry) view.glideTo(closeUpView(entry.place, view.goal, view.userFovYDegrees))
  }

  /** Chooses the next or the previous place, going round at the ends of the list. */
  function step(direction: 1 | -1): void {
    const count = entries.value.length
    // With none chosen, a step forward reaches the first place, and a step back the last.
    const startIndex = direction === 1 ? -1 : 0
    const index = chosen.value ? entries.value.indexOf(chosen.value) : startIndex
    layout.openTab('flicker')
    if (count > 0) choose(entries.value[(index + direction + count) % count])
  }

  watch(chosen, (entry) => {
    if (!entry) focus.end()
  })

  return { entries, chosen, marks, choose, step }
})
