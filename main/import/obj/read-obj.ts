import { UserError } from '@core/basics/errors'
import { IDENTITY } from '@core/math/mat4'
import { createMaterial, type Material } from '@core/scene/material'
import type { Mesh, SceneContent, SceneNode } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createPrimitive } from '../geometry/primitive'
import { ImageCollector } from '../images/collector'
import { buildBatchGeometry } from './batch-geometry'
import { MaterialLibrary } from './material-library'
import { createBatch, parseObj, type ObjBatch, type ObjData } from './parse-obj'

/** A file of vertices alone is a point cloud. */
function createPointCloudBatch({ positions, normals }: ObjData): ObjBatch {
  const batch = createBatch({ object: '', group: '', material: null, mode: 'points' })
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    batch.vertices.push(vertex)
    if (normals.length === positions.length) batch.normals.push(vertex)
  }
  return batch
}

function countTruncationSigns(bytes: Uint8Array, { positions, batches }: ObjData): number {
  const isUsed = new Uint8Array(positions.length / 3)
  for (const { values, length } of batches.map(({ vertices }) => vertices))
    for (let i = 0; i < length; i++) isUsed[values[i]] = 1
  const endsItsLine = [0, 10, 13].includes(bytes[bytes.length - 1])
  return isUsed.reduce((unused, used) => unused - used, isUsed.length) + (endsItsLine ? 0 : 1)
}

export function readObj(bytes: Uint8Array, context: ImportContext): SceneContent {
  const data = parseObj(bytes, context)
  if (data.positions.length === 0) throw new UserError('It holds no vertices, so it is not an OBJ model.')
  const images = new ImageCollector(context)
  const library = new MaterialLibrary(data.libraries, images, context)
  const nodes: SceneNode[] = []
  const meshes: Mesh[] = []
  const materials: Material[] = []

  const materialByKey = new Map<string, number>()
  function materialFor(name: string | null, hasColors: boolean): number {
    const key = JSON.stringify([name, hasColors])
    let index = materialByKey.get(key)
    if (index === undefined) {
      const fallback = createMaterial({ name: name ?? '', ...(hasColors && { baseColor: [1, 1, 1, 1] }) })
      index = materials.push((name && library.get(name)) || fallback) - 1
      materialByKey.set(key, index)
    }
    return index
  }

  // Groups become children of their object.
  const nodeByKey = new Map<string, number>()
  function nodeFor(object: string, group: string): number {
    const key = JSON.stringify([object, group])
    let index = nodeByKey.get(key)
    if (index === undefined) {
      const parent = object && group ? nodeFor(object, '') : null
      index = nodes.push({ name: group || object || context.name, parent, parentFromNode: IDENTITY, mesh: null }) - 1
      nodeByKey.set(key, index)
    }
    return index
  }

  const colorScale = data.colors.some((channel) => channel > 2) ? 255 : 1
  const batches = data.batches.length > 0 ? data.batches : [createPointCloudBatch(data)]
  batches.forEach((batch, done) => {
    const geometry = buildBatchGeometry(data, batch, colorScale, context)
    const material = materialFor(batch.material, Boolean(geometry.colors))
    const node = nodes[nodeFor(batch.object, batch.group === batch.object ? '' : batch.group)]
    node.mesh ??= meshes.push({ name: node.name, primitives: [] }) - 1
    meshes[node.mesh].primitives.push(createPrimitive({ ...geometry, material, faceRuns: batch.faces.list() }, context))
    context.progress(0.8 + (0.2 * (done + 1)) / batches.length)
  })
  return {
    nodes,
    meshes,
    materials,
    images: images.images,
    looseEnds: countTruncationSigns(bytes, data),
    upAxis: 'y',
    metresPerUnit: null,
  }
}
