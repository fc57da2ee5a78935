// Tests of the COLLADA reader.
import { expect, test } from 'vitest'
import { png } from '../../support/models'
import { dae, DAE_RIG, daeAnimation, daeGeometry, daeSource } from '../../support/motion'
import { expectNear } from '../../support/numbers'
import { drawnPoints, firstPrimitive, open, posedAt, signedAreas, TEXT_FORMS, transformUv } from './helpers'

const openDae = (text, files) => open({ 'a.dae': text, ...files })
const GEOMETRY_NODE = '<node><instance_geometry url="#g"/></node>'
const sum = (values) => values.reduce((a, b) => a + b, 0)

test('one controller follows each of two skeletons, and named clips play its joints and morphs', async () => {
  const scene = await openDae(DAE_RIG)
  expect(scene).toMatchObject({
    clips: [
      { name: 'Lift', duration: 2 },
      { name: 'Morph', duration: 1 },
    ],
    warnings: [],
  })
  const thirdCorners = (posed) => drawnPoints(posed).filter((_, i) => i % 3 === 2)
  expectNear(thirdCorners(posedAt(scene, 0.5)), [10, 2, 1, 20, 1, 1], 1e-6)
  expectNear(thirdCorners(posedAt(scene, 0.5, 1)), [10, 2, 1, 20, 2, 1], 1e-6)
})

test.each(['CRLF endings', 'a byte-order mark', 'UTF-16', 'tabs and trailing blanks'])(
  '%s changes nothing',
  async (form) => {
    expect(drawnPoints(await openDae(TEXT_FORMS[form](DAE_RIG)))).toEqual(drawnPoints(await openDae(DAE_RIG)))
  },
)

test.each([
  ['an angle, through a whole turn', 'n/r.ANGLE', { OUTPUT: [0, 360] }, [0, 1, 0]],
  ['a step', 'n/t.X', { OUTPUT: [2, 9], INTERPOLATION: ['STEP', 'STEP'] }, [3, 0, 0]],
  ['a whole vector', 'n/t', { OUTPUT: [0, 0, 0, 4, 8, 12] }, [2, 2, 3]],
  ["a matrix's element", 'n/m(3)(1)', { OUTPUT: [0, 8] }, [1, 2, 0]],
  [
    'a Bézier curve',
    'n/t.Z',
    {
      OUTPUT: [0, 64],
      INTERPOLATION: ['BEZIER', 'BEZIER'],
      IN_TANGENT: [0, 0, 8 / 3, 64],
      OUT_TANGENT: [4 / 3, 0, 4, 64],
    },
    [1, 0, 10],
  ],
])('animation of %s, a quarter of the way', async (_, target, inputs, expected) => {
  const node =
    '<node id="n"><translate sid="t">0 0 0</translate><rotate sid="r">0 0 1 0</rotate><matrix sid="m">1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</matrix><instance_geometry url="#g"/></node>'
  const scene = await openDae(dae(node, { animations: daeAnimation('a', target, { INPUT: [0, 4], ...inputs }) }))
  expectNear(drawnPoints(posedAt(scene, 1))[1], expected, 1e-3)
})

/** The corners of a 4 × 4 square, and then those of a 2 × 2 hole in it. */
const FRAME_POSITIONS = [0, 0, 0, 4, 0, 0, 4, 4, 0, 0, 4, 0, 1, 1, 0, 1, 3, 0, 3, 3, 0, 3, 1, 0]
test.each([
  ['polylist', '<vcount>4</vcount><p>0 1 2 3</p>', 16],
  ['polygons', '<ph><p>0 1 2 3</p><h>4 5 6 7</h></ph>', 12],
  ['tristrips', '<p>0 1 3 2</p>', 16],
  ['trifans', '<p>0 1 2 3</p>', 16],
])('a <%s> covers its area, facing forward', async (kind, body, area) => {
  const areas = signedAreas(
    await openDae(
      dae(GEOMETRY_NODE, {
        geometries: daeGeometry('g', FRAME_POSITIONS, (input) => `<${kind}>${input}${body}</${kind}>`),
      }),
    ),
  )
  expect([sum(areas), Math.min(...areas) > 0]).toEqual([area, true])
})

test('a long list keeps its millimetres far from the origin, and an error after it has the right line', async () => {
  const padding = Array(3000).fill('\n0')
  const text = dae(GEOMETRY_NODE, {
    geometries: daeGeometry('g', [5000000.001, 0, 0, 5000001, 0, 0, 5000001, 1, 0, ...padding]),
  })
  expectNear((await openDae(text)).bounds.min[0] - 5e6, 0.001, 1e-6)
  const line = text.slice(0, text.indexOf('<triangles')).split('\n').length
  await expect(openDae(text.replace('0 1 2<', '0 1 9999<'))).rejects.toThrow(
    new RegExp(`^Line ${line}: a face refers to vertex 9999`),
  )
})

