import type { Scene } from '../scene/scene'
import { emptySceneExtras } from '../scene/scene-defaults'

/** The scene of a window that has no model, so that no code has to ask whether there is one. */
export const EMPTY_SCENE: Scene = {
  ...emptySceneExtras(),
  format: '',
  upAxis: 'y',
  metresPerUnit: null,
  triangles: 0,
  lines: 0,
  points: 0,
  bounds: null,
  nodes: [],
  meshes: [],
  materials: [],
  images: [],
  missingFiles: [],
  outsideFiles: [],
  warnings: [],
}
