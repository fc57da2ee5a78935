// Generates the tangents that normal maps and anisotropy need, where a file does not store them.
import { gather } from '@core/basics/growable'
import { tangentUvSet } from '@core/scene/material'
import type { MorphShape, Primitive, SceneContent } from '@core/scene/scene'
import { gatherVertices } from '@core/scene/vertices'
import { checkAndNarrowIndices } from './primitive'

/**
 * Returns a primitive whose vertex `i` is a copy of the given one's vertex `sourceVertices[i]`, without its indices.
 */
function copyVertices(primitive: Primitive, sourceVertices: readonly number[]): Primitive {
  const { influences, dualShares, targets } = primitive
  const copyShape = (shape: MorphShape): MorphShape => ({
    ...shape,
    positions: shape.positions && gather(shape.positions, 3, sourceVertices),
    normals: shape.normals && gather(shape.normals, 3, sourceVertices),
  })
  return {
    ...primitive,
    ...gatherVertices(primitive, sourceVertices),
    indices: null,
    influences: influences?.map(({ joints, weights }) => ({
      joints: gather(joints, 4, sourceVertices),
      weights: gather(weights, 4, sourceVertices),
    })),
    dualShares: dualShares && gather(dualShares, 1, sourceVertices),
    targets: targets?.map((target) => ({ ...copyShape(target), between: target.between?.map(copyShape) })),
  }
}

/**
 * Stores a tangent for each corner on the primitive's vertices. A vertex whose corners disagree, as where UVs are
 * mirrored, is split. Its copies are appended, so that the original vertices keep their indices.
 */
function withTangents(primitive: Primitive, cornerTangents: Float32Array): Primitive {
  const { indices, positions } = primitive
  if (!indices) return { ...primitive, tangents: cornerTangents }
  const bits = new Int32Array(cornerTangents.buffer, cornerTangents.byteOffset, cornerTangents.length)
  const areTangentsEqual = (a: number, b: number): boolean =>
    bits[a] === bits[b] && bits[a + 1] === bits[b + 1] && bits[a + 2] === bits[b + 2] && bits[a + 3] === bits[b + 3]
  const vertexCount = positions.length / 3
  const sourceVertices = Array.from({ length: vertexCount }, (_, vertex) => vertex)
  /** For each vertex, the corner whose tangent it takes. */
  const cornerOfVertex = sourceVertices.map(() => -1)
  const copyByVertexAndTangent = new Map<string, number>()
  const newIndices = new Uint32Array(indices)
  for (let corner = 0; corner < newIndices.length; corner++) {
    const vertex = newIndices[corner]
    if (cornerOfVertex[vertex] < 0) cornerOfVertex[vertex] = corner
    if (areTangentsEqual(4 * cornerOfVertex[vertex], 4 * corner)) continue
    const key = `${vertex} ${bits.subarray(4 * corner, 4 * corner + 4).join()}`
    const copy = copyByVertexAndTangent.get(key) ?? sourceVertices.push(vertex) - 1
    copyByVertexAndTangent.set(key, copy)
    newIndices[corner] = copy
    cornerOfVertex[copy] = corner
  }
  const tangents = gather(cornerTangents, 4, cornerOfVertex)
  if (sourceVertices.length === vertexCount) return { ...primitive, tangents }
  return {
    ...copyVertices(primitive, sourceVertices),
    tangents,
    indices: checkAndNarrowIndices(newIndices, sourceVertices.length),
  }
}

/**
 * Gives tangents to the smooth-shaded primitives whose materials need them, and that have none. They are MikkTSpace
 * tangents, which texture bakers assume. The meshes are changed in place.
 */
export async function addTangents({ meshes, materials }: SceneContent): Promise<void> {
  const uvSetOfMaterial = materials.map(tangentUvSet)
  if (uvSetOfMaterial.every((uvSet) => uvSet === null)) return
  const { MeshoptTangents } = await import('meshoptimizer/tangents')
  await MeshoptTangents.ready
  for (const mesh of meshes) {
    mesh.primitives = mesh.primitives.map((primitive) => {
      const { mode, indices, positions, normals, tangents, material, variants = {} } = primitive
      const uvSets = [material, ...Object.values(variants)].map((index) => uvSetOfMaterial[index])
      const uvs = primitive.uvs[uvSets.find((uvSet) => uvSet !== null) ?? -1]
      const cornerCount = indices?.length ?? positions.length / 3
      if (mode !== 'triangles' || tangents || !normals || !uvs || cornerCount % 3 !== 0) return primitive
      const indices32 = indices && new Uint32Array(indices)
      const cornerTangents = MeshoptTangents.generateTangents(indices32, positions, 3, normals, 3, uvs, 2, [
        'Compatible',
      ])
      // A Scene's v runs down the image, so the sign of the bitangent is flipped.
      for (let i = 3; i < cornerTangents.length; i += 4) cornerTangents[i] = -cornerTangents[i]
      return withTangents(primitive, cornerTangents)
    })
  }
}
