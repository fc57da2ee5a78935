// The default cameras and depth buffers of game engines, and how to give a view the same set-up.
import type { Lens, View } from '../camera/view'
import { formatLength } from '../text/numbers'
import { describeSetup, type DepthSetup } from './setup'

/** The perspective camera of a new project in an engine. docs/depth.md gives the source of each value. */
export interface Engine {
  name: string
  depth: DepthSetup
  nearMetres: number
  farMetres: number
  /**
   * The engine's own terms, for the text of cures: its near plane setting, its way to draw decals, and what gives it
   * reversed float depth, if the user can turn that on.
   */
  words: { near: string; decal: string; floatDepth?: string }
}

const standardDepth = (format: DepthSetup['format']): DepthSetup => ({ range: 'gl', reversed: false, format })
export const REVERSED_FLOAT: DepthSetup = { range: 'd3d', reversed: true, format: 'd32f' }
const REVERSED_24: DepthSetup = { ...REVERSED_FLOAT, format: 'd24' }

const UNITY = {
  nearMetres: 0.3,
  farMetres: 1000,
  words: { near: 'Camera > Clipping Planes > Near', decal: 'a Decal Projector' },
}
const GODOT = { nearMetres: 0.05, farMetres: 4000, words: { near: 'Camera3D > Near', decal: 'a Decal node' } }

export const ENGINES = {
  unity: { name: 'Unity', depth: REVERSED_FLOAT, ...UNITY },
  'unity-android': { name: 'Unity on Android', depth: REVERSED_24, ...UNITY },
  unreal: {
    name: 'Unreal',
    depth: REVERSED_FLOAT,
    nearMetres: 0.1,
    farMetres: Infinity,
    words: { near: 'Project Settings > Near Clip Plane', decal: 'a Decal Actor' },
  },
  godot: { name: 'Godot', depth: REVERSED_FLOAT, ...GODOT },
  'godot-mobile': { name: 'Godot Mobile', depth: REVERSED_24, ...GODOT },
  threejs: {
    name: 'three.js',
    depth: standardDepth('d24'),
    nearMetres: 0.1,
    farMetres: 2000,
    words: {
      near: 'camera.near',
      decal: 'material.polygonOffset',
      floatDepth: 'reversedDepthBuffer and a render target with a float DepthTexture',
    },
  },
  babylonjs: {
    name: 'Babylon.js',
    depth: standardDepth('d24'),
    nearMetres: 1,
    farMetres: 10_000,
    words: { near: 'camera.minZ', decal: 'material.zOffset' },
  },
  mobile16: {
    name: 'Mobile, 16-bit',
    depth: standardDepth('d16'),
    nearMetres: 0.3,
    farMetres: 1000,
    words: { near: 'the camera’s near plane', decal: 'glPolygonOffset' },
  },
} satisfies Record<string, Engine>

export type EngineId = keyof typeof ENGINES
export const ENGINE_IDS = Object.keys(ENGINES) as EngineId[]

/** Finds an engine by its name as people write it: "three.js", "Three", "Unreal Engine", "mobile-16bit". */
export function findEngineByName(text: string): EngineId | undefined {
  const normalised = text.toLowerCase().replace(/[^a-z\d]/g, '')
  const keywordsOf = (id: EngineId): string[] => id.replace(/js$|\d+$/, '').split('-')
  const matches = ENGINE_IDS.filter((id) => keywordsOf(id).every((keyword) => normalised.includes(keyword)))
  // An id of two words, such as 'godot-mobile', is the more specific match.
  return matches.find((id) => id.includes('-')) ?? matches[0]
}

/**
 * Gives a view an engine's depth set-up and planes. A model without a unit is taken to be in metres. An ortho lens
 * cannot have an infinite far plane, and gets an automatic one instead.
 */
export function withEngine(view: View, { depth, nearMetres, farMetres }: Engine, metresPerUnit: number | null): View {
  const toModelUnits = (metres: number): number => Number((metres / (metresPerUnit ?? 1)).toPrecision(9))
  const infiniteFar: Lens['far'] = view.lens.projection === 'ortho' ? 'auto' : 'inf'
  const far = Number.isFinite(farMetres) ? toModelUnits(farMetres) : infiniteFar
  return { ...view, depth, lens: { ...view.lens, near: toModelUnits(nearMetres), far } }
}

/**
 * Tells whether a view has an engine's depth set-up and planes. An automatic far plane matches too, since the engine's
 * is replaced by one where it would cut the model.
 */
export function matchesEngine(view: View, engine: Engine, metresPerUnit: number | null): boolean {
  const { depth, lens } = withEngine(view, engine, metresPerUnit)
  const hasPlanes = lens.near === view.lens.near && (lens.far === view.lens.far || view.lens.far === 'auto')
  return hasPlanes && describeSetup(depth) === describeSetup(view.depth)
}

/** Describes an engine's set-up, such as "D24 · OpenGL, near 10 cm, far 2 km". */
export const describeEngine = ({ depth, nearMetres, farMetres }: Engine): string =>
  `${describeSetup(depth)}, near ${formatLength(nearMetres, 1)}, far ${formatLength(farMetres, 1)}`
