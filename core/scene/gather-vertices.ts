import { gather } from '../basics/growable'
import type { Primitive } from './scene'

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
