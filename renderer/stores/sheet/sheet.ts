import { defineStore } from 'pinia'
import { computed, onWatcherCleanup, ref, shallowRef, watch } from 'vue'
import { renderSheetReport } from '@core/report/sheet-report'
import { NO_BUDGETS, type ChosenTargets } from '@core/review/review'
import { describeSheet, sortTiles, tileNames, type ReviewTile, type TileOrder } from '@core/review/sheet'
import { formatOfName } from '@core/scene/formats'
import { bridge } from '../../bridge'
import { reviewListedModel } from '../../review/review-listed-model'
import { useDocument } from '../document/document-store'
import { useTargets } from '../flicker/targets'
import { useLight } from '../light/light'
import { useGraphics } from '../viewport/graphics'
import { useLayout } from '../window/layout'
import { useSettings } from '../window/settings'
import { useModelList } from './model-list'

export interface SheetTile extends ReviewTile {
  /** A Blender project is slow to convert, so its review waits until the user has opened it. */
  isDeferred: boolean
}

/** The contact sheet of the dropped models. Its tiles are filled in one by one, while it shows or its report is due. */
export const useSheet = defineStore('sheet', () => {
  const doc = useDocument()
  const graphics = useGraphics()
  const layout = useLayout()
  const light = useLight()
  const list = useModelList()
  const targets = useTargets()
  const tiles = shallowRef<SheetTile[]>([])
  const order = ref<TileOrder>('name')
  const budgets = shallowRef(NO_BUDGETS)
  /** Whether the user has asked for the report, which waits for the last tile. */
  const isReportDue = ref(false)
  useSettings().persist('budgets', budgets)

  const sorted = computed(() => sortTiles(tiles.value, order.value, budgets.value))
  const summary = computed(() => describeSheet(tiles.value, budgets.value))
  const waiting = computed(() => tiles.value.filter(({ reviewed, isDeferred }) => !reviewed && !isDeferred))
  /** The files that any of the models read from outside its folder. */
  const outsideFiles = computed(() => [
    ...new Set(tiles.value.flatMap(({ reviewed }) => reviewed?.review?.outsideFiles ?? [])),
  ])
  const chosenTargets = computed<ChosenTargets>(() => ({
    ids: targets.ticked.map(({ id }) => id),
    profiles: targets.profiles,
  }))

  function updateTile(index: number, changes: Partial<SheetTile>): void {
    tiles.value = tiles.value.with(index, { ...tiles.value[index], ...changes })
  }

  /** Forgets the reviews of the tiles that pass a test, or of all, so that they are filled in again. */
  function reviewAgain(isStale: (tile: SheetTile) => boolean = () => true): void {
    tiles.value = tiles.value.map((tile) => (isStale(tile) ? { ...tile, reviewed: null } : tile))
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
        isDeferred: formatOfName(name) === 'blend',
      }))
    },
  )
  watch(
    () => JSON.stringify(chosenTargets.value),
    () => reviewAgain(),
  )

  // A tile is out of date once its model has been saved again, given another scale, or opened after all.
  watch([() => doc.file, () => doc.model.metresPerUnit, () => doc.state.seenFrom], ([file], [previousFile]) => {
    const tile = tiles.value[list.openIndex]
    const isSameModel = file?.path === previousFile?.path
    if (tile && (isSameModel || tile.isDeferred || tile.reviewed?.error)) {
      updateTile(tile.index, { reviewed: null, isDeferred: false })
    }
  })

  // A context is dead for a while before the page hears of it, and the tiles that were drawn on it then got no picture.
  watch(
    () => graphics.renderer,
    () => reviewAgain(({ reviewed }) => Boolean(reviewed?.review && !reviewed.picture)),
  )

  /** The tile to fill in now. While a context is on its way, none is. If none will come, tiles go without pictures. */
  const nextTile = computed(() => {
    const isWanted = layout.showsSheet || isReportDue.value
    return isWanted && light.setup && !graphics.isWaitingForContext ? waiting.value.at(0) : undefined
  })
  watch([nextTile, () => graphics.renderer], async ([tile, renderer]) => {
    if (!tile || !light.setup) return void bridge.request('endReviews', null)
    const controller = new AbortController()
    onWatcherCleanup(() => controller.abort())
    const { signal } = controller
    // A review rejects only if it is aborted.
    const review = reviewListedModel(tile.index, chosenTargets.value, { renderer, lightSetup: light.setup, signal })
    const reviewed = await review.catch(() => null)
    if (reviewed && !signal.aborted) updateTile(tile.index, { reviewed })
  })

  watch([isReportDue, waiting], () => {
    if (!isReportDue.value || waiting.value.length > 0) return
    isReportDue.value = false
    if (outsideFiles.value.length === 0) return saveReport()
    layout.showsSheet = true
    layout.dialog = 'outside-files'
  })

  return { tiles, sorted, order, budgets, summary, waiting, outsideFiles, isReportDue, reviewAgain, saveReport }
})
