import { defineStore } from 'pinia'
import { computed, nextTick, reactive, ref, watch } from 'vue'
import { messageOf, UserError } from '@core/basics/errors'
import { resolveCamera, type Camera } from '@core/camera/camera'
import { frameExtent, lookFrom } from '@core/camera/navigate'
import { fitViewToAspect } from '@core/camera/off-axis'
import { DEFAULT_VIEW } from '@core/camera/view'
import { toNamedFault } from '@core/checks/faults'
import { closeUpView } from '@core/flicker/place-views'
import { EMPTY_BOX } from '@core/math/box'
import type { FlickerReport } from '@core/report/flicker-section'
import { renderModelReport } from '@core/report/model-report'
import { describeLevel } from '@core/scene/levels'
import { extentOfParts } from '@core/scene/parts'
import { computeRenderCost } from '@core/scene/statistics'
import type { Settings } from '@core/settings/settings'
import { bridge } from '../../bridge'
import { blobToBytes, canvasToPng, createBlankCanvas, imageToCanvas } from '../../share/canvas'
import { paintOverlays } from '../../share/paint-overlays'
import { useChecks } from '../checks/checks'
import { useTargets } from '../flicker/targets'
import { useVerdicts } from '../flicker/verdicts'
import { useAnalyst } from '../model/analyst'
import { useModel } from '../model/model'
import { usePlayback } from '../model/playback'
import { usePresets } from '../panel/presets'
import { usePipeline } from '../pipeline/pipeline'
import { useSheet } from '../sheet/sheet'
import { useGraphics } from '../viewport/graphics'
import { usePace } from '../viewport/pace'
import { usePicture } from '../viewport/picture'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'
import { useSettings } from '../window/settings'

const REPORT_PICTURE = { width: 1200, height: 720 }
const CLOSE_UP = { width: 560, height: 400 }
const MAX_PICTURES = 12
const TOPIC = 'share'

