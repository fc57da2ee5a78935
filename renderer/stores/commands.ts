import { defineStore } from 'pinia'
import { computed, nextTick, watch } from 'vue'
import type { NavigationScheme } from '@core/camera/schemes'
import { acceleratorOf, COMMAND_IDS, commandForKeys, type CommandId } from '@core/commands'
import { SHADINGS, type Shading } from '@core/shading'
import { bridge } from '../bridge'
import { keepAltFromMenuBar } from '../keep-alt'
import { isTaken, isTyping } from '../key-owners'
import { useCompare } from './compare'
import { usePlaces } from './flicker/places'
import { useVisit } from './flicker/visit'
import { useLayout } from './layout'
import { useLight } from './light'
import { useMeasure } from './measure'
import { useModel } from './model'
import { useModelList } from './model-list'
import { useNavigation } from './navigation'
import { useOpening } from './opening'
import { useOutline } from './outline'
import { usePicture } from './picture'
import { usePlayback } from './playback'
import { usePresets } from './presets'
import { useProbe } from './probe'
import { useSection } from './section'
import { useShare } from './share'
import { useUndo } from './undo'
import { useView } from './view'

interface Action {
  run(): unknown
  isOn?(): boolean
}

const toggle = (isOn: () => boolean, turn: (on: boolean) => void): Action => ({ isOn, run: () => turn(!isOn()) })

/** These step through the models only while there are several. */
const LIST_KEYS: Record<string, CommandId> = { ArrowLeft: 'previousModel', ArrowRight: 'nextModel' }

