import { gather } from '../basics/growable'
import type { Vec3 } from '../math/vec3'
import { vertexAtCorner, type Primitive } from './scene'

type Attributes = Pick<Primitive, 'positions' | 'normals' | 'tangents' | 'uvs' | 'colors'>

/** What is drawn of the given vertices, in their order. */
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

/** A point of a triangle, by the share of each of its corners. */
export interface NewVertex {
  triangle: number
  shares: Vec3
}

/** A still copy of a primitive with other triangles, which may use vertices that are added after its own. */
export function withAddedVertices(primitive: Primitive, indices: Uint32Array, added: readonly NewVertex[]): Primitive {
  function extended<Values extends Float32Array | Uint8Array>(values: Values, size: number): Values {
    const all = new (values.constructor as new (length: number) => Values)(values.length + size * added.length)
    all.set(values)
    added.forEach(({ triangle, shares }, i) => {
      for (let k = 0; k < size; k++)
        all[values.length + size * i + k] = shares.reduce(
          (sum, share, corner) => sum + share * values[size * vertexAtCorner(primitive, 3 * triangle + corner) + k],
          0,
        )
    })
    return all
  }
  const { mode, origin, bounds, material, variants, positions, normals, tangents, colors, uvs } = primitive
  return {
    mode,
    origin,
    bounds,
    material,
    variants,
    indices,
    positions: extended(positions, 3),
    normals: normals && extended(normals, 3),
    tangents: tangents && extended(tangents, 4),
    colors: colors && extended(colors, 4),
    uvs: uvs.map((set) => extended(set, 2)),
  }
}
