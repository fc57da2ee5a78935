import { defineStore } from 'pinia'
import { ref, shallowRef } from 'vue'
import { messageOf } from '@core/basics/errors'
import { DEFAULT_VIEW, type View } from '@core/camera/view'
import { resolveView, type ViewOptions } from '@core/camera/view-options'
import { withEngine } from '@core/depth/engines'
import type { ModelFile } from '@core/ipc/contract'
import type { Extent } from '@core/math/box'
import { NEEDS_BLENDER } from '@core/scene/formats'
import type { LoadPreview } from '@core/scene/load-preview'
import { savedParts, withoutHiddenParts } from '@core/scene/parts'
import type { Scene } from '@core/scene/scene'
import { bridge } from '../../bridge'
import type { GpuScene } from '../../gl/gpu-scene'
import { listenForLoads, type Load } from '../../loads'
import { useEngine } from '../flicker/engine'
import { useGraphics } from '../viewport/graphics'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'
import { useNotices } from '../window/notices'
import { useSettings } from '../window/settings'
import { useUndo } from '../window/undo'
import { useArrival } from './arrival'
import { useModel } from './model'

const TOPIC = 'opening'

/** A model that has no view of its own yet keeps the lens and the depth set-up that the user is working with. */
function continuing({ lens, depth }: View, options: ViewOptions): ViewOptions {
  if (options.base) return options
  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  const projection = options.height === undefined ? lens.projection : undefined
  return { ...(!options.engine && depth), projection, fov: lens.fovYDegrees, ...Object.fromEntries(given) }
}

/** Follows a load from its start until it replaces the open model. Until then, that model is not touched. */
export const useOpening = defineStore('opening', () => {
  const graphics = useGraphics()
  const model = useModel()
  const notices = useNotices()
  const undo = useUndo()
  const view = useView()
  const arrival = useArrival()
  const engine = useEngine()
  const layout = useLayout()
  const progress = shallowRef<{ name: string; fraction: number } | null>(null)
  const recentFiles = shallowRef<ModelFile[]>([])
  const isLive = ref(true)
  useSettings().keep('liveReload', isLive)
  let running: AbortController | null = null

  function show(load: Load, scene: Scene, uploaded: GpuScene | null, firstView: View | null): void {
    arrival.end()
    undo.forgetModel()
    model.replace(load, scene, uploaded)
    if (firstView) graphics.tryAgain()
    void bridge.request('modelShown', load.loadId)
    if (!firstView) return notices.inform(`Reloaded ${load.name}.`, TOPIC)
    const { engine: named, eye, near, far, format, range, reversed } = load.viewOptions
    // Flags that describe the depth buffer come before the engine that was chosen.
    if ([near, far, format, range, reversed].some((flag) => flag !== undefined)) engine.id = null
    else if (named) engine.id = named
    if (eye && engine.chosen) view.set(withEngine(firstView, engine.chosen, model.metresPerUnit))
    else engine.show(firstView)
  }

  function firstViewOf(options: ViewOptions, scene: Scene, extent?: Extent): View {
    const first = resolveView(continuing(view.withOwnLens(view.goal), options), scene, view.aspect, extent)
    const isGiven = [options.base, options.eye, options.target, options.height].some((each) => each !== undefined)
    return isGiven ? first : view.withRoom(first, withoutHiddenParts(savedParts(scene), scene.nodes))
  }

  /** Why a file that was saved again may not be whole yet, if there is a sign of it. */
  function doubtAbout(scene: Scene, warnings: readonly string[]): string | undefined {
    if ((scene.looseEnds ?? 0) > (model.scene?.looseEnds ?? 0)) return 'It seems to stop short.'
    return warnings.length > model.warnings.length
      ? warnings.find((warning) => !model.warnings.includes(warning))
      : undefined
  }

  /** `whole` is a scene that was put aside, and that the user wants after all. */
  async function open(load: Load, whole?: Scene): Promise<void> {
    running?.abort()
    arrival.end()
    const controller = (running = new AbortController())
    const { signal } = controller
    const report = (fraction: number): void => void (progress.value = { name: load.name, fraction })
    const isSaved = load.reason === 'saved'
    const kept = `${load.name} has changed, but the last good version is still shown.`
    report(0)
    notices.dismiss(TOPIC)
    try {
      const isNew = load.reason === 'opened' || !model.scene
      let framed: View | undefined
      // The sketch's view holds for the model too, so that the camera does not jump.
      const viewOf = (scene: Scene, extent?: Extent): View => (framed ??= firstViewOf(load.viewOptions, scene, extent))
      const onSketch = (sketch: LoadPreview): void => arrival.sketch(sketch, isNew ? viewOf : null, load.viewOptions)
      const scene = whole ?? (await load.receive({ onProgress: report, onPreview: onSketch, signal }))
      await graphics.started
      const uploaded = await arrival.upload(scene, isNew ? viewOf : null, load.viewOptions, signal)
      const firstView = isNew ? (view.preview?.isSteered ? view.preview.view : viewOf(scene)) : null
      const doubt = isSaved && !whole && doubtAbout(scene, (uploaded ?? scene).warnings)
      if (!doubt) return show(load, scene, uploaded, firstView)
      uploaded?.dispose()
      void bridge.request('cancelLoad', load.loadId)
      notices.show({
        level: 'error',
        text: `${kept} ${doubt}`,
        topic: TOPIC,
        action: { label: 'Show it anyway', run: () => open(load, scene) },
      })
    } catch (error) {
      void bridge.request('cancelLoad', load.loadId)
      const text = `${isSaved ? kept : `${load.name} could not be opened.`} ${messageOf(error)}`
      const action = { label: 'Locate Blender…', run: () => void bridge.request('locateBlender', null) }
      // On the contact sheet, its tile says so.
      if (!signal.aborted && !layout.showsSheet)
        notices.show({ level: 'error', text, topic: TOPIC, ...(text.endsWith(NEEDS_BLENDER) && { action }) })
    } finally {
      // Whatever of a failed load is still under way stops too.
      controller.abort()
      if (running === controller) {
        running = progress.value = null
        arrival.end()
      }
    }
  }

  // Metal, for one, has no true D24. A window that nothing has been asked of starts on a format that the driver has.
  void graphics.started.then(() => {
    const formats = graphics.renderer?.report.formats
    const isLacking = formats?.[DEFAULT_VIEW.depth.format] === 'emulated' && formats.d32f === 'native'
    if (isLacking && !engine.chosen && view.goal.depth === DEFAULT_VIEW.depth) view.setDepth({ format: 'd32f' })
  })
  listenForLoads(open)
  bridge.on('recentFiles', (files) => (recentFiles.value = files))

  return {
    progress,
    isLive,
    recentFiles,
    cancel: (): void => running?.abort(),
    openRecent: (path: string): void => void bridge.request('openRecent', path),
    openDropped: (files: File[]): void => void bridge.openDropped(files),
  }
})
