// How the commands are grouped. The menu bar, the toolbar's menus and the shortcut sheet all follow it.
import { DEPTH_SHADINGS, MATERIAL_SHADINGS, MESH_SHADINGS, UV_SHADINGS } from '../light/shading'
import type { CommandId } from './table'

/** Each menu's commands, in groups that are set apart by separators. */
export const MENUS = {
  File: [
    ['open', 'openFolder', 'openEnvironment', 'openSample'],
    ['toggleSheet', 'previousModel', 'nextModel'],
    ['reload', 'toggleLiveReload', 'locateBlender'],
    ['showScreenshot', 'copyScreenshot', 'showTurntable', 'exportReport'],
    ['importPresets', 'exportPresets'],
  ],
  Edit: [
    ['undo', 'cancel'],
    ['findNode', 'hideSelection', 'toggleIsolate', 'showAll'],
  ],
  Camera: [
    ['frameAll', 'frameSelection'],
    ['viewFront', 'viewBack', 'viewRight', 'viewLeft', 'viewTop', 'viewBottom'],
    ['toggleOrtho', 'toggleDirect3d', 'toggleReversed', 'toggleZUp'],
    ['toggleFly', 'navigate-default', 'navigate-blender', 'navigate-maya', 'toggleTrackpad'],
    ['savePreset'],
  ],
  Shading: [['lit' as const], MATERIAL_SHADINGS, MESH_SHADINGS, UV_SHADINGS, DEPTH_SHADINGS].map((group) =>
    group.map((shading) => `shade-${shading}` as const),
  ),
  Overlays: [
    ['toggleMatrices', 'toggleReadout', 'toggleGrid', 'toggleGizmo', 'toggleShadows'],
    ['toggleCreases', 'toggleEdges', 'toggleNormals', 'toggleTangents', 'toggleBounds', 'toggleSkeleton'],
  ],
  Tools: [
    ['showChecks', 'showFlicker', 'previousPlace'],
    ['toggleMeasure', 'toggleSection', 'toggleUvs', 'toggleCompare', 'toggleObserver'],
    ['togglePlay', 'previousFrame', 'nextFrame'],
  ],
  Window: [['toggleOutline', 'togglePanel', 'toggleLightTheme']],
  Help: [['showPalette', 'showShortcuts']],
} satisfies Record<string, CommandId[][]>
