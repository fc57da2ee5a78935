// Tests of files as they turn up in practice: misnamed, in old code pages, in damaged zips, or with missing textures.
import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { importModel } from '@main/import/import-model'
import { findOpenableModels } from '@main/import/sources/locate'
import { writeFiles } from '../../support/files'
import { FBX_RIG, fbxBinary, glb, threeMfModel, threeMfTriangle, zip } from '../../support/formats'
import { gltfScene, png, rectangle } from '../../support/models'
import { drawnPoints, firstPrimitive, open } from './helpers'

const TRIANGLE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\n'
const TEXTURED = `mtllib a.mtl\n${TRIANGLE}usemtl m\nf 1 2 3`
const IMAGE = png([[[255, 0, 0]]])
const concatBytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))

test.each([
  ['glb', glb(gltfScene([{ faces: [rectangle(0, 0, 1, 1)] }]))],
  ['gltf', gltfScene([{ faces: [rectangle(0, 0, 1, 1)] }])],
  ['fbx', fbxBinary(FBX_RIG)],
  ['obj', `# made by hand\n${TRIANGLE}f 1 2 3`],
  ['off', 'OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2'],
  ['3mf', zip({ '3D/3dmodel.model': threeMfModel(threeMfTriangle(1), '<item objectid="1"/>') })],
])('%s is recognised by its content, whatever its name', async (format, content) => {
  for (const name of ['model.stl', 'model.ply', 'model.txt', 'model']) {
    expect(await open({ [name]: content }), name).toMatchObject({ format, warnings: [] })
  }
})

describe.each([
  ['Windows-1252', 'Größe’s', [0x47, 0x72, 0xf6, 0xdf, 0x65, 0x92, 0x73]],
  ['GBK', '木头', [0xc4, 0xbe, 0xcd, 0xb7]],
  ['Shift-JIS', '表ソ', [0x95, 0x5c, 0x83, 0x5c]],
])('%s', (_, name, encoded) => {
  test('names and paths read as their author wrote them', async () => {
    const scene = await open({
      'a.obj': concatBytes(`mtllib a.mtl\n${TRIANGLE}o `, encoded, '1\nusemtl m\nf 1 2 3'),
      'a.mtl': concatBytes('newmtl m\nmap_Kd ', encoded, '.png'),
      [`${name}.png`]: IMAGE,
    })
    expect(scene).toMatchObject({ nodes: [{ name: `${name}1` }], images: [{ name: `${name}.png` }], warnings: [] })
  })
})

test('OBJ continuation lines, vertex colours and smoothing groups are read', async () => {
  const roof = 'v 0 0 0 1 0 0\nv 0 1 0 1 0 0\nv 1 0 -1 0 1 0\nv -1 0 \\\n -1 0 0 1\ns 1\nf 1 3 2 # east\nf 1 2 4'
  const scene = await open({ 'a.obj': roof })
  const { normals, colors } = firstPrimitive(scene)
  expect(drawnPoints(scene).at(-1)).toEqual([-1, 0, -1])
  expect([...colors.subarray(0, 4)]).toEqual([255, 0, 0, 255])
  expect([...normals.subarray(0, 3)].map((value) => Math.round(value * 1e4) + 0)).toEqual([0, 0, 1e4])
})

test('binary PLY with CRLF, face colours and an unknown element is read', async () => {
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    'element camera 1',
    'property list uchar uchar pose',
    'element vertex 3',
    'property uchar x',
    'property uchar y',
    'property uchar z',
    'element face 1',
    'property list uchar uchar vertex_indices',
    'property uchar red',
    'property uchar green',
    'property uchar blue',
    'end_header',
    '',
  ]
  const scene = await open({
    'a.ply': concatBytes(header.join('\r\n'), [2, 10, 13], [0, 0, 0, 10, 0, 0, 0, 13, 0], [3, 0, 1, 2, 0, 255, 0]),
  })
  expect([scene.bounds.max, [...firstPrimitive(scene).colors.subarray(0, 4)]]).toEqual([
    [10, 13, 0],
    [0, 255, 0, 255],
  ])
})

