// Reads a Wavefront OBJ file and its MTL files. Each object or group becomes a node, with a primitive for each batch.
import { getOrCreate } from '@core/basics/collections'
import { UserError } from '@core/basics/errors'
import { IDENTITY } from '@core/math/mat4'
import { createMaterial, type Material } from '@core/scene/material'
import type { Mesh, SceneContent, SceneNode } from '@core/scene/scene'
import type { ImportContext } from '../context'
import { createPrimitive } from '../geometry/primitive'
import { ImageCollector } from '../images/collector'
import { buildBatchGeometry, createBatch, type ObjBatch, type ObjData } from './batch-geometry'
import { MaterialLibrary } from './material-library'
import { PARSE_PROGRESS, parseObj } from './parse-obj'

/** Makes a batch of all vertices as points, for a file that has no elements. */
function createPointCloudBatch({ positions, normals }: ObjData): ObjBatch {
  const batch = createBatch({ object: '', group: '', material: null, mode: 'points' })
  for (let vertex = 0; vertex < positions.length / 3; vertex++) {
    batch.vertices.push(vertex)
    if (normals.length === positions.length) batch.normals.push(vertex)
  }
  return batch
}

/**
 * OBJ has no end marker. This counts the signs that a file is cut short: unused vertices, and an unfinished last line.
 */
function countTruncationSigns(bytes: Uint8Array, { positions, batches }: ObjData): number {
  const isUsed = new Uint8Array(positions.length / 3)
  for (const { values, length } of batches.map(({ vertices }) => vertices)) {
    for (let i = 0; i < length; i++) isUsed[values[i]] = 1
  }
  const unusedVertices = isUsed.reduce((unused, used) => unused - used, isUsed.length)
  // The last byte of a line break is a line feed or a carriage return, or else a zero in UTF-16.
  const endsWithLineBreak = [0x0a, 0x0d, 0].includes(bytes[bytes.length - 1])
  return unusedVertices + (endsWithLineBreak ? 0 : 1)
}

/** Reads an OBJ file. A missing or faulty MTL file gives a warning, and default materials. */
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
    return getOrCreate(materialByKey, JSON.stringify([name, hasColors]), () => {
      const fallback = createMaterial({ name: name ?? '', ...(hasColors && { baseColor: [1, 1, 1, 1] }) })
      return materials.push((name && library.get(name)) || fallback) - 1
    })
  }

  // A group's node becomes a child of its object's node.
  const nodeByKey = new Map<string, number>()
  function nodeFor(object: string, group: string): number {
    return getOrCreate(nodeByKey, JSON.stringify([object, group]), () => {
      const parent = object && group ? nodeFor(object, '') : null
      return nodes.push({ name: group || object || context.name, parent, parentFromNode: IDENTITY, mesh: null }) - 1
    })
  }

  // Colours run either to 1, which some exceed a little, or to 255.
  const colorScale = data.colors.some((channel) => channel > 2) ? 255 : 1
  const batches = data.batches.length > 0 ? data.batches : [createPointCloudBatch(data)]
  batches.forEach((batch, index) => {
    const geometry = buildBatchGeometry(data, batch, colorScale, context)
    const material = materialFor(batch.material, Boolean(geometry.colors))
    const node = nodes[nodeFor(batch.object, batch.group === batch.object ? '' : batch.group)]
    node.mesh ??= meshes.push({ name: node.name, primitives: [] }) - 1
    meshes[node.mesh].primitives.push(createPrimitive({ ...geometry, material, faceRuns: batch.faces.list() }, context))
    context.progress(PARSE_PROGRESS + ((1 - PARSE_PROGRESS) * (index + 1)) / batches.length)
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
