import { IDENTITY } from '../math/mat4'
import { createMaterial } from './material'
import type { Primitive, Scene } from './scene'

/** What a Scene has where its format says nothing. */
export const emptySceneExtras = (): Pick<Scene, 'cameras' | 'lights' | 'variants' | 'skins' | 'clips'> => ({
  cameras: [],
  lights: [],
  variants: [],
  skins: [],
  clips: [],
})

/** One primitive in plain clay. */
export const sceneOfPrimitive = (primitive: Primitive): Scene => ({
  ...emptySceneExtras(),
  ...{ format: '', upAxis: 'y', metresPerUnit: null, triangles: 1, lines: 0, points: 0, bounds: primitive.bounds },
  nodes: [{ name: '', parent: null, parentFromNode: IDENTITY, mesh: 0 }],
  meshes: [{ name: '', primitives: [primitive] }],
  materials: [createMaterial()],
  images: [],
  missingFiles: [],
  outsideFiles: [],
  warnings: [],
})
