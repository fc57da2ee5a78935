// Tests of the glTF reader's geometry, hierarchy and errors.
import { NodeIO } from '@gltf-transform/core'
import { ALL_EXTENSIONS, EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions'
import { createEncoderModule } from 'draco3dgltf'
import { MeshoptEncoder } from 'meshoptimizer'
import { describe, expect, test } from 'vitest'
import { listParts } from '@core/scene/parts'
import { importModel } from '@main/import/import-model'
import { SAMPLE } from '../../support/files'
import { gltf, gltfScene, rectangle } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { drawnPoints, open, signedAreas } from './helpers'

const ZIGZAG = new Float32Array([0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0])
const floatAccessor = (bufferView, count, type = 'VEC3') => ({ bufferView, componentType: 5126, type, count })

/**
 * Builds a .gltf file with one mesh, whose positions are the first accessor. Any other key replaces that of the JSON.
 */
function gltfFiles({ arrays = [ZIGZAG], accessors = [floatAccessor(0, 4)], primitive = { mode: 0 }, ...json } = {}) {
  const meshes = [{ primitives: [{ attributes: { POSITION: 0 }, ...primitive }] }]
  return { 'a.gltf': gltf(arrays, { accessors, meshes, nodes: [{ mesh: 0 }], ...json }) }
}

describe('the sample, written again by another library', () => {
  async function readSampleWithLibrary() {
    await MeshoptEncoder.ready
    const encoders = { 'draco3d.encoder': await createEncoderModule(), 'meshopt.encoder': MeshoptEncoder }
    const io = new NodeIO().registerExtensions(ALL_EXTENSIONS).registerDependencies(encoders)
    return { io, document: await io.read(SAMPLE) }
  }
  const partBounds = (scene) => listParts(scene).map(({ primitive: { bounds } }) => [bounds.min, bounds.max])

  test('as glTF with external files reads the same', async () => {
    const { io, document } = await readSampleWithLibrary()
    const { json, resources } = await io.writeJSON(document, { basename: 'my kiosk' })
    const scene = await open({ 'a.gltf': JSON.stringify(json), ...resources })
    const original = await importModel(SAMPLE)
    expect(drawnPoints(scene)).toEqual(drawnPoints(original))
    expect(scene).toMatchObject({ warnings: [], images: { length: original.images.length } })
  })

  test.each([
    ['Draco', KHRDracoMeshCompression],
    ['meshopt', EXTMeshoptCompression],
  ])('with %s has the same parts', async (_, extension) => {
    const { io, document } = await readSampleWithLibrary()
    document.createExtension(extension).setRequired(true)
    const scene = await open({ 'a.glb': await io.writeBinary(document) })
    expectNear(partBounds(scene), partBounds(await importModel(SAMPLE)), 1e-3)
  })
})

test.each([
  [0, { points: 4 }],
  [1, { lines: 2 }],
  [2, { lines: 4 }],
  [3, { lines: 3 }],
  [4, { triangles: 1 }],
  [5, { triangles: 2 }],
  [6, { triangles: 2 }],
])('four vertices in mode %d draw %j', async (mode, counts) => {
  expect(await open(gltfFiles({ primitive: { mode } }))).toMatchObject(counts)
})

test('the triangles of a strip all face the same way', async () => {
  expect(signedAreas(await open(gltfFiles({ primitive: { mode: 5 } })))).toEqual([0.5, 0.5])
})

test("a child is placed by its ancestors' transforms", async () => {
  const nodes = [
    { translation: [10, 0, 0], rotation: [0, 0, Math.SQRT1_2, Math.SQRT1_2], children: [1] },
    { scale: [-2, 3, 1], faces: [rectangle(0, 0, 1, 1)] },
  ]
  const { bounds } = await open({ 'a.gltf': gltfScene(nodes) })
  expectNear([bounds.min, bounds.max], [7, -2, 0, 10, 0, 0])
})

test('quantized positions are scaled back', async () => {
  const arrays = [new Int16Array([32767, -32768, 0])]
  const accessors = [{ bufferView: 0, componentType: 5122, normalized: true, type: 'VEC3', count: 1 }]
  expect(drawnPoints(await open(gltfFiles({ arrays, accessors })))).toEqual([[1, -1, 0]])
})

test('a sparse accessor replaces the elements that it names', async () => {
  const sparse = { count: 1, indices: { bufferView: 1, componentType: 5121 }, values: { bufferView: 2 } }
  const arrays = [ZIGZAG, new Uint8Array([2]), new Float32Array([7, 8, 9])]
  const points = drawnPoints(await open(gltfFiles({ arrays, accessors: [{ ...floatAccessor(0, 4), sparse }] })))
  expect(points.map(String)).toEqual(['0,0,0', '1,0,0', '7,8,9', '1,1,0'])
})

test('each GPU instance is drawn and counted', async () => {
  const scene = await open(
    gltfFiles({
      arrays: [ZIGZAG, new Float32Array([0, 0, 0, 0, 0, 4, 9, 0, 0])],
      accessors: [floatAccessor(0, 4), floatAccessor(1, 3)],
      nodes: [{ mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 1 } } } }],
    }),
  )
  expect(scene).toMatchObject({ points: 12, bounds: { min: [0, 0, 0], max: [10, 1, 4] } })
})

test('a hierarchy 10,000 deep opens', async () => {
  const nodes = Array.from({ length: 10_000 }, (_, i) => ({ translation: [1, 0, 0], children: [i + 1] }))
  expect((await open(gltfFiles({ nodes: [...nodes, { mesh: 0 }] }))).bounds.min).toEqual([10_000, 0, 0])
})

test.each([
  ['a cycle of nodes', { nodes: [{ children: [1] }, { children: [0] }], scenes: [{ nodes: [0] }] }, /cycle/],
  ['an accessor longer than its data', { accessors: [floatAccessor(0, 400)] }, /400 elements, which do not fit/],
  ['a mesh that is not there', { nodes: [{ mesh: 3 }] }, /mesh 3/],
  ['a missing buffer', { buffers: [{ byteLength: 48, uri: 'gone.bin' }] }, /"gone.bin" was not found/],
  ['an unknown required extension', { extensionsRequired: ['ACME_voxels'] }, /ACME_voxels/],
  ['version 1', { asset: { version: '1.0' } }, /Export it as glTF 2.0/],
  [
    'an index out of range',
    {
      arrays: [ZIGZAG, new Uint8Array([0, 1, 9])],
      accessors: [floatAccessor(0, 4), { bufferView: 1, componentType: 5121, type: 'SCALAR', count: 3 }],
      primitive: { indices: 1 },
    },
    /vertex 9/,
  ],
])('%s is refused with the cause', async (_, changes, cause) => {
  await expect(open(gltfFiles(changes))).rejects.toThrow(cause)
})
