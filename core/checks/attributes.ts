// Checks of one primitive's own data.
import { totalWeight } from '../animation/rig'
import type { Material } from '../scene/material'
import { forEachFace } from '../scene/polygons'
import { elementCount, vertexAtCorner, VERTICES_PER_ELEMENT, type Primitive } from '../scene/scene'
import { computeFaceNormal } from './faces'
import { Flaws } from './flaws'

/** A normal is behind a face once the cosine between them is below this. Smoothing over a thin edge comes near zero. */
const BEHIND = -0.2
/** Weights that were stored as bytes are off by less than this. */
const WEIGHT_SLACK = 0.02
const DRAWN = 1
const ON_A_FACE = 2
const IN_FRONT = 4

function usesOf(primitive: Primitive): Uint8Array {
  const { positions, normals, mode } = primitive
  const uses = new Uint8Array(positions.length / 3)
  const count = elementCount(primitive)
  for (let corner = 0; corner < count * VERTICES_PER_ELEMENT[mode]; corner++)
    uses[vertexAtCorner(primitive, corner)] = DRAWN
  const face = new Float64Array(3)
  for (let triangle = 0; normals && mode === 'triangles' && triangle < count; triangle++) {
    if (!computeFaceNormal(primitive, triangle, face)) continue
    for (let k = 0; k < 3; k++) {
      const vertex = vertexAtCorner(primitive, 3 * triangle + k)
      const x = normals[3 * vertex]
      const y = normals[3 * vertex + 1]
      const z = normals[3 * vertex + 2]
      const lengths = Math.sqrt((x * x + y * y + z * z) * (face[0] ** 2 + face[1] ** 2 + face[2] ** 2))
      uses[vertex] |= x * face[0] + y * face[1] + z * face[2] >= BEHIND * lengths ? ON_A_FACE | IN_FRONT : ON_A_FACE
    }
  }
  return uses
}

export function findAttributeFlaws(primitive: Primitive, material: Material): Flaws {
  const { positions, normals, uvs, mode, hasFlatFaces } = primitive
  const flaws = new Flaws()
  const uses = usesOf(primitive)
  for (let vertex = 0; vertex < uses.length; vertex++) {
    if (!uses[vertex]) continue
    let sum = positions[3 * vertex] + positions[3 * vertex + 1] + positions[3 * vertex + 2]
    for (const set of uvs) sum += set[2 * vertex] + set[2 * vertex + 1]
    if (!Number.isFinite(sum)) {
      // It has no place to mark.
      flaws.of('non-finite').spots.set(primitive, null)
      flaws.of('non-finite').count++
    }
    const weight = primitive.influences?.length ? totalWeight(primitive, vertex) : 1
    if (Math.abs(weight - 1) > WEIGHT_SLACK) {
      const id = weight === 0 ? 'unweighted-vertices' : 'unnormalised-weights'
      flaws.of(id).count++
      flaws.mark(id, primitive, 'points', [vertex])
    }
    if (!normals || !(uses[vertex] & ON_A_FACE)) continue
    const size = normals[3 * vertex] ** 2 + normals[3 * vertex + 1] ** 2 + normals[3 * vertex + 2] ** 2
    // Two-sided foliage has its normals bent on purpose.
    const isBehind = !(uses[vertex] & IN_FRONT) && material.sides !== 'double'
    if (isBehind || !Number.isFinite(size) || (size < 1e-12 && !hasFlatFaces)) {
      flaws.of('bad-normals').count++
      flaws.mark('bad-normals', primitive, 'points', [vertex])
    }
  }
  if (mode === 'triangles' && Object.values(material.textures).some((use) => use && use.uvSet >= uvs.length)) {
    flaws.of('missing-uvs').spots.set(primitive, null)
    flaws.of('missing-uvs').count++
  }
  if (primitive.faceRuns)
    forEachFace(primitive, (first, triangles) => {
      if (triangles < 3) return
      flaws.of('n-gons').count++
      for (let corner = 3 * first; corner < 3 * (first + triangles); corner += 3)
        flaws.mark(
          'n-gons',
          primitive,
          'triangles',
          [0, 1, 2].map((k) => vertexAtCorner(primitive, corner + k)),
        )
    })
  return flaws
}
