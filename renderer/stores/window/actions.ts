import { nextTick } from 'vue'
import type { NavigationScheme } from '@core/camera/navigation-schemes'
import type { CommandId } from '@core/commands/table'
import { SHADINGS, type Shading } from '@core/light/shading'
import { bridge } from '../../bridge'
import { isTyping } from '../../keyboard'
import { useCompare } from '../depth/compare'
import { useDocument } from '../document/document-store'
import { useOpening } from '../document/opening'
import { usePlaces } from '../flicker/places'
import { useLight } from '../light/light'
import { usePlayback } from '../model/playback'
import { useOutline } from '../outline/outline'
import { usePresets } from '../panel/presets'
import { useReport } from '../share/report'
import { useScreenshot } from '../share/screenshot'
import { useModelList } from '../sheet/model-list'
import { useSheet } from '../sheet/sheet'
import { useSection } from '../tools/section'
import { useToolOptions } from '../tools/tool-options'
import { useNavigation } from '../viewport/navigation'
import { usePicture } from '../viewport/picture'
import { useView } from '../viewport/view'
import { useCancel } from './cancel'
import { useLayout } from './layout'
import { useUndo } from './undo'

interface Action {
  run(): unknown
  /** Whether the menu shows a tick beside the command. */
  isOn?(): boolean
}

const toggle = (isOn: () => boolean, turn: (on: boolean) => void): Action => ({ isOn, run: () => turn(!isOn()) })

/** An action that flips a boolean field of a store. */
const toggleField = <Key extends string>(store: Record<Key, boolean>, key: Key): Action =>
  toggle(
    () => store[key],
    (on) => Object.assign(store, { [key]: on }),
  )

/** An action that gives a field of a store one of its values, and is ticked while the field has that value. */
const setField = <Store extends object, Key extends keyof Store>(
  store: Store,
  key: Key,
  value: Store[Key],
): Action => ({
  isOn: () => store[key] === value,
  run: () => Object.assign(store, { [key]: value }),
})

/** Returns what each entry of the command table does. */
export function useActions(): Record<CommandId, Action> {
  const compare = useCompare()
  const doc = useDocument()
  const layout = useLayout()
  const light = useLight()
  const list = useModelList()
  const navigation = useNavigation()
  const opening = useOpening()
  const outline = useOutline()
  const picture = usePicture()
  const places = usePlaces()
  const playback = usePlayback()
  const presets = usePresets()
  const section = useSection()
  const sheet = useSheet()
  const undo = useUndo()
  const view = useView()

  const toggleShown = (part: keyof typeof layout.shows): Action => toggleField(layout.shows, part)
  const openDialog = (dialog: typeof layout.dialog): Action => ({ run: setField(layout, 'dialog', dialog).run })
  const navigateAs = (scheme: NavigationScheme): Action => setField(navigation, 'scheme', scheme)
  const shadingActions = Object.fromEntries(
    SHADINGS.map((shading) => [`shade-${shading}`, setField(layout, 'shading', shading)]),
  ) as Record<`shade-${Shading}`, Action>

  /** Without several models there is no sheet to show, so the user is asked for a folder. */
  function showSheet(on: boolean): void {
    if (on && list.files.length < 2) void bridge.request('openDialog', 'folder')
    else layout.showsSheet = on
  }

  function hideSelection(): void {
    const node = doc.model.selectedNode
    if (node === null) return
    outline.toggleHidden(node)
    outline.select(node)
  }

  /** A plain background follows the theme. */
  function setLightTheme(on: boolean): void {
    layout.theme = on ? 'light' : 'dark'
    if (light.lighting.background !== 'environment') light.lighting.background = layout.theme
  }

  async function findNode(): Promise<void> {
    layout.shows.outline = true
    await nextTick()
    document.querySelector<HTMLInputElement>('#node-search')?.select()
  }

  return {
    open: { run: () => bridge.request('openDialog', 'files') },
    openFolder: { run: () => bridge.request('openDialog', 'folder') },
    toggleSheet: toggle(() => layout.showsSheet, showSheet),
    previousModel: { run: () => list.goTo(list.index - 1) },
    nextModel: { run: () => list.goTo(list.index + 1) },
    openSample: { run: () => bridge.request('openSample', null) },
    locateBlender: { run: () => bridge.request('locateBlender', null) },
    cancel: { run: useCancel() },
    frameAll: { run: () => view.frame() },
    frameSelection: { run: () => view.frame(doc.model.selectedPart ? doc.model.selectedParts : undefined) },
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
    ...shadingActions,
    openEnvironment: { run: () => bridge.request('chooseEnvironment', null) },
    showFlicker: { run: () => (layout.isOpen('flicker') ? places.step(1) : layout.openTab('flicker')) },
    previousPlace: { run: () => places.step(-1) },
    toggleZUp: toggle(
      () => view.goal.upAxis === 'z',
      (on) => view.setUpAxis(on ? 'z' : 'y'),
    ),
    toggleMatrices: toggleShown('matrices'),
    toggleReadout: toggleShown('readout'),
    toggleGrid: toggleShown('grid'),
    toggleGizmo: toggleShown('gizmo'),
    toggleObserver: toggleShown('observer'),
    toggleUvs: toggleField(layout, 'showsUvs'),
    toggleSkeleton: toggleShown('skeleton'),
    toggleCreases: {
      isOn: () => layout.shows[picture.creaseSwitch],
      run: () => toggleShown(picture.creaseSwitch).run(),
    },
    toggleShadows: toggleField(light.lighting, 'shadows'),
    toggleEdges: toggleShown('edges'),
    toggleNormals: toggleShown('normals'),
    toggleTangents: toggleShown('tangents'),
    toggleBounds: toggleShown('bounds'),
    togglePlay: toggle(() => doc.state.isPlaying, playback.play),
    previousFrame: { run: () => playback.step(-1) },
    nextFrame: { run: () => playback.step(1) },
    togglePanel: toggleShown('panel'),
    toggleOutline: toggleShown('outline'),
    toggleLightTheme: toggle(() => layout.theme === 'light', setLightTheme),
    findNode: { run: findNode },
    hideSelection: { run: hideSelection },
    toggleIsolate: toggle(() => outline.isIsolated, outline.setIsolated),
    showAll: { run: outline.showAll },
    showChecks: { run: () => layout.openTab('checks') },
    toggleMeasure: toggleField(useToolOptions(), 'isMeasuring'),
    toggleSection: toggle(() => section.isOn, section.turn),
    toggleFly: toggle(() => navigation.isFlying, navigation.setFlying),
    'navigate-default': navigateAs('default'),
    'navigate-blender': navigateAs('blender'),
    'navigate-maya': navigateAs('maya'),
    toggleTrackpad: toggleField(navigation, 'usesTrackpad'),
    reload: { run: () => (layout.showsSheet ? sheet.reviewAgain() : bridge.request('reload', null)) },
    toggleLiveReload: toggleField(opening, 'isLiveReloadOn'),
    showScreenshot: openDialog('screenshot'),
    copyScreenshot: { run: useScreenshot().copy },
    showTurntable: openDialog('turntable'),
    exportReport: { run: useReport().exportReport },
    showPalette: openDialog('palette'),
    showShortcuts: openDialog('shortcuts'),
    savePreset: { run: presets.save },
    undo: { run: () => (isTyping(document.activeElement) ? document.execCommand('undo') : undo.undo()) },
    importPresets: { run: () => bridge.request('importPresets', null) },
    exportPresets: { run: () => bridge.request('exportPresets', null) },
  }
}
