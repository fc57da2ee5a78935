// Default contents for a Scene, for formats and callers that provide only part of one.
import { IDENTITY } from '../math/mat4'
import { createMaterial } from './material'
import type { Primitive, Scene } from './scene'

/** Returns the lists that a Scene has empty where its format says nothing of them. */
export const emptySceneExtras = (): Pick<Scene, 'cameras' | 'lights' | 'variants' | 'skins' | 'clips'> => ({
  cameras: [],
  lights: [],
  variants: [],
  skins: [],
  clips: [],
})

/** Wraps one primitive in a Scene, with the default material. The element counts are placeholders. */
export const sceneOfPrimitive = (primitive: Primitive): Scene => ({
  ...emptySceneExtras(),
  format: '',
  upAxis: 'y',
  metresPerUnit: null,
  triangles: 1,
  lines: 0,
  points: 0,
  bounds: primitive.bounds,
  nodes: [{ name: '', parent: null, parentFromNode: IDENTITY, mesh: 0 }],
  meshes: [{ name: '', primitives: [primitive] }],
  materials: [createMaterial()],
  images: [],
  missingFiles: [],
  outsideFiles: [],
  warnings: [],
})
