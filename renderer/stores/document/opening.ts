import { defineStore } from 'pinia'
import { ref, shallowRef, watch } from 'vue'
import { hasErrorCode, messageOf } from '@core/basics/errors'
import { DEFAULT_VIEW, type View } from '@core/camera/view'
import { resolveView, type ViewOptions } from '@core/camera/view-options'
import { carryOver, initialState } from '@core/document/state'
import type { ModelFile } from '@core/ipc/contract'
import type { Extent } from '@core/math/box'
import { savedParts, withoutHiddenParts } from '@core/scene/parts'
import type { Scene } from '@core/scene/scene'
import { bridge } from '../../bridge'
import { ModelDocument } from '../../document/model-document'
import type { GpuScene } from '../../gl/gpu-scene'
import { listenForLoads, type Load } from '../../loads'
import { useEngine } from '../flicker/engine'
import { useGraphics } from '../viewport/graphics'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'
import { useSettings } from '../window/settings'
import { startDocumentStores } from './document-store'
import { forEachDocument, useDocuments } from './documents'
import { useLoadPreview, type Framing } from './load-preview'
import { useWindowContext } from './window-context'

const TOPIC = 'opening'

/** A model that has no view of its own yet keeps the lens and the depth set-up that the user is working with. */
function withCurrentLens(options: ViewOptions, { lens, depth }: View): ViewOptions {
  if (options.base) return options
  const givenOptions = Object.entries(options).filter(([, value]) => value !== undefined)
  const projection = options.height === undefined ? lens.projection : undefined
  return { ...(!options.engine && depth), projection, fov: lens.fovYDegrees, ...Object.fromEntries(givenOptions) }
}

/** Looks for a sign that a file was read while its exporter was still writing it, and describes the first one. */
function findSignOfPartialSave(open: ModelDocument, scene: Scene, warnings: readonly string[]): string | undefined {
  if ((scene.looseEnds ?? 0) > (open.scene.looseEnds ?? 0)) return 'It seems to stop short.'
  const oldWarnings = open.gpu.warnings
  return warnings.length > oldWarnings.length ? warnings.find((warning) => !oldWarnings.includes(warning)) : undefined
}

const describeFailedLoad = ({ name, reason }: Load): string =>
  reason === 'file-changed'
    ? `${name} has changed, but the last good version is still shown.`
    : `${name} could not be opened.`

