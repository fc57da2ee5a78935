// The one table of commands. The menu, the shortcuts and the toolbar's labels all come from it.

interface CommandSpec {
  label: string
  /** The shortcuts, as Electron accelerators. The first is the one that is shown. */
  keys?: readonly string[]
  /** Marks a command that is on or off. The menu shows a tick while it is on. */
  toggles?: true
}

const TABLE = {
  open: { label: 'Open…', keys: ['CmdOrCtrl+O'] },
  openFolder: { label: 'Open Folder…', keys: ['CmdOrCtrl+Shift+O'] },
  locateBlender: { label: 'Locate Blender…' },
  toggleSheet: { label: 'Contact Sheet', keys: ['Shift+C'], toggles: true },
  previousModel: { label: 'Previous Model', keys: ['PageUp'] },
  nextModel: { label: 'Next Model', keys: ['PageDown'] },
  openSample: { label: 'Open the Sample' },
  cancel: { label: 'Cancel or Deselect', keys: ['Escape'] },
  frameAll: { label: 'Frame All', keys: ['A', 'Home'] },
  frameSelection: { label: 'Frame Selection', keys: ['F', 'numdec'] },
  viewFront: { label: 'Front', keys: ['Alt+1', 'num1'] },
  viewBack: { label: 'Back', keys: ['Alt+2', 'CmdOrCtrl+num1'] },
  viewRight: { label: 'Right', keys: ['Alt+3', 'num3'] },
  viewLeft: { label: 'Left', keys: ['Alt+4', 'CmdOrCtrl+num3'] },
  viewTop: { label: 'Top', keys: ['Alt+5', 'num7'] },
  viewBottom: { label: 'Bottom', keys: ['Alt+6', 'CmdOrCtrl+num7'] },
  toggleOrtho: { label: 'Orthographic', keys: ['P', 'num5'], toggles: true },
  toggleDirect3d: { label: 'Direct3D Depth Range', keys: ['R'], toggles: true },
  toggleReversed: { label: 'Reversed Depth', keys: ['Shift+R'], toggles: true },
  toggleCompare: { label: 'Compare Two Depth Set-ups', keys: ['C'], toggles: true },
  'shade-lit': { label: 'Lit', keys: ['Shift+1'], toggles: true },
  'shade-base-color': { label: 'Base Colour', keys: ['Shift+5'], toggles: true },
  'shade-metallic': { label: 'Metallic', toggles: true },
  'shade-roughness': { label: 'Roughness', toggles: true },
  'shade-occlusion': { label: 'Occlusion', toggles: true },
  'shade-emissive': { label: 'Emissive', toggles: true },
  'shade-alpha': { label: 'Alpha', toggles: true },
  'shade-normals': { label: 'Normals', keys: ['Shift+6'], toggles: true },
  'shade-vertex-color': { label: 'Vertex Colour', toggles: true },
  'shade-uv-checker': { label: 'UV Checker', keys: ['Shift+7'], toggles: true },
  'shade-face-orientation': { label: 'Face Orientation', keys: ['Shift+8'], toggles: true },
  'shade-matcap': { label: 'Matcap', keys: ['Shift+9'], toggles: true },
  'shade-wireframe': { label: 'Wireframe', keys: ['Shift+0'], toggles: true },
  'shade-uv-overlap': { label: 'UV Overlap', toggles: true },
  'shade-uv-stretch': { label: 'UV Stretch', toggles: true },
  'shade-texel-density': { label: 'Texel Density', toggles: true },
  'shade-depth-raw': { label: 'Raw Depth Buffer', keys: ['Shift+2'], toggles: true },
  'shade-depth-linear': { label: 'Linear Depth', keys: ['Shift+3'], toggles: true },
  'shade-depth-step': { label: 'Depth Step Heat Map', keys: ['Shift+4'], toggles: true },
  toggleShadows: { label: 'Shadows and Occlusion', toggles: true },
  openEnvironment: { label: 'Open Environment…' },
  showFlicker: { label: 'Find Flicker, or Its Next Place', keys: ['Z'] },
  previousPlace: { label: 'Previous Place of Flicker', keys: ['Shift+Z'] },
  toggleZUp: { label: 'Z Up', keys: ['U'], toggles: true },
  toggleMatrices: { label: 'Matrices', keys: ['M'], toggles: true },
  toggleReadout: { label: 'Depth Readout', keys: ['D'], toggles: true },
  toggleGrid: { label: 'Grid', keys: ['G'], toggles: true },
  toggleGizmo: { label: 'Axis Gizmo', toggles: true },
  toggleObserver: { label: 'Observer View', keys: ['O'], toggles: true },
  toggleUvs: { label: 'UV View', keys: ['Shift+U'], toggles: true },
  toggleSkeleton: { label: 'Skeleton', keys: ['K'], toggles: true },
  toggleCreases: { label: 'Crease Lines', keys: ['Shift+W'], toggles: true },
  toggleEdges: { label: 'Wire on Shaded', keys: ['W'], toggles: true },
  toggleNormals: { label: 'Normal Lines', toggles: true },
  toggleTangents: { label: 'Tangent Lines', toggles: true },
  toggleBounds: { label: 'Bounds', keys: ['B'], toggles: true },
  togglePlay: { label: 'Play', keys: ['Space'], toggles: true },
  previousFrame: { label: 'Previous Frame', keys: [','] },
  nextFrame: { label: 'Next Frame', keys: ['.'] },
  togglePanel: { label: 'Side Panel', keys: ['N'], toggles: true },
  toggleOutline: { label: 'Outline', keys: ['T'], toggles: true },
  toggleLightTheme: { label: 'Light Theme', toggles: true },
  findNode: { label: 'Find in Outline', keys: ['CmdOrCtrl+F'] },
  hideSelection: { label: 'Hide Selection', keys: ['H'] },
  toggleIsolate: { label: 'Isolate Selection', keys: ['I', 'Shift+H'], toggles: true },
  showAll: { label: 'Show All', keys: ['Alt+H'] },
  showChecks: { label: 'Check the Model', keys: ['V'] },
  toggleMeasure: { label: 'Measure', keys: ['L'], toggles: true },
  toggleSection: { label: 'Section', keys: ['X'], toggles: true },
  toggleFly: { label: 'Fly', keys: ['Shift+F'], toggles: true },
  'navigate-default': { label: 'Navigate as in Clipspace', toggles: true },
  'navigate-blender': { label: 'Navigate as in Blender', toggles: true },
  'navigate-maya': { label: 'Navigate as in Maya', toggles: true },
  toggleTrackpad: { label: 'Trackpad Gestures', toggles: true },
  reload: { label: 'Reload', keys: ['CmdOrCtrl+R', 'F5'] },
  toggleLiveReload: { label: 'Reload When Saved', toggles: true },
  showScreenshot: { label: 'Screenshot…', keys: ['CmdOrCtrl+Shift+S'] },
  copyScreenshot: { label: 'Copy Screenshot', keys: ['CmdOrCtrl+Shift+C'] },
  showTurntable: { label: 'Turntable…' },
  exportReport: { label: 'Export Report…', keys: ['CmdOrCtrl+E'] },
  showPalette: { label: 'Search Commands…', keys: ['CmdOrCtrl+K', 'CmdOrCtrl+Shift+P', 'F3'] },
  showShortcuts: { label: 'Shortcuts', keys: ['F1', 'Shift+?', '?'] },
  savePreset: { label: 'Save View as Preset', keys: ['CmdOrCtrl+S'] },
  undo: { label: 'Undo', keys: ['CmdOrCtrl+Z'] },
  importPresets: { label: 'Import Presets…' },
  exportPresets: { label: 'Export Presets…' },
} satisfies Record<string, CommandSpec>

