// What every importer produces: plain data and typed arrays, shaped like glTF. It holds no GL handles and is never reactive.
import type { Clip } from '../animation/clips'
import type { Lens, UpAxis } from '../camera/view'
import { boxOfVertices, type Box } from '../math/box'
import { IDENTITY, type Mat4, type Quaternion } from '../math/mat4'
import { ZERO, type Vec3 } from '../math/vec3'
import type { Material } from './material'

export type PrimitiveMode = 'triangles' | 'lines' | 'points'
export const VERTICES_PER_ELEMENT: Record<PrimitiveMode, number> = { triangles: 3, lines: 2, points: 1 }

export const MAX_UV_SETS = 4
export const MAX_LIGHTS = 16

export type Indices = Uint16Array | Uint32Array

/** Four joints and their weights for each vertex. */
export interface Influences {
  joints: Uint16Array
  weights: Float32Array
}

/** What is added to each vertex. */
export interface MorphShape {
  positions: Float32Array | null
  normals: Float32Array | null
  /** The target's weight at which it is added in full, if that is not 1. */
  fullAt?: number
}

export interface MorphTarget extends MorphShape {
  /** The shapes that it passes through at other weights. */
  between?: MorphShape[]
}

/** Strips, fans, loops and polygons are already expanded. */
export interface Primitive {
  mode: PrimitiveMode
  /** A vertex lies at `origin + position` in object space. The origin keeps far-off geometry precise in float32. */
  origin: Vec3
  positions: Float32Array
  /** Of the drawn `positions`, so without the origin. */
  bounds: Box
  /** Null draws the vertices in order. */
  indices: Indices | null
  /** The number of triangles in each face, as it was authored. Absent where all are triangles. */
  faceRuns?: Uint32Array
  /** Where they are absent or zero, faces are shaded flat. */
  normals: Float32Array | null
  /** The zero normals are the reader's own, for faces that the file gives none. */
  hasFlatFaces?: boolean
  /** It is large, closed and faces outward, so its back faces need not be drawn from outside. */
  isSolid?: boolean
  /** x, y, z, and the sign that makes `normal × tangent` point up the image. */
  tangents: Float32Array | null
  /** Up to MOST_UV_SETS, with v = 0 at the top of the image. */
  uvs: Float32Array[]
  /** RGBA. Bytes are sRGB, floats are linear. */
  colors: Uint8Array | Float32Array | null
  material: number
  /** The material under each of the scene's variants that changes it. */
  variants?: Record<number, number>
  /** A primitive with these has no origin. */
  influences?: Influences[]
  /** A joint that is no bone, and holds in their place the vertices that the file gave none. */
  idleJoint?: number
  /** For each vertex, how much of its skinning is by dual quaternions, which keep a twisted limb's volume. */
  dualShares?: Float32Array
  targets?: MorphTarget[]
}

export interface Mesh {
  name: string
  primitives: Primitive[]
  targetNames?: string[]
}

export interface Skin {
  /** The node of each joint. One that is not in the scene leaves its vertices as they were bound. */
  joints: (number | null)[]
  jointFromBind: Mat4[]
  /** What moves the vertices of such a joint, in the mesh's own space. */
  unjointed?: Mat4
  /** Not even a mirror in the mesh's own node counts, as glTF has it. */
  ignoresNode?: boolean
  /** Where a mesh was when it was bound, if moving its node moves it on top of what its joints do. */
  boundFromWorld?: Mat4
}

export interface SceneNode {
  name: string
  /** Always less than the node's own index. */
  parent: number | null
  parentFromNode: Mat4
  mesh: number | null
  /** As the file has them, where a clip may replace some and keep the others. */
  trs?: { translation: Vec3; rotation: Quaternion; scale: Vec3 }
  skin?: number
  /** The file calls it a bone, whether or not a skin follows it. */
  isBone?: boolean
  /** The file has it switched off, with all below it. It is neither counted nor judged until the user shows it. */
  isHidden?: boolean
  /** Its place in a group of levels of detail, where the file says so other than by a name. */
  level?: number
  /** Of its mesh's morph targets. */
  weights?: readonly number[]
}