/** Builds a triangle with two UV sets, numbered 3 and 7, whose material has the given <phong> inputs and uses set 7. */
function daeWithEffect(shading, extra = '') {
  const uvs = daeSource('uv', [0, 0, 9, 1, 0.25, 9, 0, 1, 9], 3)
  const list = (input) =>
    `${uvs}<triangles material="m">${input}${[3, 7].map((set) => `<input semantic="TEXCOORD" source="#uv" offset="0" set="${set}"/>`).join('')}<p>0 1 2</p></triangles>`
  const binding =
    '<instance_material symbol="m" target="#M"><bind_vertex_input semantic="U" input_semantic="TEXCOORD" input_set="7"/></instance_material>'
  return dae(
    `<node><instance_geometry url="#g"><bind_material><technique_common>${binding}</technique_common></bind_material></instance_geometry></node>`,
    {
      geometries: daeGeometry('g', FRAME_POSITIONS, list),
      materials: '<material id="M"><instance_effect url="#e"/></material>',
      effects: `<effect id="e"><profile_COMMON><technique sid="t"><phong>${shading}</phong></technique>${extra}</profile_COMMON></effect>`,
      images:
        '<image id="i"><init_from>R&D.png</init_from></image><image id="other"><init_from>b.png</init_from></image>',
    },
  )
}
const textureInput = (kind, image = 'i', children = '') =>
  `<${kind}><texture texture="${image}" texcoord="U">${children}</texture></${kind}>`
const extra = (body) => `<extra><technique profile="any">${body}</technique></extra>`

test('a double-sided cut-out, on the bound set of three-component UVs', async () => {
  const text = daeWithEffect(
    textureInput('diffuse', 'i', extra('<repeatU>2</repeatU>')) + textureInput('transparent'),
    extra('<double_sided>1</double_sided>'),
  )
  const scene = await openDae(text, {
    'R&D.png': png([
      [
        [0, 255, 0, 255],
        [0, 255, 0, 0],
      ],
    ]),
  })
  expect(scene).toMatchObject({
    warnings: [],
    materials: [{ alphaMode: 'mask', sides: 'double', textures: { baseColor: { uvSet: 1 } } }],
  })
  expect([...firstPrimitive(scene).uvs[1]]).toEqual([0, 1, 1, 0.75, 0, 0])
  expectNear(transformUv(scene.materials[0].textures.baseColor, 1, 1), [2, 1])
})

test.each([
  ['A_ONE', '0 0 0 0.5', 0.25],
  ['RGB_ZERO', '0.5 0.5 0.5 1', 0.75],
  ['A_ZERO', '1 1 1 0.5', 0.75],
])('transparency in the mode %s', async (mode, color, alpha) => {
  const { materials } = await openDae(
    daeWithEffect(
      `<transparent opaque="${mode}"><color>${color}</color></transparent><transparency><float>0.5</float></transparency>`,
    ),
  )
  expectNear(materials[0].baseColor[3], alpha)
  expect(materials[0].alphaMode).toBe('blend')
})

test.each([
  ['Blender v:248 - Illusoft Collada Exporter v:0.3.160', 1],
  ['FBX COLLADA exporter', 1],
  ['Blender 2.80.75 commit date:2019-07-29', 0],
])('a transparency of 0 from "%s" is an opacity of %d', async (tool, alpha) => {
  const text = daeWithEffect(
    '<transparent><color>1 1 1 1</color></transparent><transparency><float>0</float></transparency>',
  )
  const { materials } = await openDae(
    text.replace('<library_', `<asset><contributor><authoring_tool>${tool}</authoring_tool></contributor></asset>$&`),
  )
  expect(materials[0].baseColor[3]).toBe(alpha)
})

test('an opacity map is multiplied by the transparency', async () => {
  const text = daeWithEffect(`${textureInput('transparent')}<transparency><float>0.25</float></transparency>`)
  const { materials } = await openDae(text, { 'R&D.png': png([[[0, 0, 0, 128]]]) })
  expect([materials[0].baseColor[3], materials[0].alphaMode]).toEqual([0.25, 'blend'])
})

test('a camera alone draws nothing', async () => {
  const cameras =
    '<camera id="c"><optics><technique_common><perspective><xfov>90</xfov><aspect_ratio>1</aspect_ratio><znear>1</znear><zfar>9</zfar></perspective></technique_common></optics></camera>'
  const scene = await openDae(dae('<node name="Eye"><instance_camera url="#c"/></node>', { geometries: '', cameras }))
  expect(scene).toMatchObject({
    triangles: 0,
    bounds: null,
    cameras: [{ name: 'Eye', lens: { fovYDegrees: expect.closeTo(90), near: 1, far: 9 } }],
  })
})

test.each([
  [dae(`${GEOMETRY_NODE}<node><instance_light url="#l"/></node>`), /lights are not shown/],
  [dae(`${GEOMETRY_NODE}<node><hologram/></node>`), /<hologram> elements are not shown/],
  [dae(`${GEOMETRY_NODE}<node><instance_node url="other.dae#n"/></node>`), /another file/],
  [
    dae(GEOMETRY_NODE, { animations: daeAnimation('a', 'g-p/color', { INPUT: [0, 1], OUTPUT: [0, 1] }) }),
    /animation of "color" is not played/,
  ],
  [daeWithEffect(textureInput('specular', 'other')), /"specular" maps are not shown/],
])('what is left out is named, %#', async (text, warning) => {
  expect((await openDae(text)).warnings).toEqual([expect.stringMatching(warning)])
})

test('shared nodes are placed each time, and a cycle is refused', async () => {
  const nodes = '<node id="part"><translate>0 0 1</translate><instance_geometry url="#g"/></node>'
  const twice = [2, 4].map((z) => `<node><translate>0 0 ${z}</translate><instance_node url="#part"/></node>`).join('')
  expect(await openDae(dae(twice, { nodes }))).toMatchObject({
    triangles: 2,
    bounds: { min: [0, 0, 3], max: [1, 1, 5] },
  })
  await expect(openDae(dae('<node id="a"><instance_node url="#a"/></node>'))).rejects.toThrow(/cycle/)
})