describe('zips and folders', () => {
  const FILES = {
    'source/a.obj': TEXTURED,
    'source/a.mtl': 'newmtl m\nmap_Kd D:\\work\\Wood.png',
    'deep/down/wood.png': IMAGE,
  }

  test('a model in a zip finds its files anywhere in it, and nothing is unpacked', async () => {
    const path = writeFiles({
      'asset.zip': zip({ '__MACOSX/source/._a.obj': 'junk', '../../escape.png': IMAGE, ...FILES }),
    })
    expect(await importModel(path)).toMatchObject({ triangles: 1, images: [{ name: 'wood.png' }], warnings: [] })
    expect(readdirSync(dirname(path))).toEqual(['asset.zip'])
  })

  test('a model in a zip reads nothing outside it', async () => {
    const scene = await open({
      'asset.zip': zip({ 'a.obj': TEXTURED, 'a.mtl': 'newmtl m\nmap_Kd ../secret.png' }),
      'secret.png': IMAGE,
    })
    expect(scene.missingFiles).toEqual(['../secret.png'])
  })

  test('several models are listed in natural order, and each opens by its path', async () => {
    const models = { 'rock10.obj': TRIANGLE, 'rock2.obj': `${TRIANGLE}f 1 2 3`, 'notes.txt': '' }
    for (const container of [writeFiles({ 'rocks.zip': zip(models) }), dirname(writeFiles(models))]) {
      const paths = await findOpenableModels(container)
      expect(paths).toEqual([join(container, 'rock2.obj'), join(container, 'rock10.obj')])
      expect(await importModel(paths[1])).toMatchObject({ points: 3 })
    }
  })

  test('a missing texture says where it was looked for, and is found in a folder that the user names', async () => {
    const path = writeFiles(FILES)
    const elsewhere = dirname(writeFiles({ 'maps/2k/wood.png': IMAGE }))
    expect((await importModel(path)).warnings).toEqual([expect.stringContaining(`was not found in ${dirname(path)}`)])
    expect(await importModel(path, { folders: [elsewhere] })).toMatchObject({ warnings: [], missingFiles: [] })
  })

  const intactZip = Buffer.from(zip({ 'a.obj': TRIANGLE.repeat(50) }))
  /** Returns a copy of the zip that `change` has edited. It is given the offset of the central directory's entry. */
  const patchZip = (change) => {
    const copy = Buffer.from(intactZip)
    change(copy, copy.indexOf('PK\x01\x02'))
    return copy
  }
  test.each([
    ['cut short', intactZip.subarray(0, 50), /cut short or damaged/],
    ['with a damaged entry', patchZip((copy) => copy.writeUInt8(copy[40] ^ 0xff, 40)), /"a.obj" in the zip is damaged/],
    ['that unpacks to more than it declares', patchZip((copy, entry) => copy.writeUInt32LE(10, entry + 24)), /damaged/],
    ['with a password', patchZip((copy, entry) => copy.writeUInt8(copy[entry + 8] | 1, entry + 8)), /password/],
    ['of a Maya scene', zip({ 'scene.mb': 'FOR4' }), /no model in it.*In Maya/],
    ['within zips', zip({ 'a.glb': zip({ 'b.glb': intactZip }) }), /zips within zips/],
  ])('a zip %s is refused with the cause', async (_, file, cause) => {
    await expect(open({ 'a.zip': file })).rejects.toThrow(cause)
  })
})

test.skipIf(process.platform === 'win32')('a pipe in the place of a texture is not opened', async () => {
  const path = writeFiles({ 'a.obj': TEXTURED, 'a.mtl': 'newmtl m\nmap_Kd pipe.png' })
  execFileSync('mkfifo', [join(dirname(path), 'pipe.png')])
  expect(await importModel(path)).toMatchObject({ triangles: 1, missingFiles: ['pipe.png'] })
})