export interface SceneImage {
  name: string
  mimeType: string
  /** Still encoded, for the renderer to decode. Empty where the image is of no use. */
  bytes: Uint8Array
  /** Absent where it is not known. */
  size?: { width: number; height: number }
  /** The importer had to decode it, so the bytes are RGBA, the top row first. */
  isDecoded?: boolean
}

/** It looks down its node's −Z, with +Y up. */
export interface SceneCamera {
  name: string
  node: number
  lens: Partial<Lens> & Pick<Lens, 'projection' | 'near' | 'far'>
}

/** It shines down its node's −Z. */
export interface SceneLight {
  node: number
  kind: 'directional' | 'point' | 'spot'
  /** Times its intensity: lux for a directional light, and candela for the others. */
  color: Vec3
  range: number
  /** From a spot's axis, in radians: where it begins to fade, and where it ends. */
  cone: readonly [number, number]
}

/** Alternatives for a part of a USD stage. Choosing another reads the file again. */
export interface VariantSet {
  /** Of its prim. */
  path: string
  name: string
  choices: string[]
  chosen: string
}

/** What a format's reader finds in a file. */
export interface SceneContent {
  nodes: SceneNode[]
  meshes: Mesh[]
  materials: Material[]
  images: SceneImage[]
  cameras?: SceneCamera[]
  lights?: SceneLight[]
  /** The names of its sets of materials. */
  variants?: string[]
  variantSets?: VariantSet[]
  skins?: Skin[]
  clips?: Clip[]
  /** Of a format that can hold several. Only one is read at a time. */
  scenes?: { names: string[]; shown: number }
  /** For a format with no mark at its end: how many signs there are that the file stops short, such as unused vertices. */
  looseEnds?: number
  upAxis: UpAxis
  /** Null where the format does not say. */
  metresPerUnit: number | null
}

/** What is drawn, counting every instance. */
export interface SceneSummary extends Record<PrimitiveMode, number> {
  /** The exact world-space box of the drawn vertices; null if there are none. */
  bounds: Box | null
}

export interface Scene extends SceneContent, SceneSummary {
  cameras: SceneCamera[]
  lights: SceneLight[]
  variants: string[]
  skins: Skin[]
  clips: Clip[]
  /** As the model names them. */
  missingFiles: string[]
  /** It has no mesh, so shapes stand for its bones. They are not counted or checked. */
  isSkeleton?: boolean
  /** The paths of those that were read from outside its folders. */
  outsideFiles: string[]
  format: string
  warnings: string[]
}

/** A model with more triangles and points than this is slow enough to draw that it gets coarse copies. */
const HEAVY_ELEMENT_COUNT = 300_000

export const isHeavy = ({ triangles, points }: Pick<SceneSummary, 'triangles' | 'points'>): boolean =>
  triangles + points > HEAVY_ELEMENT_COUNT

/** The number of triangles, line segments or points. */
export const elementCount = ({ mode, indices, positions }: Primitive): number =>
  Math.floor((indices ? indices.length : positions.length / 3) / VERTICES_PER_ELEMENT[mode])

/** Positions alone, drawn in order. */
export const barePrimitive = (mode: PrimitiveMode, positions: Float32Array, origin: Vec3 = ZERO): Primitive => ({
  mode,
  origin,
  positions,
  bounds: boxOfVertices(positions, null, IDENTITY),
  indices: null,
  normals: null,
  tangents: null,
  uvs: [],
  colors: null,
  material: 0,
})

/** The vertex at a place in the list of elements. */
export const vertexAtCorner = ({ indices }: Pick<Primitive, 'indices'>, corner: number): number =>
  indices ? indices[corner] : corner

/** `variant` is an index into the scene's variants, or null for the file's own materials. */
export const materialOf = ({ material, variants }: Primitive, variant: number | null): number =>
  variants?.[variant ?? -1] ?? material
