// Builds new vertex arrays from a primitive's: a selection of its vertices, or all of them with more added.
import { gather } from '../basics/growable'
import type { Vec3 } from '../math/vec3'
import { vertexAtCorner, type Primitive } from './scene'

type Attributes = Pick<Primitive, 'positions' | 'normals' | 'tangents' | 'uvs' | 'colors'>

/** Copies the drawn attributes of the listed vertices, in the order of the list. */
export const gatherVertices = (
  { positions, normals, tangents, uvs, colors }: Attributes,
  vertices: ArrayLike<number>,
): Attributes => ({
  positions: gather(positions, 3, vertices),
  normals: normals && gather(normals, 3, vertices),
  tangents: tangents && gather(tangents, 4, vertices),
  uvs: uvs.map((set) => gather(set, 2, vertices)),
  colors: colors && gather(colors, 4, vertices),
})

/** A vertex to add, given as a point on one of the primitive's triangles. */
export interface NewVertex {
  triangle: number
  /** The point's barycentric coordinates, which are the weights of the triangle's three corners. */
  shares: Vec3
}

/**
 * Returns a copy of a primitive that has other triangles, and no skin or morphs. `indices` may refer to the `added`
 * vertices, which are numbered after the primitive's own and interpolated from them.
 */
export function withAddedVertices(primitive: Primitive, indices: Uint32Array, added: readonly NewVertex[]): Primitive {
  function withInterpolated<Values extends Float32Array | Uint8Array>(values: Values, size: number): Values {
    const result = new (values.constructor as new (length: number) => Values)(values.length + size * added.length)
    result.set(values)
    added.forEach(({ triangle, shares }, i) => {
      for (let k = 0; k < size; k++) {
        result[values.length + size * i + k] = shares.reduce(
          (sum, share, corner) => sum + share * values[size * vertexAtCorner(primitive, 3 * triangle + corner) + k],
          0,
        )
      }
    })
    return result
  }
  const { mode, origin, bounds, material, variants, positions, normals, tangents, colors, uvs } = primitive
  return {
    mode,
    origin,
    bounds,
    material,
    variants,
    indices,
    positions: withInterpolated(positions, 3),
    normals: normals && withInterpolated(normals, 3),
    tangents: tangents && withInterpolated(tangents, 4),
    colors: colors && withInterpolated(colors, 4),
    uvs: uvs.map((set) => withInterpolated(set, 2)),
  }
}
