// Tests the FBX parsers in each encoding of the format, the chain of transforms, layer elements, and damaged files.
import { describe, expect, test } from 'vitest'
import { poseAt } from '@core/animation/clips'
import { listParts } from '@core/scene/parts'
import { FBX_RIG, FBX_TRIANGLE, fbxBinary, fbxScene, fbxText } from '../../../support/formats'
import { png } from '../../../support/models'
import { expectNear } from '../../../support/numbers'
import { drawnPoints, firstPrimitive, open } from '../helpers'

const ENCODINGS = {
  text: fbxText,
  'text with CRLF, in UTF-16': (records) =>
    Buffer.from(`\ufeff${fbxText(records).replaceAll('\n', '\r\n')}`, 'utf16le'),
  binary: fbxBinary,
  '64-bit binary': (records) => fbxBinary(records, { version: 7700 }),
  'big-endian binary': (records) => fbxBinary(records, { little: false }),
}

// These ids differ only beyond the precision of a double.
const PARENT = 2n ** 60n + 1n
const CHILD = 2n ** 60n + 2n
/** Returns the records of a scene with a triangle under a parent model, each with the given properties. */
const parentAndChild = (parentProperties, childProperties, settings) =>
  fbxScene(
    [
      [PARENT, 'Model', 'Tür', 'Null', parentProperties],
      [CHILD, 'Model', 'Knob', 'Mesh', childProperties],
      [3, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE],
    ],
    [
      [PARENT, 0],
      [CHILD, PARENT],
      [3, CHILD],
    ],
    settings,
  )

describe.each(Object.entries(ENCODINGS))('%s', (_, write) => {
  test('a hierarchy keeps its names, unit, up axis and millimetres', async () => {
    const scene = await open({
      'a.fbx': write(
        parentAndChild({ 'Lcl Translation': [5000000.001, 0, 0] }, {}, { UpAxis: 2, UnitScaleFactor: 2.54 }),
      ),
    })
    expect(scene).toMatchObject({
      upAxis: 'z',
      metresPerUnit: 0.0254,
      nodes: [{ name: 'Tür' }, { name: 'Knob', parent: 0 }],
      warnings: [],
    })
    expectNear(scene.bounds.min[0] - 5e6, 0.001, 1e-8)
  })

  test('a skin, a blend shape and a clip pose the mesh', async () => {
    const scene = await open({ 'a.fbx': write(FBX_RIG) })
    expectNear(drawnPoints(scene), [0, 0, 0, 3, 0, 0, 0, 2, 0])
    expect(scene.clips).toMatchObject([{ name: 'Reach', duration: 2 }])
    expectNear(drawnPoints({ ...scene, nodes: poseAt(scene.nodes, scene.clips[0], 0.5) })[1], [3, 0, 1], 1e-6)
  })

  test('a material has its colour and its embedded texture', async () => {
    const image = png([[[255, 0, 0]]])
    const file = ['RelativeFilename', ['maps\\gone.png']]
    const objects = [
      [1, 'Model', 'A', 'Mesh'],
      [2, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE],
      [3, 'Material', 'Paint', '', { DiffuseColor: [0.25, 0.5, 1], Opacity: 0.5 }],
      [4, 'Texture', '', '', {}, [file]],
      [5, 'Video', '', 'Clip', {}, [file, ['Content', [image]]]],
    ]
    const scene = await open({
      'a.fbx': write(
        fbxScene(objects, [
          [1, 0],
          [2, 1],
          [3, 1],
          [4, 3, 'EmissiveColor'],
          [5, 4],
        ]),
      ),
    })
    expect(scene).toMatchObject({
      warnings: [],
      materials: [{ baseColor: [0.25, 0.5, 1, 0.5], textures: { emissive: { image: 0 } } }],
    })
    expect(Buffer.from(scene.images[0].bytes)).toEqual(image)
  })

  test('a file that is cut short is refused, with the line or the byte', async () => {
    const bytes = Buffer.from(write(FBX_RIG))
    await expect(open({ 'a.fbx': bytes.subarray(0, bytes.length >> 1) })).rejects.toThrow(
      /(Line|At byte) \d.*(cut short|file ends)/,
    )
  })
})

