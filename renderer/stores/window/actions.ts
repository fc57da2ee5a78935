import { defineStore } from 'pinia'
import { markRaw, nextTick } from 'vue'
import type { NavigationScheme } from '@core/camera/navigation-schemes'
import type { CommandId } from '@core/commands/table'
import { SHADINGS, type Shading } from '@core/light/shading'
import { bridge } from '../../bridge'
import { isTyping } from '../../keyboard'
import { useCompare } from '../depth/compare'
import { useProbe } from '../depth/probe'
import { usePlaces } from '../flicker/places'
import { useVisit } from '../flicker/visit'
import { useLight } from '../light/light'
import { useModel } from '../model/model'
import { useOpening } from '../model/opening'
import { usePlayback } from '../model/playback'
import { useOutline } from '../outline/outline'
import { usePresets } from '../panel/presets'
import { useShare } from '../share/share'
import { useModelList } from '../sheet/model-list'
import { useSheet } from '../sheet/sheet'
import { useMeasure } from '../tools/measure'
import { useSection } from '../tools/section'
import { useNavigation } from '../viewport/navigation'
import { usePicture } from '../viewport/picture'
import { useView } from '../viewport/view'
import { useLayout } from './layout'
import { useUndo } from './undo'

interface Action {
  run(): unknown
  isOn?(): boolean
}

const toggle = (isOn: () => boolean, turn: (on: boolean) => void): Action => ({ isOn, run: () => turn(!isOn()) })

/** What each entry of the command table does. */
export const useActions = defineStore('actions', () => {
  const layout = useLayout()
  const model = useModel()
  const opening = useOpening()
  const presets = usePresets()
  const compare = useCompare()
  const probe = useProbe()
  const undo = useUndo()
  const view = useView()
  const list = useModelList()
  const measure = useMeasure()
  const navigation = useNavigation()
  const outline = useOutline()
  const light = useLight()
  const playback = usePlayback()
  const section = useSection()
  const share = useShare()
  const picture = usePicture()
  const places = usePlaces()
  const sheet = useSheet()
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
    if (layout.showsSheet) layout.showsSheet = false
    else if (opening.progress) opening.cancel()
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
    toggleSheet: toggle(
      () => layout.showsSheet,
      (on) => (on && list.files.length < 2 ? bridge.request('openDialog', 'folder') : (layout.showsSheet = on)),
    ),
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
    reload: { run: () => (layout.showsSheet ? sheet.lookAgain() : bridge.request('reload', null)) },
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

  return { actions: markRaw(actions) }
})
