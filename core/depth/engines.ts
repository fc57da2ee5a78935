import type { Lens, View } from '../camera/view'
import { formatLength } from '../text/numbers'
import { describeSetup, type DepthSetup } from './setup'

/** What a new project has, in perspective. docs/depth.md gives the source of each value. */
export interface Engine {
  name: string
  depth: DepthSetup
  nearMetres: number
  farMetres: number
  /** What it calls its near plane and its way to draw decals, and how to give it reversed float depth, if one can. */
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

/** Takes a name as people write it: "three.js", "Three", "Unreal Engine", "mobile-16bit". */
export function findEngineByName(text: string): EngineId | undefined {
  const plain = text.toLowerCase().replace(/[^a-z\d]/g, '')
  const wordsOf = (id: EngineId): string[] => id.replace(/js$|\d+$/, '').split('-')
  const fitting = ENGINE_IDS.filter((id) => wordsOf(id).every((word) => plain.includes(word)))
  return fitting.find((id) => id.includes('-')) ?? fitting[0]
}

/** A model without a unit is taken to be in metres. An ortho lens has no infinite far plane, and gets an automatic one. */
export function withEngine(view: View, { depth, nearMetres, farMetres }: Engine, metresPerUnit: number | null): View {
  const inUnits = (metres: number): number => Number((metres / (metresPerUnit ?? 1)).toPrecision(9))
  const endless: Lens['far'] = view.lens.projection === 'ortho' ? 'auto' : 'inf'
  const far = Number.isFinite(farMetres) ? inUnits(farMetres) : endless
  return { ...view, depth, lens: { ...view.lens, near: inUnits(nearMetres), far } }
}

/** Whether a view has an engine's set-up and planes. Its far plane may have given way to the model. */
export function matchesEngine(view: View, engine: Engine, metresPerUnit: number | null): boolean {
  const { depth, lens } = withEngine(view, engine, metresPerUnit)
  const hasPlanes = lens.near === view.lens.near && (lens.far === view.lens.far || view.lens.far === 'auto')
  return hasPlanes && describeSetup(depth) === describeSetup(view.depth)
}

export const describeEngine = ({ depth, nearMetres, farMetres }: Engine): string =>
  `${describeSetup(depth)}, near ${formatLength(nearMetres, 1)}, far ${formatLength(farMetres, 1)}`