test.each([
  ['a rotation about a pivot', {}, { 'Lcl Rotation': [0, 0, 90], RotationPivot: [2, 0, 0] }, [2, -1, 0]],
  ['a scale about a pivot', {}, { 'Lcl Scaling': [3, 1, 1], ScalingPivot: [2, 0, 0] }, [-1, 0, 0]],
  ['X, then Z', {}, { 'Lcl Rotation': [90, 0, 90] }, [0, 1, 0]],
  ['Z, then X', {}, { 'Lcl Rotation': [90, 0, 90], RotationActive: 1, RotationOrder: 4 }, [0, 0, 1]],
  ['pre- and post-rotation', {}, { PreRotation: [90, 0, 0], PostRotation: [0, 0, 90], RotationActive: 1 }, [0, 0, -1]],
  ['a geometric transform', { GeometricTranslation: [9, 9, 9] }, { GeometricScaling: [4, 1, 1] }, [4, 0, 0]],
  [
    "a parent's scale as a product",
    { 'Lcl Scaling': [2, 3, 1] },
    { 'Lcl Rotation': [0, 0, 90], InheritType: 1 },
    [0, 3, 0],
  ],
  [
    "a parent's scale along the child's axes",
    { 'Lcl Scaling': [2, 3, 1] },
    { 'Lcl Rotation': [0, 0, 90], InheritType: 0 },
    [0, 2, 0],
  ],
  [
    "a parent's scale on the position only",
    { 'Lcl Scaling': [2, 3, 1] },
    { 'Lcl Translation': [1, 1, 0], InheritType: 2 },
    [3, 3, 0],
  ],
])('the point (1, 0, 0) under %s', async (_, parentProperties, childProperties, expected) => {
  expectNear(
    drawnPoints(await open({ 'a.fbx': fbxText(parentAndChild(parentProperties, childProperties)) }))[1],
    expected,
  )
})

const layerElement = (kind, mapping, reference, ...arrays) => [
  kind,
  [0],
  [['MappingInformationType', [mapping]], ['ReferenceInformationType', [reference]], ...arrays],
]

test('layer elements give each polygon its material, and each corner its UV and normal', async () => {
  const geometry = [
    ['Vertices', [[0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]]],
    ['PolygonVertexIndex', [[0, 1, 2, -4, 0, 2, -2]]],
    layerElement('LayerElementNormal', 'ByVertice', 'Direct', ['Normals', [[0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 0, 1]]]),
    layerElement(
      'LayerElementUV',
      'ByPolygonVertex',
      'IndexToDirect',
      ['UV', [[0, 0, 0.5, 0.25]]],
      ['UVIndex', [[0, 1, 0, 0, 1, 1, 1]]],
    ),
    layerElement('LayerElementMaterial', 'ByPolygon', 'IndexToDirect', ['Materials', [[1, 0]]]),
  ]
  const objects = [
    [1, 'Model', 'A', 'Mesh'],
    [2, 'Geometry', '', 'Mesh', {}, geometry],
    [3, 'Material', 'First', ''],
    [4, 'Material', 'Second', ''],
  ]
  const scene = await open({
    'a.fbx': fbxText(
      fbxScene(objects, [
        [1, 0],
        [2, 1],
        [3, 1],
        [4, 1],
      ]),
    ),
  })
  expect(
    listParts(scene).map(({ primitive }) => [scene.materials[primitive.material].name, primitive.indices.length]),
  ).toEqual([
    ['Second', 6],
    ['First', 3],
  ])
  const { uvs, normals } = firstPrimitive(scene)
  expect([...uvs[0].subarray(2, 4), ...normals.subarray(3, 6)]).toEqual([0.5, 0.75, 0, 1, 0])
})

test('version 6 keeps geometry in the model, and connects by name', async () => {
  const text = `; FBX 6.1.0 project file
FBXHeaderExtension: { FBXVersion: 6100 }
Objects: {
  Model: "Model::Old", "Mesh" {
    Properties60: { Property: "Lcl Translation", "Lcl Translation", "A+",0,0,7 }
    Vertices: 0,0,0,1,0,0
      ,0,1,0
    PolygonVertexIndex: 0,1,-3
  }
}
Connections: { Connect: "OO", "Model::Old", "Model::Scene" }`
  expect(await open({ 'a.fbx': text })).toMatchObject({ triangles: 1, bounds: { min: [0, 0, 7], max: [1, 1, 7] } })
})

test('models that contain each other are refused', async () => {
  const records = fbxScene(
    [
      [1, 'Model', 'A', 'Null'],
      [2, 'Model', 'B', 'Null'],
    ],
    [
      [1, 2],
      [2, 1],
    ],
  )
  await expect(open({ 'a.fbx': fbxText(records) })).rejects.toThrow(/cycle/)
})

test("a damaged record's name is quoted without its raw bytes", async () => {
  // Version 7400, and one record that claims to end at byte 9,999.
  const header = 'Kaydara FBX Binary  \0\x1a\0\xe8\x1c\0\0'
  const record = `\x0f\x27${'\0'.repeat(10)}\x04A\n\x84B`
  await expect(open({ 'a.fbx': Buffer.from(header + record, 'latin1') })).rejects.toThrow(
    '"A??B" should run to byte 9,999',
  )
})
