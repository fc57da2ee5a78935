// Tests how FBX objects become a scene: visibility, cameras, blend shapes, skins, textures and materials.
import { expect, test } from 'vitest'
import { column } from '@core/math/mat4'
import { worldMatrices } from '@core/scene/parts'
import { FBX_TRIANGLE, fbxBinary, fbxScene, fbxText } from '../../../support/formats'
import { png } from '../../../support/models'
import { expectNear } from '../../../support/numbers'
import { drawnPoints, open, transformUv } from '../helpers'

// These headers make a file look as if Blender or Maya had written it.
const BLENDER = ['FBXHeaderExtension', [], [['Creator', ['Blender (stable FBX IO)']]]]
const MAYA = [
  'FBXHeaderExtension',
  [],
  [['SceneInfo', [], [['Properties70', [], [['P', ['LastSaved|ApplicationName', '', '', '', 'Maya']]]]]]],
]
const TRIANGLE = [2, 'Geometry', '', 'Mesh', {}, FBX_TRIANGLE]
/** Opens an ASCII file of some objects and connections, which are as `fbxScene` takes them. */
const openFbx = (objects, connections, { header, files } = {}) =>
  open({ 'a.fbx': fbxText([...(header ? [header] : []), ...fbxScene(objects, connections)]), ...files })
const translationMatrix = (x, y, z) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1]

test.each([
  ['hides its child', { Visibility: 0 }, {}, undefined, 0],
  ['leaves a child that does not inherit', { Visibility: 0 }, { 'Visibility Inheritance': 0 }, undefined, 1],
  ["is Blender's, and is hidden alone", { Visibility: 0 }, {}, BLENDER, 1],
  ['with Show off is hidden alone', { Show: 0 }, {}, undefined, 1],
])('a hidden mesh %s', async (_, parentProperties, childProperties, header, triangles) => {
  const objects = [
    [1, 'Model', 'Parent', 'Mesh', parentProperties],
    TRIANGLE,
    [3, 'Model', 'Child', 'Mesh', { ...childProperties, 'Lcl Translation': [0, 0, 7] }],
  ]
  const scene = await openFbx(
    objects,
    [
      [1, 0],
      [2, 1],
      [3, 1],
      [2, 3],
    ],
    { header },
  )
  expect([scene.triangles, scene.bounds?.min[2]]).toEqual([triangles, triangles ? 7 : undefined])
  expect(scene.nodes.filter(({ mesh }) => mesh !== null)).toHaveLength(2)
})

test("a grandparent's scale reaches a child along the child's own axes", async () => {
  const objects = [
    [1, 'Model', 'A', 'Null', { 'Lcl Scaling': [3, 1, 1] }],
    TRIANGLE,
    [3, 'Model', 'B', 'Null'],
    [4, 'Model', 'C', 'Mesh', { 'Lcl Rotation': [0, 0, 90] }],
  ]
  expectNear(
    drawnPoints(
      await openFbx(objects, [
        [1, 0],
        [3, 1],
        [4, 3],
        [2, 4],
      ]),
    ).slice(1),
    [0, 3, 0, -1, 0, 0],
  )
})

test('a camera looks down its +X or at its target, which is no child of it', async () => {
  const lens = { ApertureMode: 3, FocalLength: 12.7, FilmWidth: 2, FilmHeight: 1, NearPlane: 2, FarPlane: 50 }
  const objects = [
    [1, 'Model', 'Target', 'Mesh'],
    TRIANGLE,
    [3, 'Model', 'Aimed', 'Camera', { 'Lcl Translation': [0, 0, 9] }],
    [4, 'Model', 'Free', 'Camera'],
    [5, 'NodeAttribute', '', 'Camera', lens],
    [6, 'Model', 'Producer Top', 'Camera'],
  ]
  const scene = await openFbx(objects, [
    [1, 3, 'LookAtProperty'],
    [1, 0],
    [2, 1],
    [3, 0],
    [4, 0],
    [6, 0],
    [5, 3],
    [5, 4],
  ])
  expect(scene).toMatchObject({ bounds: { max: [1, 1, 0] }, warnings: [] })
  expect(scene.cameras).toMatchObject([
    { name: 'Aimed', lens: { fovYDegrees: 90, aspect: 2, near: 2, far: 50 } },
    { name: 'Free' },
  ])
  expectNear(
    scene.cameras.map(({ node }) => column(worldMatrices(scene.nodes)[node], 2)),
    [0, 0, 1, -1, 0, 0],
  )
})

/** Opens a triangle with one blend shape channel, given as [properties, records]. Each shape moves the first point. */
function openMorphed(channel, shapes, header) {
  const objects = [
    [1, 'Model', 'A', 'Mesh'],
    TRIANGLE,
    [3, 'Deformer', '', 'BlendShape'],
    [4, 'Deformer', 'S', 'BlendShapeChannel', ...channel],
  ]
  const shapeObjects = shapes.map((offset, i) => [
    10 + i,
    'Geometry',
    '',
    'Shape',
    {},
    [
      ['Indexes', [[0]]],
      ['Vertices', [offset]],
    ],
  ])
  return openFbx(
    [...objects, ...shapeObjects],
    [[1, 0], [2, 1], [3, 2], [4, 3], ...shapeObjects.map(([id]) => [id, 4])],
    { header },
  )
}

