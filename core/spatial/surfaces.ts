import { centre, diagonal, EMPTY_BOX, isEmpty, transformBox, union, type Box } from '../math/box'
import { basisDeterminant, multiply, translation, type Mat4 } from '../math/mat4'
import { dot, scale, ZERO, type Vec3 } from '../math/vec3'
import type { Material } from '../scene/material'
import { looseBounds, type Part } from '../scene/parts'
import { elementCount, materialOf, vertexAtCorner, type Primitive } from '../scene/scene'
import { buildBvh, type Bvh } from './bvh'

/** A part made of triangles. Local space is world space moved to the model's middle. */
export interface Surface {
  /** Among the scene's parts. */
  index: number
  part: Part
  material: Material
  localFromPositions: Mat4
  box: Box
  size: number
  triangleCount: number
  /** −1 where a mirroring node turns the winding round. */
  winding: 1 | -1
}

export interface SurfaceTriangle {
  surface: Surface
  triangle: number
}

/** Writes a triangle's nine coordinates, after a transform given as three rows of four. */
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

const corners = new Float64Array(9)

/** In local space. The next call overwrites them. */
export function readLocalCorners({ surface, triangle }: SurfaceTriangle): Float64Array {
  const { primitive } = surface.part
  const { positions: p } = primitive
  const m = surface.localFromPositions
  for (let corner = 0; corner < 3; corner++) {
    const at = 3 * vertexAtCorner(primitive, 3 * triangle + corner)
    for (let k = 0; k < 3; k++)
      corners[3 * corner + k] = m[k] * p[at] + m[k + 4] * p[at + 1] + m[k + 8] * p[at + 2] + m[k + 12]
  }
  return corners
}

/** Out of a triangle's front, and twice its area long. */
function spanOf(face: SurfaceTriangle): Vec3 {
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

export function triangleArea(face: SurfaceTriangle): number {
  const span = spanOf(face)
  return Math.sqrt(dot(span, span)) / 2
}

export function triangleNormal(face: SurfaceTriangle): Vec3 {
  const span = spanOf(face)
  return scale(span, 1 / (Math.sqrt(dot(span, span)) || 1))
}

/** Instances share a hierarchy, and it outlives changes to the nodes. */
const hierarchies = new WeakMap<Primitive, Bvh>()

export const cachedTriangleBvh = (primitive: Primitive): Bvh | undefined => hierarchies.get(primitive)

/** Over the primitive's stored positions. It is built when first needed. */
export function triangleBvh(primitive: Primitive, isWeighed = false): Bvh {
  const { positions, indices } = primitive
  let bvh = hierarchies.get(primitive)
  if (bvh) return bvh
  bvh = buildBvh(
    elementCount(primitive),
    (triangle, box) => {
      const first = triangle * 3
      const a = 3 * (indices ? indices[first] : first)
      const b = 3 * (indices ? indices[first + 1] : first + 1)
      const c = 3 * (indices ? indices[first + 2] : first + 2)
      for (let k = 0; k < 3; k++) {
        box[k] = Math.min(positions[a + k], positions[b + k], positions[c + k])
        box[k + 3] = Math.max(positions[a + k], positions[b + k], positions[c + k])
      }
    },
    { isWeighed },
  )
  hierarchies.set(primitive, bvh)
  return bvh
}

export const buildSurfaceBvh = (surfaces: readonly Surface[], leafSize?: number): Bvh =>
  buildBvh(surfaces.length, (item, out) => out.set([...surfaces[item].box.min, ...surfaces[item].box.max]), {
    leafSize,
    isWeighed: true,
  })

/** A model's surfaces, largest first, with a hierarchy over their boxes. */
export interface SurfaceSet {
  /** Of local space, in world space. */
  origin: Vec3
  size: number
  surfaces: Surface[]
  bvh: Bvh
  /** By the index of its part. */
  surfaceByPart: Map<number, Surface>
}

export interface SurfaceOptions {
  /** 1 for each node that takes no part. */
  leftOut?: Uint8Array
  variant?: number | null
}

export function gatherSurfaces(
  parts: readonly Part[],
  materials: readonly Material[],
  { leftOut, variant = null }: SurfaceOptions = {},
): SurfaceSet {
  const drawn = [...parts.entries()].filter(
    ([, part]) =>
      !leftOut?.[part.node] && part.primitive.mode === 'triangles' && Number.isFinite(diagonal(looseBounds(part))),
  )
  const whole = drawn.reduce((box, [, part]) => union(box, looseBounds(part)), EMPTY_BOX)
  const origin = isEmpty(whole) ? ZERO : centre(whole)
  const surfaces = drawn.map(([index, part]): Surface => {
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
  const surfaceOf = new Map(surfaces.map((surface) => [surface.index, surface]))
  return { origin, size: isEmpty(whole) ? 0 : diagonal(whole), surfaces, bvh, surfaceByPart: surfaceOf }
}
