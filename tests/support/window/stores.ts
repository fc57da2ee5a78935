// The stores read the browser's globals when they are imported, so `openWindow` imports this only after stubbing those.
import { useChecks } from '@renderer/stores/checks/checks'
import { useCompare } from '@renderer/stores/depth/compare'
import { useLayers } from '@renderer/stores/depth/layers'
import { useProbe } from '@renderer/stores/depth/probe'
import { useDocument } from '@renderer/stores/document/document-store'
import { useDocuments } from '@renderer/stores/document/documents'
import { useOpening } from '@renderer/stores/document/opening'
import { useEngine } from '@renderer/stores/flicker/engine'
import { useFocus } from '@renderer/stores/flicker/focus'
import { usePlaces } from '@renderer/stores/flicker/places'
import { useTargets } from '@renderer/stores/flicker/targets'
import { useLight } from '@renderer/stores/light/light'
import { usePlayback } from '@renderer/stores/model/playback'
import { useRig } from '@renderer/stores/model/rig'
import { useOutline } from '@renderer/stores/outline/outline'
import { usePresets } from '@renderer/stores/panel/presets'
import { usePipeline } from '@renderer/stores/pipeline/pipeline'
import { useTrace } from '@renderer/stores/pipeline/trace'
import { useWhatIf } from '@renderer/stores/pipeline/what-if'
import { useModelList } from '@renderer/stores/sheet/model-list'
import { useSheet } from '@renderer/stores/sheet/sheet'
import { useMeasure } from '@renderer/stores/tools/measure'
import { useSection } from '@renderer/stores/tools/section'
import { useToolOptions } from '@renderer/stores/tools/tool-options'
import { useFrames } from '@renderer/stores/viewport/frames'
import { useGraphics } from '@renderer/stores/viewport/graphics'
import { useNavigation } from '@renderer/stores/viewport/navigation'
import { usePicture } from '@renderer/stores/viewport/picture'
import { useView } from '@renderer/stores/viewport/view'
import { useCommands } from '@renderer/stores/window/commands'
import { useLayout } from '@renderer/stores/window/layout'
import { useNotices } from '@renderer/stores/window/notices'

export { ModelDocument } from '@renderer/document/model-document'
export { useWindowContext } from '@renderer/stores/document/window-context'
// In the window, nothing uses this store until a pane or a card that shows UVs is opened.
export { useUv } from '@renderer/stores/uv/uv'

/** Starts the stores that the window's components use from the first. */
export const useAllStores = () => ({
  commands: useCommands(),
  checks: useChecks(),
  compare: useCompare(),
  doc: useDocument(),
  documents: useDocuments(),
  engine: useEngine(),
  focus: useFocus(),
  frames: useFrames(),
  graphics: useGraphics(),
  layers: useLayers(),
  layout: useLayout(),
  light: useLight(),
  list: useModelList(),
  measure: useMeasure(),
  navigation: useNavigation(),
  notices: useNotices(),
  opening: useOpening(),
  outline: useOutline(),
  picture: usePicture(),
  pipeline: usePipeline(),
  places: usePlaces(),
  playback: usePlayback(),
  presets: usePresets(),
  probe: useProbe(),
  rig: useRig(),
  section: useSection(),
  sheet: useSheet(),
  targets: useTargets(),
  toolOptions: useToolOptions(),
  trace: useTrace(),
  view: useView(),
  whatIf: useWhatIf(),
})
