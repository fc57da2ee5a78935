// A model's triangle parts, made ready for geometric searches. The searches work in "local space", which is world
// space moved so that the model's centre is the origin. That keeps the precision of a model that lies far out.
import { centre, diagonal, EMPTY_BOX, isEmpty, transformBox, union, type Box } from '../math/box'
import { basisDeterminant, multiply, translation, type Mat4 } from '../math/mat4'
import { dot, scale, ZERO, type Vec3 } from '../math/vec3'
import type { Material } from '../scene/material'
import { looseBounds, type Part } from '../scene/parts'
import { elementCount, materialOf, vertexAtCorner, type Primitive } from '../scene/scene'
import { buildBvh, type BoxReader, type Bvh } from './bvh'

/** A part made of triangles, placed in local space. */
export interface Surface {
  /** The part's index among the scene's parts. */
  index: number
  part: Part
  material: Material
  localFromPositions: Mat4
  /** The part's bounds in local space. */
  box: Box
  /** The diagonal of `box`. */
  size: number
  triangleCount: number
  /** −1 where a mirroring node reverses the winding of the triangles, and otherwise 1. */
  winding: 1 | -1
}

/** One triangle of a surface, by its index in the primitive. */
export interface SurfaceTriangle {
  surface: Surface
  triangle: number
}

/** All the surfaces of a model. */
export interface SurfaceSet {
  /** The origin of local space, in world space. */
  origin: Vec3
  /** The diagonal of the box round all the surfaces, or 0 if there are none. */
  size: number
  /** The surfaces, largest first. */
  surfaces: Surface[]
  /** A BVH over the surfaces' boxes. Its items are indices into `surfaces`. */
  bvh: Bvh
  /** Each surface by the index of its part. */
  surfaceByPart: Map<number, Surface>
}

export interface SurfaceOptions {
  /** Has a 1 for each node whose parts are to be left out. */
  excludedNodes?: Uint8Array
  /** The material variant in use, or null for the default materials. */
  variant?: number | null
}

/** Collects the parts that are made of triangles and have finite bounds. */
export function gatherSurfaces(
  parts: readonly Part[],
  materials: readonly Material[],
  { excludedNodes, variant = null }: SurfaceOptions = {},
): SurfaceSet {
  const included = [...parts.entries()].filter(
    ([, part]) =>
      !excludedNodes?.[part.node] &&
      part.primitive.mode === 'triangles' &&
      Number.isFinite(diagonal(looseBounds(part))),
  )
  const bounds = included.reduce((box, [, part]) => union(box, looseBounds(part)), EMPTY_BOX)
  const origin = isEmpty(bounds) ? ZERO : centre(bounds)
  const surfaces = included.map(([index, part]): Surface => {
    const localFromPositions = multiply(translation(scale(origin, -1)), part.worldFromPositions)
    const box = transformBox(localFromPositions, part.primitive.bounds)
    return {
      index,
      part,
      material: materials[materialOf(part.source, variant)],
      localFromPositions,
      box,
      size: diagonal(box),
      triangleCount: elementCount(part.primitive),
      winding: basisDeterminant(localFromPositions) < 0 ? -1 : 1,
    }
  })
  surfaces.sort((a, b) => b.size - a.size)
  const bvh = buildSurfaceBvh(surfaces)
  const surfaceByPart = new Map(surfaces.map((surface) => [surface.index, surface]))
  return { origin, size: isEmpty(bounds) ? 0 : diagonal(bounds), surfaces, bvh, surfaceByPart }
}

/** Whether a surface's colour may differ from point to point, because it has vertex colours or a texture. */
export const hasVaryingColor = ({ material, part }: Surface): boolean =>
  Boolean(part.primitive.colors) || Object.values(material.textures).some(Boolean)

