import { until } from '@vueuse/core'
import { defineStore } from 'pinia'
import { UserError } from '@core/basics/errors'
import { frameExtent, lookFrom } from '@core/camera/navigate'
import { DEFAULT_VIEW, type View } from '@core/camera/view'
import { toNamedFault } from '@core/checks/faults'
import { closeUpView } from '@core/flicker/place-views'
import { EMPTY_BOX } from '@core/math/box'
import { withLevelWarning } from '@core/policy/checking'
import type { FlickerReport } from '@core/report/flicker-section'
import { renderModelReport } from '@core/report/model-report'
import { extentOfParts } from '@core/scene/parts'
import { computeRenderCost } from '@core/scene/statistics'
import { abortable } from '../../abort'
import { bridge } from '../../bridge'
import { useDocument } from '../document/document-store'
import { usePlayback } from '../model/playback'
import { usePresets } from '../panel/presets'
import { useSheet } from '../sheet/sheet'
import { usePicture } from '../viewport/picture'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useShareJobs, type ShareJob } from './share-jobs'

const PICTURE_SIZE = { width: 1200, height: 720 }
const CLOSE_UP_SIZE = { width: 560, height: 400 }
/** The overview and the presets' views together. */
const MAX_PICTURES = 12

/** Starts whichever checks have not run yet, and waits until they have all given their results. */
async function finishChecks({ doc, signal }: ShareJob): Promise<void> {
  const { state, checks, flicker } = doc
  state.areChecksRequested = true
  state.isPlaying = false
  flicker.isStopped = false
  const settled = doc.runInScope(() => until(() => !checks.isBusy || checks.hasFailed).toBe(true))
  await abortable(settled, signal)
  if (checks.hasFailed || !flicker.isDone) throw new UserError('The checks did not finish, so no report was written.')
}

/** Writes the open model's report: one HTML page with its pictures, figures, faults and flicker. */
export const useReport = defineStore('report', () => {
  const jobs = useShareJobs()
  const layout = useLayout()
  const openDocument = useDocument()
  const picture = usePicture()
  const presets = usePresets()
  const sheet = useSheet()
  const view = useView()

  /** Pictures use the default lens and depth set-up, whatever the viewport has. */
  const plainView = (): View => ({ ...DEFAULT_VIEW, upAxis: view.goal.upAxis })

  function capturePictures({ doc, signal }: ShareJob): Promise<{ name: string; url: string | null }[]> {
    const aspect = PICTURE_SIZE.width / PICTURE_SIZE.height
    const overview = frameExtent(lookFrom(plainView(), 'home'), extentOfParts(doc.model.visibleParts), aspect)
    const views = [{ name: 'The whole model', view: overview }, ...presets.list].slice(0, MAX_PICTURES)
    return Promise.all(
      views.map(async (named) => ({
        name: named.name,
        url: await picture.captureThumbnail(named.view, { size: PICTURE_SIZE, signal }),
      })),
    )
  }

  async function describeFlicker({ doc, signal, showProgress }: ShareJob): Promise<FlickerReport> {
    const { verdicts, summary, circumstances } = doc.flicker
    const closeUps: FlickerReport['closeUps'] = []
    for (const { place } of summary.entries) {
      showProgress(`Preparing the report: close-up ${closeUps.length + 1} of ${summary.entries.length}…`)
      const closeUp = closeUpView(place, plainView(), DEFAULT_VIEW.lens.fovYDegrees)
      const marks = { shown: [], chosen: place.marks, isFromAnywhere: true }
      closeUps.push(await picture.captureThumbnail(closeUp, { size: CLOSE_UP_SIZE, marks, signal }))
    }
    return { judged: verdicts, summary, circumstances, bounds: doc.model.bounds ?? EMPTY_BOX, closeUps }
  }

  async function createPage(job: ShareJob): Promise<string> {
    const { file, scene, state, model, gpu, worker, checks, flicker } = job.doc
    if (!file) throw new UserError('Open a model to report on.')
    job.showProgress('Preparing the report…')
    await finishChecks(job)
    const judgedInput = flicker.input
    const faults = checks.faults.map((fault) => toNamedFault(fault, model.parts))
    const statistics = await abortable(worker.call('computeStatistics', null, state.variant), job.signal)
    const pictures = await capturePictures(job)
    const flickerReport = await describeFlicker(job)
    // The findings above no longer hold if the user has posed, edited or hidden something meanwhile.
    if (flicker.input !== judgedInput) throw new UserError('The model changed, so no report was written.')
    const playback = usePlayback(job.doc)
    return renderModelReport({
      name: file.name,
      date: new Date(),
      scene,
      metresPerUnit: model.metresPerUnit,
      pose: playback.clips.length > 0 ? playback.description : null,
      hasWhatIf: state.edits.size > 0,
      pictures,
      statistics,
      cost: computeRenderCost(model.parts, scene),
      faults,
      flicker: flickerReport,
      warnings: withLevelWarning(gpu.warnings, model.levels, state.level, state.showsCollisionHulls),
    })
  }

  /** Writes the report without asking about files that were read from outside the model's folder. */
  async function exportConfirmed(): Promise<void> {
    // The report that is under way will be of the same model, and its notice says so.
    if (jobs.isRunning('report')) return
    const html = await jobs.run('report', createPage)
    if (html) await bridge.request('saveReport', html)
  }

  /** Exports the report of whatever is on screen: the contact sheet, or the open model. */
  async function exportReport(): Promise<void> {
    if (layout.showsSheet) sheet.isReportDue = true
    else if (openDocument.scene.outsideFiles.length > 0) layout.dialog = 'outside-files'
    else await exportConfirmed()
  }

  return { exportReport, exportConfirmed }
})
