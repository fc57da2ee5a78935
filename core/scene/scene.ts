// The Scene is what every importer produces: plain data and typed arrays, shaped like glTF. It holds no GL handles and
// is never reactive. An element is a triangle, a line or a point, and a corner is one of an element's vertices.
import type { AnimatableNode, Clip } from '../animation/clips'
import type { Lens, UpAxis } from '../camera/view'
import { boxOfVertices, type Box } from '../math/box'
import { IDENTITY, type Mat4 } from '../math/mat4'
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

/** Offsets that are added to each vertex's position and normal. */
export interface MorphShape {
  positions: Float32Array | null
  normals: Float32Array | null
  /** The target's weight at which this shape is added in full, if that is not 1. */
  fullAt?: number
}

export interface MorphTarget extends MorphShape {
  /** The in-between shapes that the target passes through at other weights. */
  between?: MorphShape[]
}

/** Geometry with one material. Strips, fans, loops and polygons are already expanded to separate elements. */
export interface Primitive {
  mode: PrimitiveMode
  /** A vertex lies at `origin + position` in object space. The origin keeps far-off geometry precise in float32. */
  origin: Vec3
  positions: Float32Array
  /** The box of the drawn `positions`, which does not include the origin. */
  bounds: Box
  /** The vertex at each corner, or null to draw the vertices in order. */
  indices: Indices | null
  /** The number of triangles in each face, as it was authored. Absent if every face is a triangle. */
  faceRuns?: Uint32Array
  /** The vertex normals. Faces whose normals are absent or zero are shaded flat. */
  normals: Float32Array | null
  /** Whether the zero normals were put there by the reader, for faces that the file gives none. */
  hasFlatFaces?: boolean
  /** Whether the primitive is large, closed and faces outward, so that back faces can be culled from outside. */
  isSolid?: boolean
  /** For each vertex x, y and z, and then the sign that makes `normal × tangent` point up the image. */
  tangents: Float32Array | null
  /** Up to MAX_UV_SETS sets of texture coordinates, with v = 0 at the top of the image. */
  uvs: Float32Array[]
  /** RGBA vertex colours. Bytes are sRGB, and floats are linear. */
  colors: Uint8Array | Float32Array | null
  material: number
  /** The material's index under each of the scene's variants that changes it, by the variant's index. */
  variants?: Record<number, number>
  /** The skin weights, in sets of four. A primitive that has them has its origin at zero. */
  influences?: Influences[]
  /** A joint that is no bone. It keeps still the vertices that the file gave no weights. */
  idleJoint?: number
  /** For each vertex, the share of its skinning that is by dual quaternions, which keep a twisted limb's volume. */
  dualShares?: Float32Array
  targets?: MorphTarget[]
}

export interface Mesh {
  name: string
  primitives: Primitive[]
  targetNames?: string[]
}

export interface Skin {
  /** The node of each joint. A joint that is not in the scene is null, and leaves its vertices as they were bound. */
  joints: (number | null)[]
  /** The inverse bind matrix of each joint. */
  jointFromBind: Mat4[]
  /** The matrix for the vertices of a null joint, in the mesh's own space. By default it is the identity. */
  unjointed?: Mat4
  /** Whether the transform of the mesh's own node is ignored altogether, even a mirror, as glTF prescribes. */
  ignoresNode?: boolean
  /** The inverse of the mesh's world matrix when it was bound, if its node moves it on top of what its joints do. */
  boundFromWorld?: Mat4
}

export interface SceneNode extends AnimatableNode {
  name: string
  /** The parent's index, which is always less than the node's own. */
  parent: number | null
  mesh: number | null
  skin?: number
  /** Whether the file calls the node a bone, whether or not a skin follows it. */
  isBone?: boolean
  /** The node's level of detail, if the file states one other than through the name. */
  level?: number
}

export interface SceneImage {
  name: string
  mimeType: string
  /** The image file, still encoded, for the renderer to decode. Empty if the image cannot be used. */
  bytes: Uint8Array
  /** The size in pixels, if it is known. */
  size?: { width: number; height: number }
  /** Whether the importer had to decode the image, so that `bytes` are RGBA pixels, the top row first. */
  isDecoded?: boolean
}

/** A camera of the file. It looks down its node's −Z, with +Y up. */
export interface SceneCamera {
  name: string
  node: number
  lens: Partial<Lens> & Pick<Lens, 'projection' | 'near' | 'far'>
}

/** A light of the file. It shines down its node's −Z. */
export interface SceneLight {
  node: number
  kind: 'directional' | 'point' | 'spot'
  /** The colour times the intensity, which is in lux for a directional light and in candela for the others. */
  color: Vec3
  range: number
  /** The angles from a spot light's axis, in radians, at which it begins to fade and at which it ends. */
  cone: readonly [number, number]
}

/** Alternatives for a part of a USD stage. Choosing another reads the file again. */
export interface VariantSet {
  /** The path of the prim that has the set. */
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
  /** The names of the material variants, each of which is an alternative set of materials. */
  variants?: string[]
  variantSets?: VariantSet[]
  skins?: Skin[]
  clips?: Clip[]
  /** The file's scenes, for a format that can hold several. Only the one at index `shown` is read. */
  scenes?: { names: string[]; shown: number }
  /** For a format with no end marker, the number of signs that the file is truncated, such as unused vertices. */
  looseEnds?: number
  upAxis: UpAxis
  /** The length of the model's unit, or null if the format does not say. */
  metresPerUnit: number | null
}

/** The numbers of triangles, lines and points that are drawn, counting every instance. */
export interface SceneSummary extends Record<PrimitiveMode, number> {
  /** The exact world-space box of the drawn vertices; null if there are none. */
  bounds: Box | null
}

/** A whole model: what its reader found, with every list present and with the totals of what is drawn. */
export interface Scene extends SceneContent, SceneSummary {
  cameras: SceneCamera[]
  lights: SceneLight[]
  variants: string[]
  skins: Skin[]
  clips: Clip[]
  /** The files that were not found, as the model names them. */
  missingFiles: string[]
  /** Whether the file has no mesh, so that generated shapes show its bones. They are not counted or checked. */
  isSkeleton?: boolean
  /** The paths of the files that were read from outside the model's folders. */
  outsideFiles: string[]
  format: string
  warnings: string[]
}

/** A model with more triangles and points than this is slow to draw, and gets a load preview and proxy meshes. */
const HEAVY_ELEMENT_COUNT = 300_000

/** Tells whether a model has more triangles and points than HEAVY_ELEMENT_COUNT. */
export const isHeavy = ({ triangles, points }: Pick<SceneSummary, 'triangles' | 'points'>): boolean =>
  triangles + points > HEAVY_ELEMENT_COUNT

/** Counts a primitive's triangles, line segments or points. */
export const elementCount = ({ mode, indices, positions }: Primitive): number =>
  Math.floor((indices ? indices.length : positions.length / 3) / VERTICES_PER_ELEMENT[mode])

/** Creates a primitive that has only positions, which are drawn in order. */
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

/** Returns the vertex at a corner. Corners are numbered through all the elements, so triangle t has 3t to 3t + 2. */
export const vertexAtCorner = ({ indices }: Pick<Primitive, 'indices'>, corner: number): number =>
  indices ? indices[corner] : corner

/** Returns a primitive's material index. `variant` indexes the scene's variants, or is null for the default. */
export const materialOf = ({ material, variants }: Primitive, variant: number | null): number =>
  variants?.[variant ?? -1] ?? material
