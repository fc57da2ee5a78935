// Tests of how an MTL file's texture maps are interpreted, and of the colours of Gaussian splats.
import { expect, test } from 'vitest'
import { png } from '../../support/models'
import { firstPrimitive, open } from './helpers'

const openWithMtl = (statements, files, heading = '') =>
  open({
    'a.obj': 'mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1',
    'a.mtl': `${heading}\nnewmtl m\n${statements}`,
    ...files,
  })
/** Builds a 16 × 16 PNG whose texels depend only on their column. */
const stripedPng = (texelAt) => png(Array.from({ length: 16 }, () => Array.from({ length: 16 }, (_, x) => texelAt(x))))
const SOFT_EDGE = [...Array(8).fill(0), 128, ...Array(7).fill(255)]
const GREY = stripedPng(() => [64, 64, 64])

test.each([
  ['an even grey is translucent', GREY, 'blend', undefined],
  ['black and white with a soft edge is a cut-out', stripedPng((x) => Array(3).fill(SOFT_EDGE[x])), 'mask', undefined],
  ['the alpha of a green leaf is its opacity', stripedPng((x) => [0, 200, 0, x < 8 ? 0 : 255]), 'mask', [3, 3, 3]],
])('map_d: %s', async (_, image, alphaMode, channels) => {
  const [material] = (await openWithMtl('map_d d.png', { 'd.png': image })).materials
  expect([material.alphaMode, material.textures.opacity.remap?.channels]).toEqual([alphaMode, channels])
})

test("Blender's roughness, metallic and normal maps", async () => {
  const scene = await openWithMtl('map_Ns a.png\nmap_refl a.png\nmap_Bump -bm 0.5 a.png', { 'a.png': GREY })
  const maps = { roughness: { image: 0 }, metallic: { image: 0 }, normal: { image: 0 } }
  expect(scene).toMatchObject({
    warnings: [],
    materials: [{ roughness: 1, metallic: 1, normalScale: 0.5, textures: maps }],
  })
})

test('to 3ds Max, the same names are gloss and a panorama', async () => {
  const { materials, warnings } = await openWithMtl(
    'map_Ns a.png\nmap_refl a.png',
    { 'a.png': GREY },
    '# 3ds Max Wavefront OBJ Exporter',
  )
  expect(materials[0]).toMatchObject({ metallic: 0, textures: { roughness: { remap: { scale: [-1, -1, -1] } } } })
  expect(warnings).toEqual(['MTL "map_refl" maps are not shown.'])
})

test('a bump map is told from a normal map by its texels', async () => {
  const [heights, normals] = await Promise.all(
    [GREY, stripedPng(() => [120, 140, 250])].map((image) => openWithMtl('bump b.png', { 'b.png': image })),
  )
  expect([heights.materials[0].textures.normal, heights.warnings]).toEqual([
    undefined,
    [expect.stringMatching(/holds heights/)],
  ])
  expect([normals.materials[0].textures.normal.image, normals.warnings]).toEqual([0, []])
})

test('every dropped map and statement is named', async () => {
  const { warnings } = await openWithMtl(
    'map_Ks a.png\ndisp a.png\ndecal a.png\nmap_Ka a.png\nrefl -type sphere a.png\nKx 1\nKs 1 1 1',
  )
  expect(warnings.map((text) => /"(.*)"/.exec(text)[1]).sort()).toEqual([
    'decal',
    'disp',
    'kx',
    'map_ka',
    'map_ks',
    'refl',
  ])
})

test('splats are points of their colours, and a warning says so', async () => {
  const properties = ['x', 'y', 'z', 'nx', 'ny', 'nz', 'f_dc_0', 'f_dc_1', 'f_dc_2']
    .map((name) => `property float ${name}\n`)
    .join('')
  const scene = await open({
    'a.ply': `ply\nformat ascii 1.0\nelement vertex 1\n${properties}end_header\n0 0 0 0 0 0 ${Math.sqrt(Math.PI)} ${-0.6 * Math.sqrt(Math.PI)} -9`,
  })
  expect([[...firstPrimitive(scene).colors], scene.points, scene.warnings]).toEqual([
    [255, 51, 0, 255],
    1,
    [expect.stringMatching(/splats/)],
  ])
})