export type CommandId = keyof typeof TABLE
export const COMMANDS: Record<CommandId, CommandSpec> = TABLE
export const COMMAND_IDS = Object.keys(TABLE) as CommandId[]

/** Other words that people use for a command, which the command search also matches. */
export const SEARCH_KEYWORDS: Partial<Record<CommandId, string>> = {
  showFlicker: 'z-fighting zfighting overlap coplanar decal engine target unity unreal godot three.js mobile',
  toggleSheet: 'folder delivery thumbnails gallery grid batch budget',
  toggleCompare: 'a/b wipe z-fighting',
  openEnvironment: 'hdri hdr exr panorama skybox ibl light',
  toggleUvs: 'texture map channel layout unwrap islands udim',
  toggleFly: 'walk wasd first person fps interior',
  'shade-face-orientation': 'backface back-face culling flipped inverted normals winding',
  'shade-wireframe': 'topology quads polygons n-gons ngons mesh',
  toggleEdges: 'wireframe topology quads polygons',
  toggleCreases: 'outline silhouette edges cad',
  toggleSkeleton: 'bones rig armature joints weights skin',
  toggleShadows: 'ao ambient refine',
  toggleSection: 'cut slice clip cross',
  toggleMeasure: 'ruler distance angle',
  showChecks: 'faults errors validate manifold problems',
  showTurntable: 'video movie mp4 record',
  showScreenshot: 'picture image png render capture',
  toggleObserver: 'frustum camera',
  toggleDirect3d: 'directx d3d vulkan metal',
  toggleReversed: 'reverse-z reversed-z',
  toggleOutline: 'outliner hierarchy tree scene',
  frameAll: 'fit zoom focus reset',
  toggleIsolate: 'solo local',
  savePreset: 'bookmark camera',
  toggleLightTheme: 'dark appearance',
  togglePlay: 'animation clip pause',
}