/** What each entry of the command table does, whether it comes from the menu, the toolbar or a key. */
export const useCommands = defineStore('commands', () => {
  const [layout, model, opening, presets] = [useLayout(), useModel(), useOpening(), usePresets()]
  const [compare, probe, undo, view] = [useCompare(), useProbe(), useUndo(), useView()]
  const [list, measure, navigation, outline] = [useModelList(), useMeasure(), useNavigation(), useOutline()]
  const [light, playback, section, share] = [useLight(), usePlayback(), useSection(), useShare()]
  const picture = usePicture()
  const places = usePlaces()
  const visit = useVisit()

  const showing = (part: keyof typeof layout.shows): Action =>
    toggle(
      () => layout.shows[part],
      (on) => (layout.shows[part] = on),
    )

  const shadings = Object.fromEntries(
    SHADINGS.map((shading) => [
      `shade-${shading}`,
      toggle(
        () => layout.shading === shading,
        () => (layout.shading = shading),
      ),
    ]),
  ) as Record<`shade-${Shading}`, Action>

  const navigating = (scheme: NavigationScheme): Action =>
    toggle(
      () => navigation.scheme === scheme,
      () => (navigation.scheme = scheme),
    )

  /** Ends the innermost thing that is going on. */
  function cancel(): void {
    if (opening.progress) opening.cancel()
    else if (navigation.isFlying) navigation.setFlying(false)
    else if (visit.tried) visit.endTry()
    else if (visit.sighting) places.choose(places.chosen)
    else if (measure.points.length > 0) measure.clear()
    else if (measure.isOn) measure.isOn = false
    else probe.unpin()
  }

  function hideSelection(): void {
    if (model.selectedNode === null) return
    outline.toggleHidden(model.selectedNode)
    outline.select(model.selectedNode)
  }

  /** A plain background goes along. */
  function setLightTheme(on: boolean): void {
    layout.theme = on ? 'light' : 'dark'
    if (light.lighting.background !== 'environment') light.lighting.background = layout.theme
  }

  async function findNode(): Promise<void> {
    layout.shows.outline = true
    await nextTick()
    document.querySelector<HTMLInputElement>('#node-search')?.select()
  }

  const actions: Record<CommandId, Action> = {
    open: { run: () => bridge.request('openDialog', 'files') },
    openFolder: { run: () => bridge.request('openDialog', 'folder') },
    previousModel: { run: () => list.goTo(list.index - 1) },
    nextModel: { run: () => list.goTo(list.index + 1) },
    openSample: { run: () => bridge.request('openSample', null) },
    locateBlender: { run: () => bridge.request('locateBlender', null) },
    cancel: { run: cancel },
    frameAll: { run: () => view.frame() },
    frameSelection: { run: () => view.frame(model.selectedPart ? model.selectedParts : undefined) },
    viewFront: { run: () => view.lookFrom('front') },
    viewBack: { run: () => view.lookFrom('back') },
    viewRight: { run: () => view.lookFrom('right') },
    viewLeft: { run: () => view.lookFrom('left') },
    viewTop: { run: () => view.lookFrom('top') },
    viewBottom: { run: () => view.lookFrom('bottom') },
    toggleOrtho: toggle(
      () => view.goal.lens.projection === 'ortho',
      (on) => view.setProjection(on ? 'ortho' : 'perspective'),
    ),
    toggleDirect3d: toggle(
      () => view.goal.depth.range === 'd3d',
      (on) => view.setDepth({ range: on ? 'd3d' : 'gl' }),
    ),
    toggleReversed: toggle(
      () => view.goal.depth.reversed,
      (reversed) => view.setDepth({ reversed }),
    ),
    toggleCompare: toggle(() => compare.camera !== null, compare.turn),
    ...shadings,
    openEnvironment: { run: () => bridge.request('chooseEnvironment', null) },
    showFlicker: { run: () => (layout.isOpen('flicker') ? places.step(1) : layout.openTab('flicker')) },
    previousPlace: { run: () => places.step(-1) },
    toggleZUp: toggle(
      () => view.goal.upAxis === 'z',
      (on) => view.setUpAxis(on ? 'z' : 'y'),
    ),
    toggleMatrices: showing('matrices'),
    toggleReadout: showing('readout'),
    toggleGrid: showing('grid'),
    toggleGizmo: showing('gizmo'),
    toggleObserver: showing('observer'),
    toggleUvs: toggle(
      () => layout.showsUvs,
      (on) => (layout.showsUvs = on),
    ),
    toggleSkeleton: showing('skeleton'),
    toggleCreases: toggle(
      () => layout.shows[picture.creases],
      (on) => (layout.shows[picture.creases] = on),
    ),
    toggleShadows: toggle(
      () => light.lighting.shadows,
      (on) => (light.lighting.shadows = on),
    ),
    toggleEdges: showing('edges'),
    toggleNormals: showing('normals'),
    toggleTangents: showing('tangents'),
    toggleBounds: showing('bounds'),
    togglePlay: toggle(() => playback.isPlaying, playback.play),
    previousFrame: { run: () => playback.step(-1) },
    nextFrame: { run: () => playback.step(1) },
    togglePanel: showing('panel'),
    toggleOutline: showing('outline'),
    toggleLightTheme: toggle(() => layout.theme === 'light', setLightTheme),
    findNode: { run: findNode },
    hideSelection: { run: hideSelection },
    toggleIsolate: toggle(() => outline.isIsolated, outline.isolate),
    showAll: { run: outline.showAll },
    showChecks: { run: () => layout.openTab('checks') },
    toggleMeasure: toggle(
      () => measure.isOn,
      (on) => (measure.isOn = on),
    ),
    toggleSection: toggle(() => section.isOn, section.turn),
    toggleFly: toggle(() => navigation.isFlying, navigation.setFlying),
    'navigate-default': navigating('default'),
    'navigate-blender': navigating('blender'),
    'navigate-maya': navigating('maya'),
    toggleTrackpad: toggle(
      () => navigation.usesTrackpad,
      (on) => (navigation.usesTrackpad = on),
    ),
    reload: { run: () => bridge.request('reload', null) },
    toggleLiveReload: toggle(
      () => opening.isLive,
      (on) => (opening.isLive = on),
    ),
    showScreenshot: { run: () => (layout.dialog = 'screenshot') },
    copyScreenshot: { run: share.copyScreenshot },
    showTurntable: { run: () => (layout.dialog = 'turntable') },
    exportReport: { run: share.exportReport },
    showPalette: { run: () => (layout.dialog = 'palette') },
    showShortcuts: { run: () => (layout.dialog = 'shortcuts') },
    savePreset: { run: presets.save },
    undo: { run: () => (isTyping(document.activeElement) ? document.execCommand('undo') : undo.undo()) },
    importPresets: { run: () => bridge.request('importPresets', null) },
    exportPresets: { run: () => bridge.request('exportPresets', null) },
  }

  const run = (id: CommandId): void => void actions[id].run()
  const isOn = (id: CommandId): boolean => actions[id].isOn?.() ?? false

  function handleKey(event: KeyboardEvent): void {
    const keys = acceleratorOf(event)
    const isPlain = !keys.startsWith('CmdOrCtrl')
    if (event.defaultPrevented || (isPlain && isTaken(keys, event.target))) return
    if (isPlain && navigation.handleKey(event)) return event.preventDefault()
    const preset = /^[1-9]$/.test(keys) ? presets.list[Number(keys) - 1] : undefined
    const command = commandForKeys(keys) ?? (list.files.length > 1 ? LIST_KEYS[keys] : undefined)
    if (preset || command) event.preventDefault()
    if (event.repeat && command !== 'previousFrame' && command !== 'nextFrame') return
    if (preset) presets.apply(preset)
    else if (command) run(command)
  }

  const ticks = computed(() => COMMAND_IDS.filter(isOn))
  watch(
    () => ticks.value.join(),
    () => bridge.request('setTicks', ticks.value),
    { immediate: true },
  )
  bridge.on('command', run)
  window.addEventListener('keydown', handleKey)
  keepAltFromMenuBar()

  return { run, isOn }
})
