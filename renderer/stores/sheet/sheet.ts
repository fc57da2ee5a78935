import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { renderSheetReport } from '@core/report/sheet-report'
import { NO_BUDGETS, type ChosenTargets } from '@core/review/review'
import { describeSheet, sortTiles, tileNames, type ReviewTile, type TileOrder } from '@core/review/sheet'
import { formatOfName } from '@core/scene/formats'
import { bridge } from '../../bridge'
import { reviewListedModel } from '../../review/review-listed-model'
import { useTargets } from '../flicker/targets'
import { useLight } from '../light/light'
import { useModel } from '../model/model'
import { useGraphics } from '../viewport/graphics'
import { useLayout } from '../window/layout'
import { useSettings } from '../window/settings'
import { useModelList } from './model-list'

export interface SheetTile extends ReviewTile {
  /** A Blender project is slow to convert, so it waits until the user has opened it. */
  isPutOff: boolean
}

/** The contact sheet of the dropped models. It is filled in only while it shows, or its report is due. */
export const useSheet = defineStore('sheet', () => {
  const graphics = useGraphics()
  const layout = useLayout()
  const light = useLight()
  const list = useModelList()
  const model = useModel()
  const targets = useTargets()
  const tiles = shallowRef<SheetTile[]>([])
  const order = ref<TileOrder>('name')
  const budgets = shallowRef(NO_BUDGETS)
  /** The user has asked for the report, which waits for the last tile. */
  const isReportDue = ref(false)
  useSettings().keep('budgets', budgets)

  const sorted = computed(() => sortTiles(tiles.value, order.value, budgets.value))
  const summary = computed(() => describeSheet(tiles.value, budgets.value))
  const waiting = computed(() => tiles.value.filter(({ reviewed, isPutOff }) => !reviewed && !isPutOff))
  const outsideFiles = computed(() => [
    ...new Set(tiles.value.flatMap(({ reviewed }) => reviewed?.review?.outsideFiles ?? [])),
  ])
  const chosen = computed<ChosenTargets>(() => ({
    ids: targets.ticked.map(({ id }) => id),
    profiles: targets.profiles,
  }))

  function change(index: number, changes: Partial<SheetTile>): void {
    tiles.value = tiles.value.with(index, { ...tiles.value[index], ...changes })
  }

  function lookAgain(): void {
    tiles.value = tiles.value.map((tile) => ({ ...tile, reviewed: null }))
  }

  function saveReport(): void {
    const names = targets.ticked.map(({ name }) => name)
    const report = { name: list.name, date: new Date(), tiles: sorted.value, budgets: budgets.value, targets: names }
    void bridge.request('saveSheetReport', renderSheetReport(report))
  }

  watch(
    () => list.files,
    (files) => {
      isReportDue.value = false
      const names = tileNames(files.map(({ path }) => path))
      tiles.value = files.map(({ name }, index) => ({
        index,
        name: names[index],
        reviewed: null,
        isPutOff: formatOfName(name) === 'blend',
      }))
    },
  )
  watch(() => JSON.stringify(chosen.value), lookAgain)

  // A tile is out of date once its model has been saved again, given another scale, or opened after all.
  watch(
    () => [model.file, model.metresPerUnit, model.seenFrom] as const,
    ([file], [before]) => {
      const tile = tiles.value[list.openIndex]
      if (tile && (file?.path === before?.path || tile.isPutOff || tile.reviewed?.error))
        change(tile.index, { reviewed: null, isPutOff: false })
    },
  )

  const isFilling = computed(() => layout.showsSheet || isReportDue.value)
  const next = computed(() => (isFilling.value && graphics.renderer && light.stage ? waiting.value[0] : undefined))
  watch([next, () => graphics.renderer], async ([tile, renderer], _, onCleanup) => {
    if (!tile || !renderer || !light.stage) return void bridge.request('endReviews', null)
    const stopping = new AbortController()
    onCleanup(() => stopping.abort())
    const { signal } = stopping
    const reviewed = await reviewListedModel(tile.index, chosen.value, { renderer, stage: light.stage, signal }).catch(
      () => null,
    )
    if (reviewed && !signal.aborted) change(tile.index, { reviewed })
  })

  watch([isReportDue, waiting], () => {
    if (!isReportDue.value || waiting.value.length > 0) return
    isReportDue.value = false
    if (outsideFiles.value.length === 0) return saveReport()
    layout.showsSheet = true
    layout.dialog = 'outside-files'
  })

  return { tiles, sorted, order, budgets, summary, waiting, outsideFiles, isReportDue, lookAgain, saveReport }
})