/** The fields of a DOM KeyboardEvent that decide a shortcut. */
export interface KeyPress {
  key: string
  code: string
  ctrlKey: boolean
  metaKey: boolean
  altKey: boolean
  shiftKey: boolean
}

/**
 * Names a pressed key as Electron does. Digits go by the key's position, since some layouts need Shift for them.
 * Letters go by what is printed on the key, but by its position on a layout without Latin letters and where macOS's ⌥
 * gives a symbol.
 */
function keyNameOf({ key, code, altKey }: KeyPress): string {
  const [, keyGroup, positionName] = /^(Digit|Numpad|Key)(\w|Decimal)$/.exec(code) ?? []
  if (keyGroup === 'Numpad') return positionName === 'Decimal' ? 'numdec' : `num${positionName}`
  if (/^[a-z]$/i.test(key)) return key.toUpperCase()
  const isOtherLetter = /^\p{L}$/u.test(key)
  if (keyGroup && (keyGroup === 'Digit' || altKey || isOtherLetter)) return positionName
  return key === ' ' ? 'Space' : key
}

/** Converts a key press to an Electron accelerator, such as 'CmdOrCtrl+Shift+S'. */
export function acceleratorOf(press: KeyPress): string {
  const modifiers = [(press.ctrlKey || press.metaKey) && 'CmdOrCtrl', press.altKey && 'Alt', press.shiftKey && 'Shift']
  return [...modifiers.filter(Boolean), keyNameOf(press)].join('+')
}

/** Finds the command that an accelerator is a shortcut for. */
export const commandForKeys = (accelerator: string): CommandId | undefined =>
  COMMAND_IDS.find((id) => COMMANDS[id].keys?.includes(accelerator))

/** Returns a command's first shortcut as people write it, or '' if it has none. */
export const shortcutOf = (id: CommandId, isMac: boolean): string =>
  (COMMANDS[id].keys?.[0] ?? '').replace('CmdOrCtrl+', isMac ? '⌘' : 'Ctrl+').replace('Alt+', isMac ? '⌥' : 'Alt+')
