// Tests of 3MF's colours: property groups, layered properties, and the filaments and painting of slicers.
import { expect, test } from 'vitest'
import { threeMfModel, threeMfTriangle, zip } from '../../support/formats'
import { png } from '../../support/models'
import { expectNear } from '../../support/numbers'
import { firstPrimitive, open } from './helpers'

const open3mf = (resources, otherFiles = {}, build = '<item objectid="1"/>') =>
  open({ 'a.3mf': zip({ '3D/3dmodel.model': threeMfModel(resources, build), ...otherFiles }) })
const firstColor = (scene) => [...firstPrimitive(scene).colors.subarray(0, 3)]

/** Reads the unit triangle's baked texture at a point (x, y) of the triangle, and returns its RGB bytes. */
function colorAt(scene, x, y) {
  const { uvs, material } = firstPrimitive(scene)
  const { bytes, size } = scene.images[scene.materials[material].textures.baseColor.image]
  const [u, v] = [0, 1].map((k) => uvs[0][k] + x * (uvs[0][2 + k] - uvs[0][k]) + y * (uvs[0][4 + k] - uvs[0][k]))
  const offset = 4 * (Math.floor(v * size.height) * size.width + Math.floor(u * size.width))
  return [...bytes.subarray(offset, offset + 3)]
}

const BASE_MATERIALS =
  '<basematerials id="5"><base displaycolor="#0000FF"/><base displaycolor="#FF0000"/></basematerials>'
const multiproperties = (pids, methods, ...values) =>
  `<multiproperties id="9" pids="${pids}" blendmethods="${methods}">${values.map((indices) => `<multi pindices="${indices}"/>`).join('')}</multiproperties>`
const colorGroup = (id, ...hexColors) =>
  `<colorgroup id="${id}">${hexColors.map((color) => `<color color="${color}"/>`).join('')}</colorgroup>`
const textureGroup = (id, attributes = '') =>
  `<texture2d id="${id + 10}" path="/${id}.png" ${attributes}/><texture2dgroup id="${id}" texid="${id + 10}"><tex2coord u="0" v="0"/><tex2coord u="1" v="0"/><tex2coord u="0" v="1"/></texture2dgroup>`

// An even blend of 0 and 255, made in linear light, is 188 in sRGB.
test.each([
  [
    'a half-clear colour over a material',
    BASE_MATERIALS + colorGroup(6, '#FF000080') + multiproperties('5 6', 'mix', '0 0'),
    [188, 0, 187],
  ],
  [
    'a clear colour over a material',
    BASE_MATERIALS + colorGroup(6, '#FF000000') + multiproperties('5 6', 'mix', '0 0'),
    [0, 0, 255],
  ],
  [
    'one colour times another',
    colorGroup(5, '#FFFF00') + colorGroup(6, '#00FFFF') + multiproperties('5 6', 'multiply', '0 0'),
    [0, 255, 0],
  ],
  [
    'a composite',
    `${BASE_MATERIALS}<compositematerials id="9" matid="5" matindices="0 1"><composite values="0.2 0.8"/></compositematerials>`,
    [204, 0, 51],
  ],
])('%s', async (_, groups, expected) => {
  const scene = await open3mf(groups + threeMfTriangle(1, 'pid="9" p1="0"'))
  expect([firstColor(scene), scene.warnings]).toEqual([expected, []])
})

test('colours make a gradient in sRGB, and materials make none', async () => {
  const [shaded, flat] = await Promise.all(
    [colorGroup(5, '#0000FF', '#FF0000'), BASE_MATERIALS].map((group) =>
      open3mf(group + threeMfTriangle(1, 'pid="5" p1="0" p2="1" p3="1"')),
    ),
  )
  expect([shaded.materials[0].blendsInSrgb, firstPrimitive(shaded).colors[4], firstPrimitive(flat).colors[4]]).toEqual([
    true,
    255,
    0,
  ])
})

const HALF_CLEAR_GREEN = png([
  [
    [0, 255, 0, 255],
    [0, 255, 0, 0],
  ],
])
test("a texture's clear texels show the material under it, and its filter holds", async () => {
  const groups =
    BASE_MATERIALS + textureGroup(6, 'filter="nearest"') + multiproperties('5 6', 'mix', '0 0', '0 1', '0 2')
  const scene = await open3mf(groups + threeMfTriangle(1, 'pid="9" p1="0" p2="1" p3="2"'), {
    '6.png': HALF_CLEAR_GREEN,
  })
  expect([colorAt(scene, 0.2, 0.1), colorAt(scene, 0.7, 0.1)]).toEqual([
    [0, 255, 0],
    [0, 0, 255],
  ])
  expect(scene.materials[0].textures.baseColor.nearest).toBe(true)
})