test.each([
  [20, [0, 0, 2]],
  [70, [3, 0, 2]],
  [130, [9, 0, -2]],
])('at %d%%, a shape goes by way of its in-between at 40%%', async (DeformPercent, expected) => {
  const scene = await openMorphed(
    [{ DeformPercent }, [['FullWeights', [[40, 100]]]]],
    [
      [0, 0, 4],
      [6, 0, 0],
    ],
  )
  expectNear(drawnPoints(scene)[0], expected, 1e-6)
})

test("Blender's saved shape weight and vertex group count", async () => {
  const scene = await openMorphed(
    [
      {},
      [
        ['DeformPercent', [50]],
        ['FullWeights', [[25]]],
      ],
    ],
    [[0, 0, 8]],
    BLENDER,
  )
  expectNear(drawnPoints(scene)[0], [0, 0, 1], 1e-6)
})

/** Opens a skinned triangle. `bones` holds the properties of each bone, and all have equal weight on every vertex. */
function openSkinned(bones, skinRecords = [], model = {}, header) {
  const cluster = [
    ['Indexes', [[0, 1, 2]]],
    ['Weights', [[1, 1, 1]]],
    ['Transform', [translationMatrix(0, 0, 0)]],
    ['TransformLink', [translationMatrix(0, 0, 0)]],
  ]
  const objects = bones.flatMap((properties, i) => [
    [10 + i, 'Model', `B${i}`, 'LimbNode', properties],
    [50 + i, 'Deformer', '', 'Cluster', {}, cluster],
  ])
  const connections = bones.flatMap((_, i) => [
    [10 + i, 0],
    [10 + i, 50 + i],
    [50 + i, 3],
  ])
  return openFbx(
    [[1, 'Model', 'A', 'Mesh', model], TRIANGLE, [3, 'Deformer', '', 'Skin', {}, skinRecords], ...objects],
    [[1, 0], [2, 1], [3, 2], ...connections],
    { header },
  )
}

test.each([
  ['Linear', [], 0.5],
  ['DualQuaternion', [], Math.SQRT1_2],
  [
    'Blend',
    [
      ['Indexes', [[1]]],
      ['BlendWeights', [[0.5]]],
    ],
    (0.5 + Math.SQRT1_2) / 2,
  ],
])('a %s skin, half on a bone that is turned by 90° and raised by 2', async (kind, skinRecords, xAndY) => {
  const scene = await openSkinned(
    [{}, { 'Lcl Rotation': [0, 0, 90], 'Lcl Translation': [0, 0, 2] }],
    [['SkinningType', [kind]], ...skinRecords],
  )
  expectNear(drawnPoints(scene)[1], [xAndY, xAndY, 1], 1e-6)
})

test('a vertex follows all of its twelve bones', async () => {
  const scene = await openSkinned(Array.from({ length: 12 }, (_, i) => ({ 'Lcl Translation': [0, 0, i] })))
  expectNear(drawnPoints(scene)[0], [0, 0, 5.5], 1e-6)
})

test("a mesh that was moved after binding moves on top of its skin in Maya's files alone", async () => {
  const [maya, other] = await Promise.all(
    [MAYA, undefined].map((header) =>
      openSkinned([{ 'Lcl Translation': [0, 0, 1] }], [], { 'Lcl Translation': [0, 0, 5] }, header),
    ),
  )
  expect([maya.bounds.max[2], other.bounds.max[2], other.warnings]).toEqual([6, 1, []])
  expect(maya.warnings).toEqual([expect.stringMatching(/moved after its skin was bound/)])
})

const uvLayer = (name, uvs) => [
  'LayerElementUV',
  [0],
  [
    ['Name', [name]],
    ['MappingInformationType', ['ByVertex']],
    ['UV', [uvs]],
  ],
]
const IMAGE = png([[[128, 128, 255]]])
/** Opens a triangle with two UV sets and a material. `maps` holds each texture's properties, by the input it drives. */
function openTextured(
  material,
  maps,
  { uvs = [0, 0, 1, 0, 0, 1], header, files = { 'a.png': IMAGE }, path = 'a.png' } = {},
) {
  const geometry = [2, 'Geometry', '', 'Mesh', {}, [...FBX_TRIANGLE, uvLayer('first', uvs), uvLayer('second', uvs)]]
  const textures = Object.values(maps).map((properties, i) => [
    10 + i,
    'Texture',
    'T',
    '',
    properties,
    [['FileName', [path]]],
  ])
  const connections = Object.keys(maps).map((property, i) => [10 + i, 3, property])
  return openFbx(
    [[1, 'Model', 'A', 'Mesh'], geometry, [3, 'Material', 'M', '', material], ...textures],
    [[1, 0], [2, 1], [3, 1], ...connections],
    { header, files },
  )
}