/** Writes the nine coordinates of a triangle's corners to `out`, after the matrix `m`, given as three rows of four. */
export function readTriangle(
  { positions, indices }: Primitive,
  triangle: number,
  m: Float64Array,
  out: Float64Array,
): void {
  for (let corner = 0; corner < 3; corner++) {
    const at = 3 * (indices ? indices[triangle * 3 + corner] : triangle * 3 + corner)
    const x = positions[at]
    const y = positions[at + 1]
    const z = positions[at + 2]
    out[corner * 3] = m[0] * x + m[1] * y + m[2] * z + m[3]
    out[corner * 3 + 1] = m[4] * x + m[5] * y + m[6] * z + m[7]
    out[corner * 3 + 2] = m[8] * x + m[9] * y + m[10] * z + m[11]
  }
}

const scratchCorners = new Float64Array(9)

/** Returns the nine coordinates of a triangle's corners in local space, in an array that the next call overwrites. */
export function readLocalCorners({ surface, triangle }: SurfaceTriangle): Float64Array {
  const { primitive } = surface.part
  const { positions: p } = primitive
  const m = surface.localFromPositions
  for (let corner = 0; corner < 3; corner++) {
    const at = 3 * vertexAtCorner(primitive, 3 * triangle + corner)
    for (let k = 0; k < 3; k++) {
      scratchCorners[3 * corner + k] = m[k] * p[at] + m[k + 4] * p[at + 1] + m[k + 8] * p[at + 2] + m[k + 12]
    }
  }
  return scratchCorners
}

/** The cross product of two of a triangle's edges. It points out of the front, and its length is twice the area. */
function edgeCrossProduct(face: SurfaceTriangle): Vec3 {
  const c = readLocalCorners(face)
  const { winding } = face.surface
  const ux = c[3] - c[0]
  const uy = c[4] - c[1]
  const uz = c[5] - c[2]
  const vx = c[6] - c[0]
  const vy = c[7] - c[1]
  const vz = c[8] - c[2]
  return [winding * (uy * vz - uz * vy), winding * (uz * vx - ux * vz), winding * (ux * vy - uy * vx)]
}

/** A triangle's area in local space. */
export function triangleArea(face: SurfaceTriangle): number {
  const product = edgeCrossProduct(face)
  return Math.sqrt(dot(product, product)) / 2
}

/** The unit normal of a triangle's front, in local space. It is zero for a triangle without area. */
export function triangleNormal(face: SurfaceTriangle): Vec3 {
  const product = edgeCrossProduct(face)
  return scale(product, 1 / (Math.sqrt(dot(product, product)) || 1))
}

/** BVHs are cached by primitive, so instances share one, and it outlives changes to the nodes. */
const bvhByPrimitive = new WeakMap<Primitive, Bvh>()

/** Returns the BVH of a primitive's triangles only if it has already been built. */
export const cachedTriangleBvh = (primitive: Primitive): Bvh | undefined => bvhByPrimitive.get(primitive)

/**
 * Returns the BVH of a primitive's triangles, in the space of its stored positions. The first call builds it, so only
 * that call's `useSah` counts.
 */
export function triangleBvh(primitive: Primitive, useSah = false): Bvh {
  const cached = bvhByPrimitive.get(primitive)
  if (cached) return cached
  const { positions, indices } = primitive
  const readBox: BoxReader = (triangle, box) => {
    const first = triangle * 3
    const a = 3 * (indices ? indices[first] : first)
    const b = 3 * (indices ? indices[first + 1] : first + 1)
    const c = 3 * (indices ? indices[first + 2] : first + 2)
    for (let k = 0; k < 3; k++) {
      box[k] = Math.min(positions[a + k], positions[b + k], positions[c + k])
      box[k + 3] = Math.max(positions[a + k], positions[b + k], positions[c + k])
    }
  }
  const bvh = buildBvh(elementCount(primitive), readBox, { useSah })
  bvhByPrimitive.set(primitive, bvh)
  return bvh
}

/** Builds a BVH over the boxes of surfaces, in local space. Its items are indices into `surfaces`. */
export function buildSurfaceBvh(surfaces: readonly Surface[], leafSize?: number): Bvh {
  const readBox: BoxReader = (item, box) => box.set([...surfaces[item].box.min, ...surfaces[item].box.max])
  return buildBvh(surfaces.length, readBox, { leafSize, useSah: true })
}
