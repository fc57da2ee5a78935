// Tests of what a model may read from outside its own folders, and of how the user is told of it.
import { realpathSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { withoutFolders } from '@core/scene/file-notes'
import { importModel, validateModel } from '@main/import/import-model'
import { writeFiles } from '../../support/files'
import { daeWithTexture, fbxWithTexture } from '../../support/formats'
import { gltfScene, png, rectangle } from '../../support/models'
import { open } from './helpers'

const PICTURE = png([[[255, 0, 0]]])
const QUAD_GLTF = JSON.parse(gltfScene([{ faces: [rectangle(0, 0, 1, 1)] }]))
const GEOMETRY = Buffer.from(QUAD_GLTF.buffers[0].uri.split(',')[1], 'base64')
const withBuffer = (uri) => JSON.stringify({ ...QUAD_GLTF, buffers: [{ ...QUAD_GLTF.buffers[0], uri }] })

const TEXTURED_FILES = {
  gltf: (uri) => ({
    'm/a.gltf': gltfScene([{ faces: [rectangle(0, 0, 1, 1)], material: { emissiveTexture: { index: 0 } } }], () => ({
      images: [{ uri }],
      textures: [{ source: 0 }],
    })),
  }),
  obj: (path) => ({
    'm/a.obj': 'mtllib a.mtl\nusemtl M\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3',
    'm/a.mtl': `newmtl M\nmap_Kd ${path}`,
  }),
  fbx: (path) => ({ 'm/a.fbx': fbxWithTexture(path) }),
  dae: (path) => ({ 'm/a.dae': daeWithTexture(path) }),
}

test.each(Object.keys(TEXTURED_FILES))('a picture that a %s file reads from elsewhere is named', async (format) => {
  const file = writeFiles({ ...TEXTURED_FILES[format]('../private/scan.png'), 'private/scan.png': PICTURE })
  const scan = realpathSync.native(join(dirname(file), '../private/scan.png'))
  const { images, outsideFiles, warnings } = await importModel(file)
  expect([images.length, outsideFiles]).toEqual([1, [scan]])
  expect(warnings[0]).toContain(`"${scan}" was read from outside`)
  expect((await importModel(file, { folders: [dirname(scan)] })).outsideFiles, 'once chosen').toEqual([])
})

test.each([
  ['deep/down/a.png', 'm/deep/down/a.png'],
  ['../Textures/wood/a.png', 'Textures/wood/a.png'],
  ['C:\\Users\\someone\\a.png', 'maps/a.png'],
  ['../m/..a.png', 'm/..a.png'],
])('%s, found at %s, is not outside', async (reference, actualPath) => {
  expect(await open({ ...TEXTURED_FILES.obj(reference), [actualPath]: PICTURE })).toMatchObject({
    images: { length: 1 },
    outsideFiles: [],
  })
})

test('from outside, a buffer must be a .bin', async () => {
  const files = { 'private/notes.txt': GEOMETRY, 'private/a.bin': GEOMETRY, 'm/own.dat': GEOMETRY }
  const openWithBuffer = (uri) => open({ 'm/a.gltf': withBuffer(uri), ...files })
  await expect(openWithBuffer('../private/notes.txt')).rejects.toThrow(
    /"..\/private\/notes.txt" is outside .* only a .bin/,
  )
  expect(await openWithBuffer('../private/a.bin')).toMatchObject({ triangles: 2, outsideFiles: { length: 1 } })
  expect(await openWithBuffer('own.dat')).toMatchObject({ triangles: 2, warnings: [] })
})

test.skipIf(process.platform === 'win32')('a link hides neither where a file is nor what it is', async () => {
  const file = writeFiles({ 'm/a.gltf': withBuffer('a.bin'), 'private/notes.txt': GEOMETRY })
  symlinkSync('../private/notes.txt', join(dirname(file), 'a.bin'))
  await expect(importModel(file)).rejects.toThrow(/only a .bin/)
})

test("a buffer that no mesh uses does not reach the validator's messages", async () => {
  const messagesWith = async (uri) => {
    const model = structuredClone(QUAD_GLTF)
    const bufferView =
      model.bufferViews.push({ buffer: model.buffers.push({ uri, byteLength: 1 }) - 1, byteLength: 1 }) - 1
    model.accessors.push({ bufferView, componentType: 5121, type: 'SCALAR', count: 1, min: [0], max: [0] })
    const file = writeFiles({ 'm/a.gltf': JSON.stringify(model), 'm/own.txt': 'Q', 'private/notes.txt': 'Q' })
    return (await validateModel(file)).messages.join()
  }
  // Q is byte 81.
  expect(await messagesWith('own.txt')).toContain('81')
  expect(await messagesWith('../private/notes.txt')).toBe('')
})

test('without folders, a warning still names its files', async () => {
  const files = {
    ...TEXTURED_FILES.obj('../private/scan.png\nmap_Ke C:\\Users\\someone\\glow.png'),
    'private/scan.png': PICTURE,
  }
  expect((await open(files)).warnings.map(withoutFolders)).toEqual([
    expect.stringMatching(/^"scan.png" was read from outside/),
    'Texture "glow.png" was not found.',
  ])
  expect(withoutFolders("/images/0/uri: Invalid URI 'C:\\Users\\some one\\a.png'.")).toBe(
    "/images/0/uri: Invalid URI 'a.png'.",
  )
})