test.each([
  ['most programs', undefined, { Rotation: [0, 0, 90], Scaling: [2, 4, 1] }],
  ['Blender', BLENDER, { Rotation: [0, 0, -Math.PI / 2], Scaling: [0.5, 0.25, 1] }],
])("a texture's UV set, scale, rotation and offset, from %s", async (_, header, placement) => {
  const { materials } = await openTextured(
    {},
    { DiffuseColor: { UVSet: 'second', Translation: [10, 20, 0], ...placement } },
    { header },
  )
  expect(materials[0].textures.baseColor.uvSet).toBe(1)
  expectNear(transformUv(materials[0].textures.baseColor, 1, 1), [10 - 4, 20 + 2])
})

test('a texture that is named by its first UDIM tile is read from the tile that a face lies on', async () => {
  const files = { 'a.1001.png': IMAGE, 'a.1002.png': IMAGE }
  const scene = await openTextured({}, { DiffuseColor: {} }, { uvs: [1, 0, 2, 0, 1, 1], files, path: 'a.1001.png' })
  expect([scene.images.map(({ name }) => name), scene.warnings]).toEqual([['a.1002.png'], []])
})

/** Gives properties the names that they have in a material of 3ds Max. */
const withMaxPrefix = (prefix, values) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [`3dsMax|${prefix}|${name}`, value]))
test.each([
  [
    'Physical',
    {
      base_color: [0.2, 0.4, 0.6, 1],
      base_weight: 0.5,
      roughness: 0.75,
      roughness_inv: 1,
      emission: 0.5,
      emit_color: [1, 0, 0, 1],
      coating: 1,
    },
    { metalness_map: {} },
    {
      baseColor: [0.1, 0.2, 0.3, 1],
      roughness: 0.25,
      metallic: 1,
      emissive: [0.5, 0, 0],
      clearcoat: 1,
      textures: { metallic: { image: 0 } },
    },
  ],
  [
    'glTF',
    { baseColor: [1, 0, 0, 1], alphaMode: 2, alphaCutoff: 0.25, DoubleSided: 1, enableClearCoat: 0, clearcoat: 1 },
    { baseColorMap: {}, normalMap: {} },
    {
      baseColor: [1, 1, 1, 1],
      alphaMode: 'mask',
      alphaCutoff: 0.25,
      sides: 'double',
      clearcoat: 0,
      textures: { normal: { image: 0 } },
    },
  ],
  [
    'OpenPBR',
    {
      base_color: [0, 1, 0, 1],
      base_color_map_on: 0,
      base_metalness: 0.5,
      transmission_weight: 0.25,
      specular_ior: 1.25,
    },
    { base_color_map: {}, specular_roughness_map: {} },
    {
      baseColor: [0, 1, 0, 1],
      metallic: 0.5,
      transmission: 0.25,
      ior: 1.25,
      roughness: 1,
      textures: { roughness: { image: 0 } },
    },
  ],
])("3ds Max's %s material", async (_, values, maps, expected) => {
  expect(await openTextured(withMaxPrefix('main', values), withMaxPrefix('main', maps))).toMatchObject({
    materials: [expected],
    warnings: [],
  })
})

test('objects, records and maps that the reader never uses are named in warnings', async () => {
  const objects = [
    [1, 'Model', 'A', 'Mesh'],
    [2, 'Geometry', '', 'Mesh', {}, [...FBX_TRIANGLE, ['LayerElementFur', [0]]]],
    [3, 'Deformer', '', 'VertexCacheDeformer'],
    [4, 'Constraint', '', 'Aim'],
    [5, 'Model', 'Sun', 'Light'],
    [6, 'Hologram', '', ''],
    [7, 'Pose', '', 'BindPose'],
  ]
  const { warnings } = await openFbx(objects, [
    [1, 0],
    [2, 1],
    [3, 2],
    [5, 0],
  ])
  expect(warnings.map((text) => /FBX (.*) are not shown/.exec(text)[1])).toEqual([
    'vertex caches',
    'constraints',
    'lights',
    '"Hologram" records',
    '"LayerElementFur" records',
  ])
  expect((await openTextured({}, { DisplacementColor: {} })).warnings).toEqual([
    'FBX "DisplacementColor" maps are not shown.',
  ])
})

test('a record whose end is left at zero is read', async () => {
  const file = fbxBinary([
    ['Creator', ['x']],
    ...fbxScene(
      [[1, 'Model', 'A', 'Mesh'], TRIANGLE],
      [
        [1, 0],
        [2, 1],
      ],
    ),
  ])
  // The first record starts after the header's 27 bytes, with the offset of its end.
  file.writeUInt32LE(0, 27)
  expect((await open({ 'a.fbx': file })).triangles).toBe(1)
})