test('two textures are layered, each by its own UVs', async () => {
  const groups =
    BASE_MATERIALS + textureGroup(6) + textureGroup(7) + multiproperties('5 6 7', 'mix mix', '0 0 0', '0 1 2', '0 2 1')
  const scene = await open3mf(groups + threeMfTriangle(1, 'pid="9" p1="0" p2="1" p3="2"'), {
    '6.png': HALF_CLEAR_GREEN,
    '7.png': png([
      [
        [0, 0, 0, 0],
        [255, 0, 0, 255],
      ],
    ]),
  })
  expect([colorAt(scene, 0.2, 0.2), colorAt(scene, 0.7, 0.1), colorAt(scene, 0.1, 0.7)]).toEqual([
    [0, 255, 0],
    [0, 0, 255],
    [255, 0, 0],
  ])
})

const BAMBU = {
  'Metadata/project_settings.config': JSON.stringify({ filament_colour: ['#FF0000', '#00FF00', '#0000FF'] }),
}
const setting = (key, value) => `<metadata key="${key}" value="${value}"/>`

test("Bambu's parts take their filaments, and its modifiers are switched off", async () => {
  const assembly = `<object id="9"><components><component objectid="1"/><component objectid="2" transform="1 0 0 0 1 0 0 0 1 0 0 5"/></components></object>`
  const config = `<config><object id="9">${setting('extruder', 2)}<part id="1" subtype="normal_part">${setting('name', 'Body')}</part><part id="2" subtype="modifier_part"/></object></config>`
  const scene = await open3mf(
    threeMfTriangle(1) + threeMfTriangle(2) + assembly,
    { ...BAMBU, 'Metadata/model_settings.config': config },
    '<item objectid="9"/>',
  )
  expect(scene).toMatchObject({
    triangles: 1,
    bounds: { max: [1, 1, 0] },
    nodes: [{}, { name: 'Body' }, { name: 'Part 2 (modifier)', isHidden: true }],
  })
  expect(firstColor(scene)).toEqual([0, 255, 0])
})

test("Prusa's volumes are ranges of triangles, and a negative one is no solid", async () => {
  const object = threeMfTriangle(1, 'slic3rpe:mmu_segmentation="8"').replace(
    '</triangles>',
    '<triangle v1="0" v2="2" v3="1"/></triangles>',
  )
  const scene = await open3mf(object, {
    'Metadata/Slic3r_PE.config': '; extruder_colour = "";#102030\n; filament_colour = #FF0000;#00FF00\n',
    'Metadata/Slic3r_PE_model.config': `<config><object id="1"><volume firstid="0" lastid="0"/><volume firstid="1" lastid="1">${setting('volume_type', 'NegativeVolume')}</volume></object></config>`,
  })
  expect([scene.triangles, firstColor(scene), scene.warnings]).toEqual([
    1,
    [16, 32, 48],
    [expect.stringMatching(/Negative volumes are not cut/)],
  ])
})

// A paint code is read from its end: first the split, and then its children from the last to the first. With these
// filaments, 4 is red, 8 is green and 0C is blue.
test.each([
  [
    'in four',
    '480C83',
    [
      [0.1, 0.1],
      [0.8, 0.1],
      [0.1, 0.8],
      [0.35, 0.35],
    ],
    ['red', 'green', 'blue', 'green'],
  ],
  [
    'in two, from its second corner',
    '0C85',
    [
      [0.1, 0.8],
      [0.1, 0.1],
    ],
    ['blue', 'green'],
  ],
  [
    'in three',
    '80C42',
    [
      [0.1, 0.1],
      [0.7, 0.05],
      [0.1, 0.8],
    ],
    ['green', 'blue', 'red'],
  ],
])('a triangle that is painted %s stays one triangle', async (_, code, points, expected) => {
  const scene = await open3mf(threeMfTriangle(1, `paint_color="${code}"`), BAMBU)
  expect(scene.triangles).toBe(1)
  expectNear(
    points.map(([x, y]) => colorAt(scene, x, y)),
    expected.map((name) => ['red', 'green', 'blue'].map((channel) => (channel === name ? 255 : 0))),
  )
})

test('an element that is not read is named once, without its children', async () => {
  const scene = await open3mf(`<v:levelset><v:function/></v:levelset>${threeMfTriangle(1)}`)
  expect(scene.warnings).toEqual(['3MF <levelset> elements are not shown.'])
})
