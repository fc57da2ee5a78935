import { gather } from '@core/basics/growable'
import { tangentUvSet } from '@core/scene/material'
import type { MorphShape, Primitive, SceneContent } from '@core/scene/scene'
import { gatherVertices } from '@core/scene/vertices'
import { checkAndNarrowIndices } from './primitive'

/** A vertex whose corners disagree, as where UVs are mirrored, gets copies. They go last, so vertices keep their numbers. */
function withTangents(primitive: Primitive, ofCorners: Float32Array): Primitive {
  const { indices, positions, influences, dualShares, targets } = primitive
  if (!indices) return { ...primitive, tangents: ofCorners }
  const bits = new Int32Array(ofCorners.buffer, ofCorners.byteOffset, ofCorners.length)
  const agree = (a: number, b: number): boolean =>
    bits[a] === bits[b] && bits[a + 1] === bits[b + 1] && bits[a + 2] === bits[b + 2] && bits[a + 3] === bits[b + 3]
  const sources = Array.from({ length: positions.length / 3 }, (_, vertex) => vertex)
  const corners = sources.map(() => -1)
  const copies = new Map<string, number>()
  const split = new Uint32Array(indices)
  for (let corner = 0; corner < split.length; corner++) {
    const vertex = split[corner]
    if (corners[vertex] < 0) corners[vertex] = corner
    if (agree(4 * corners[vertex], 4 * corner)) continue
    const key = `${vertex} ${bits.subarray(4 * corner, 4 * corner + 4).join()}`
    split[corner] = copies.get(key) ?? sources.push(vertex) - 1
    copies.set(key, split[corner])
    corners[split[corner]] = corner
  }
  const tangents = gather(ofCorners, 4, corners)
  if (sources.length === positions.length / 3) return { ...primitive, tangents }

  const triples = (values: Float32Array | null): Float32Array | null => values && gather(values, 3, sources)
  const copied = (shape: MorphShape): MorphShape => ({
    ...shape,
    positions: triples(shape.positions),
    normals: triples(shape.normals),
  })
  return {
    ...primitive,
    ...gatherVertices(primitive, sources),
    tangents,
    indices: checkAndNarrowIndices(split, sources.length),
    influences: influences?.map(({ joints, weights }) => ({
      joints: gather(joints, 4, sources),
      weights: gather(weights, 4, sources),
    })),
    dualShares: dualShares && gather(dualShares, 1, sources),
    targets: targets?.map((target) => ({ ...copied(target), between: target.between?.map(copied) })),
  }
}

/** Gives MikkTSpace tangents, which bakers assume, to smooth-shaded primitives that need tangents and have none. */
export async function addTangents({ meshes, materials }: SceneContent): Promise<void> {
  const setOfMaterial = materials.map(tangentUvSet)
  if (setOfMaterial.every((set) => set === null)) return
  const { MeshoptTangents } = await import('meshoptimizer/tangents')
  await MeshoptTangents.ready
  for (const mesh of meshes) {
    mesh.primitives = mesh.primitives.map((primitive) => {
      const { mode, indices, positions, normals, tangents, material, variants = {} } = primitive
      const set = [material, ...Object.values(variants)]
        .map((each) => setOfMaterial[each])
        .find((each) => each !== null)
      const uvs = primitive.uvs[set ?? -1]
      const cornerCount = indices?.length ?? positions.length / 3
      if (mode !== 'triangles' || tangents || !normals || !uvs || cornerCount % 3 !== 0) return primitive
      const wide = indices && new Uint32Array(indices)
      const ofCorners = MeshoptTangents.generateTangents(wide, positions, 3, normals, 3, uvs, 2, ['Compatible'])
      // Our v runs down the image.
      for (let i = 3; i < ofCorners.length; i += 4) ofCorners[i] = -ofCorners[i]
      return withTangents(primitive, ofCorners)
    })
  }
}