/** Pictures and reports for other people. */
export const useShare = defineStore('share', () => {
  const analyst = useAnalyst()
  const checks = useChecks()
  const graphics = useGraphics()
  const layout = useLayout()
  const model = useModel()
  const notices = useNotices()
  const pace = usePace()
  const pipeline = usePipeline()
  const picture = usePicture()
  const playback = usePlayback()
  const presets = usePresets()
  const sheet = useSheet()
  const targets = useTargets()
  const verdicts = useVerdicts()
  const view = useView()
  /** A null size is the viewport's. */
  const options = reactive<Settings['screenshot']>({ size: null, hasBackground: true, hasOverlays: false })
  useSettings().keep(
    'screenshot',
    computed({ get: () => ({ ...options }), set: (kept) => Object.assign(options, kept) }),
  )
  const isReporting = ref(false)

  /** The matrices are those of the picture's own camera, for as long as it takes to copy them. The screen never shows that. */
  async function overlaysFor(camera: Camera): Promise<HTMLCanvasElement> {
    const context = createBlankCanvas(camera.size.width, camera.size.height)
    pace.rest()
    pipeline.lentCamera = camera
    try {
      await nextTick()
      paintOverlays(context, graphics.canvas)
    } finally {
      pipeline.lentCamera = null
    }
    return context.canvas
  }

  async function screenshot(): Promise<Blob> {
    const { shot } = picture
    if (!shot) throw new UserError('There is no picture to take.')
    const size = { ...(options.size ?? view.size) }
    const again = (seen: typeof view.camera): typeof view.camera =>
      resolveCamera(fitViewToAspect(seen.view, size.width / size.height), model.bounds, size)
    const zoom = size.height / view.size.height
    const wipe = shot.wipe && {
      ...shot.wipe,
      camera: again(shot.wipe.camera),
      edge: Math.round((shot.wipe.edge * size.width) / view.size.width),
    }
    const bare = !options.hasOverlays && {
      guides: shot.guides?.filter((guide) => guide === 'creases'),
      marks: null,
      highlights: undefined,
      selected: null,
    }
    const background = !options.hasBackground ? 'transparent' : options.hasOverlays ? picture.background : 'plain'
    const overlays = options.hasOverlays ? await overlaysFor(again(shot.camera)) : null
    if (shot.lightSetup.lighting.shadows) notices.inform('Finishing the picture…', TOPIC)
    const context = imageToCanvas(
      await picture.capture(
        { ...shot, ...bare, wipe, camera: again(shot.camera), pixelRatio: Math.max(1, shot.pixelRatio * zoom) },
        background,
      ),
    )
    notices.dismiss(TOPIC)
    if (overlays) context.drawImage(overlays, 0, 0)
    return canvasToPng(context)
  }

  async function flickerReport(): Promise<FlickerReport> {
    const { judged, summary, subject } = verdicts
    const bounds = model.bounds ?? EMPTY_BOX
    const plain = { ...DEFAULT_VIEW, upAxis: view.goal.upAxis }
    const closeUps: FlickerReport['closeUps'] = []
    for (const { place } of summary.entries) {
      const closeUp = closeUpView(place, plain, plain.lens.fovYDegrees)
      closeUps.push(
        await picture.thumbnailOf(closeUp, {
          size: CLOSE_UP,
          marks: { shown: [], chosen: place.marks, isFromAnywhere: true },
        }),
      )
      notices.inform(`Preparing the report: close-up ${closeUps.length} of ${summary.entries.length}…`, TOPIC)
      if (subject !== verdicts.subject) throw new UserError('The model changed, so no report was written.')
    }
    return { judged, summary, circumstances: targets.circumstances, bounds, closeUps }
  }

  async function writeReport(): Promise<void> {
    const { scene, file } = model
    checks.isRequested = true
    playback.play(false)
    verdicts.isStopped = false
    await nextTick()
    if (checks.isBusy) await new Promise((resolve) => watch(() => checks.isBusy, resolve, { once: true }))
    const statistics = await analyst.worker.ask()?.statistics(null, model.variant)
    if (!scene || !file || !statistics || !verdicts.isDone || scene !== model.scene)
      throw new UserError('The checks did not finish, so no report was written.')
    const overview = frameExtent(
      lookFrom({ ...DEFAULT_VIEW, upAxis: view.goal.upAxis }, 'home'),
      extentOfParts(model.visibleParts),
      REPORT_PICTURE.width / REPORT_PICTURE.height,
    )
    const views = [{ name: 'The whole model', view: overview }, ...presets.list].slice(0, MAX_PICTURES)
    const html = renderModelReport({
      name: file.name,
      date: new Date(),
      scene,
      metresPerUnit: model.metresPerUnit,
      pose: playback.clips.length > 0 ? playback.description : null,
      hasWhatIf: model.edits.size > 0,
      pictures: await Promise.all(
        views.map(async ({ name, view: seen }) => ({
          name,
          url: await picture.thumbnailOf(seen, { size: REPORT_PICTURE }),
        })),
      ),
      statistics,
      cost: computeRenderCost(model.parts, scene),
      faults: checks.faults.map((fault) => toNamedFault(fault, model.parts)),
      flicker: await flickerReport(),
      warnings: [...model.warnings, ...[describeLevel(model.levels, model.level, model.showsHulls) ?? []].flat()],
    })
    notices.dismiss(TOPIC)
    await bridge.request('saveReport', html)
  }

  const reporting = (action: () => Promise<unknown>) => async (): Promise<void> => {
    try {
      await action()
    } catch (error) {
      notices.fail(messageOf(error), TOPIC)
    }
  }

  const exportReportAnyway = reporting(async () => {
    if (!model.scene) throw new UserError('Open a model to report on.')
    if (isReporting.value) return
    isReporting.value = true
    notices.inform('Preparing the report…', TOPIC)
    await writeReport().finally(() => (isReporting.value = false))
  })

  return {
    options,
    saveScreenshot: reporting(async () => bridge.request('saveScreenshot', await blobToBytes(await screenshot()))),
    copyScreenshot: reporting(async () => {
      if (await bridge.request('copyScreenshot', await blobToBytes(await screenshot())))
        notices.inform('Copied the picture.', TOPIC)
    }),
    async exportReport(): Promise<void> {
      if (layout.showsSheet) sheet.isReportDue = true
      else if (model.scene?.outsideFiles.length) layout.dialog = 'outside-files'
      else await exportReportAnyway()
    },
    exportReportAnyway,
  }
})