/** Follows a load from its start until its document replaces the open one. Until then, the open one is not touched. */
export const useOpening = defineStore('opening', () => {
  const context = useWindowContext()
  const documents = useDocuments()
  const engine = useEngine()
  const graphics = useGraphics()
  const layout = useLayout()
  const loadPreview = useLoadPreview()
  const notices = useNotices()
  const view = useView()
  const progress = shallowRef<{ name: string; fraction: number } | null>(null)
  const recentFiles = shallowRef<ModelFile[]>([])
  const isLiveReloadOn = ref(true)
  useSettings().persist('liveReload', isLiveReloadOn)
  let running: AbortController | null = null

  function findFirstView(options: ViewOptions, scene: Scene, extent?: Extent): View {
    const firstView = resolveView(withCurrentLens(options, view.withUserFov(view.goal)), scene, view.aspect, extent)
    const isGiven = [options.base, options.eye, options.target, options.height].some((option) => option !== undefined)
    return isGiven
      ? firstView
      : view.leaveRoomForOverlays(firstView, withoutHiddenParts(savedParts(scene), scene.nodes))
  }

  function showNewModel(load: Load, scene: Scene, gpuScene: GpuScene | null, firstView: View): void {
    const state = initialState(scene, load.viewOptions)
    documents.show(new ModelDocument({ file: load, scene, state, gpuScene, isReload: false }, context))
    graphics.tryAgain()
    engine.showFirstView(firstView, load.viewOptions)
  }

  function showReloadedModel(load: Load, scene: Scene, gpuScene: GpuScene | null): void {
    const previous = documents.current
    const state = carryOver(previous.state, previous.scene, scene)
    documents.show(new ModelDocument({ file: load, scene, state, gpuScene, isReload: true }, context))
    if (documents.current.model.metresPerUnit !== previous.model.metresPerUnit) engine.refit()
    notices.inform(`Reloaded ${load.name}.`, { topic: TOPIC })
  }

  /** `heldBack` is a scene that seemed to be a partial save, and that the user wants to see all the same. */
  async function receiveAndShow(load: Load, signal: AbortSignal, heldBack?: Scene): Promise<void> {
    const isNewModel = load.reason === 'opened' || !documents.current.hasModel
    let firstView: View | undefined
    // The view is worked out once, from the coarse preview if there is one, so that the camera does not jump.
    function getFirstView(scene: Scene, extent?: Extent): View {
      firstView ??= findFirstView(load.viewOptions, scene, extent)
      return firstView
    }
    const framePreview: Framing = (scene, extent) =>
      engine.fitToModel(
        getFirstView(scene, extent),
        scene.bounds,
        load.viewOptions.metresPerUnit ?? scene.metresPerUnit,
      )
    const framing = isNewModel ? framePreview : null
    function onProgress(fraction: number): void {
      progress.value = { name: load.name, fraction }
    }

    onProgress(0)
    const scene =
      heldBack ??
      (await load.receive({ onProgress, onPreview: (preview) => loadPreview.showCoarse(preview, framing), signal }))
    await graphics.started
    const gpuScene = await loadPreview.upload(scene, framing, signal)

    const mayBePartial = load.reason === 'file-changed' && !heldBack
    const sign = mayBePartial && findSignOfPartialSave(documents.current, scene, (gpuScene ?? scene).warnings)
    if (sign || signal.aborted) gpuScene?.dispose()
    signal.throwIfAborted()
    if (sign) return holdBack(load, scene, sign)

    const steeredView = view.preview?.isSteered ? view.preview.view : null
    loadPreview.end()
    if (isNewModel) showNewModel(load, scene, gpuScene, steeredView ?? getFirstView(scene))
    else showReloadedModel(load, scene, gpuScene)
    void bridge.request('modelShown', load.loadId)
  }

  function holdBack(load: Load, scene: Scene, reason: string): void {
    void bridge.request('cancelLoad', load.loadId)
    const action = { label: 'Show it anyway', run: () => open(load, scene) }
    notices.fail(`${describeFailedLoad(load)} ${reason}`, { topic: TOPIC, action })
  }

  function reportFailure(load: Load, error: unknown): void {
    const locateBlender = { label: 'Locate Blender…', run: () => bridge.request('locateBlender', null) }
    const action = hasErrorCode(error, 'blender-not-found') ? locateBlender : undefined
    notices.fail(`${describeFailedLoad(load)} ${messageOf(error)}`, { topic: TOPIC, action })
  }

  /** Replaces any load that is under way. */
  async function open(load: Load, heldBack?: Scene): Promise<void> {
    running?.abort()
    loadPreview.end()
    notices.dismiss(TOPIC)
    const controller = new AbortController()
    running = controller
    try {
      await receiveAndShow(load, controller.signal, heldBack)
    } catch (error) {
      void bridge.request('cancelLoad', load.loadId)
      // On the contact sheet, the model's tile gives the cause.
      if (!controller.signal.aborted && !layout.showsSheet) reportFailure(load, error)
    } finally {
      // Whatever of a failed load is still under way stops too.
      controller.abort()
      if (running === controller) {
        running = null
        progress.value = null
        loadPreview.end()
      }
    }
  }

  // Some drivers, such as Metal, have no true D24. Unless the user has chosen, the window starts on D32F there.
  void graphics.started.then(() => {
    const formats = graphics.renderer?.report.formats
    const isEmulated = formats?.[DEFAULT_VIEW.depth.format] === 'emulated' && formats.d32f === 'native'
    if (isEmulated && !engine.chosen && view.goal.depth === DEFAULT_VIEW.depth) view.setDepth({ format: 'd32f' })
  })

  // Main stores the unit and the range that the user gives a model, for the next time that it is opened.
  forEachDocument(({ file, state }) => {
    if (!file) return
    watch([() => state.chosenUnit, () => state.seenFrom], ([metresPerUnit, seenFrom]) =>
      bridge.request('rememberScale', { loadId: file.loadId, metresPerUnit, seenFrom }),
    )
  })

  startDocumentStores()
  listenForLoads(open)
  bridge.on('recentFiles', (files) => {
    recentFiles.value = files
  })

  return {
    progress,
    isLiveReloadOn,
    recentFiles,
    cancel: (): void => running?.abort(),
    openRecent: (path: string): void => void bridge.request('openRecent', path),
    openDropped: (files: File[]): void => void bridge.openDropped(files),
  }
})
