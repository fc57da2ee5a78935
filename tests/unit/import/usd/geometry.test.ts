// Tests how USD prims become geometry: transform ops, meshes, primvars, shapes, point instancers and cameras.
import { expect, test } from 'vitest'
import { cross, dot } from '@core/math/vec3'
import { listParts } from '@core/scene/parts'
import { clipspace } from '../../../support/cli'
import { writeFiles } from '../../../support/files'
import { rotateAndMove } from '../../../support/models'
import { expectNear } from '../../../support/numbers'
import { SQUARE, usdaLayer, UVS, xformOps } from '../../../support/usd'
import { drawnPoints, firstPrimitive, open, signedAreas } from '../helpers'

const openStage = (body, metadata = '') => open({ 'a.usda': usdaLayer(body, metadata) })
/** Writes a Points prim with one point at (1, 2, 3), and further statements. */
const pointPrim = (statements) => `def Points "P" { point3f[] points = [(1, 2, 3)]\n${statements} }`
const flatBounds = ({ bounds: { min, max } }) => [...min, ...max]
const AXES = { X: [1, 0, 0], Y: [0, 1, 0], Z: [0, 0, 1] }

test.each(['XYZ', 'XZY', 'YXZ', 'YZX', 'ZXY', 'ZYX'])('rotate%s turns about its first letter first', async (order) => {
  const degrees = { X: 20, Y: 50, Z: 110 }
  const expected = [...order].reduce(
    (point, axis) => rotateAndMove(point, AXES[axis], (degrees[axis] * Math.PI) / 180),
    [1, 2, 3],
  )
  expectNear(
    drawnPoints(await openStage(pointPrim(xformOps(`double3 xformOp:rotate${order} = (20, 50, 110)`))))[0],
    expected,
    1e-6,
  )
})

test.each([
  [xformOps('double3 xformOp:translate:a = (10, 0, 0)', 'float3 xformOp:scale = (2, 2, 2)'), [12, 4, 6]],
  [xformOps('double xformOp:translateY = 5', 'float xformOp:scaleZ = 3', 'float xformOp:rotateZ = 90'), [-2, 6, 9]],
  [xformOps('quatd xformOp:orient = (0, 1, 0, 0)'), [1, -2, -3]],
  [xformOps('matrix4d xformOp:transform = ((1, 0, 0, 0), (2, 1, 0, 0), (0, 0, 1, 0), (0, 0, 7, 1))'), [5, 2, 10]],
  [
    xformOps('double3 xformOp:translate:pivot = (1, 1, 1)', 'float3 xformOp:scale = (3, 3, 3)').replace(
      '"]',
      '", "!invert!xformOp:translate:pivot"]',
    ),
    [1, 4, 7],
  ],
])('transform ops move a point (case %#)', async (ops, expected) => {
  expectNear(drawnPoints(await openStage(pointPrim(ops)))[0], expected, 1e-6)
})

test('!resetXformStack! ignores the transforms of the ancestors', async () => {
  const ops = xformOps('double3 xformOp:translate = (1, 0, 0)').replace('["', '["!resetXformStack!", "')
  expect(
    drawnPoints(
      await openStage(`def "Far" { ${xformOps('double3 xformOp:translate = (50, 0, 0)')} ${pointPrim(ops)} }`),
    ),
  ).toEqual([[2, 2, 3]])
})

test('invisible, proxy and guide prims are in the outline, switched off, and neither counted nor judged', async () => {
  const red = 'color3f[] primvars:displayColor = [(1, 0, 0)]'
  const body = `def Mesh "Shown" { ${SQUARE} token purpose = "render" }
    def "Group" { token visibility = "invisible"\n def Cube "Inside" {} }
    def Mesh "Proxy" { ${SQUARE} ${red}\n token purpose = "proxy" }\ndef Sphere "Guide" { token purpose = "guide" }`
  const scene = await openStage(body)
  expect(scene.nodes.filter(({ isHidden }) => isHidden).map(({ name }) => name)).toEqual(['Group', 'Proxy', 'Guide'])
  expect([scene.triangles, flatBounds(scene), listParts(scene).length]).toEqual([2, [0, 0, 0, 1, 1, 0], 4])
  const file = writeFiles({ 'a.usda': usdaLayer(body) })
  expect(clipspace(['zfight --json', [file]]).results[0].findings).toEqual([])
  expect(clipspace(['inspect --checks --json', [file]]).results[0].checks).toMatchObject([
    { id: 'open-edges', parts: ['Shown'] },
  ])
})

/** These attributes make three unit squares in a row along X. */
const STRIP = `int[] faceVertexCounts = [4, 4, 4]
  int[] faceVertexIndices = [0, 1, 5, 4, 1, 2, 6, 5, 2, 3, 7, 6]
  point3f[] points = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (3, 0, 0), (0, 1, 0), (1, 1, 0), (2, 1, 0), (3, 1, 0)]\n`

test('faces outside every subset are drawn, and holes are not', async () => {
  const scene = await openStage(`def Mesh "M" { ${STRIP} int[] holeIndices = [1]
    def GeomSubset "S" { int[] indices = [2]\n rel material:binding = </Paint> } }
    def Material "Paint" { token outputs:surface.connect = </Paint/S.outputs:surface>\n def Shader "S" { token info:id = "UsdPreviewSurface" } }`)
  const parts = listParts(scene).map(({ primitive: { bounds, material } }) => [
    bounds.min[0],
    bounds.max[0],
    scene.materials[material].name,
  ])
  expect(parts).toEqual([
    [0, 1, ''],
    [2, 3, 'Paint'],
  ])
})

// Each colour is pure red, green or blue. The last column gives the channel to expect at a point of a face.
test.each([
  ['uniform', '[(1, 0, 0), (0, 1, 0), (0, 0, 1)]', null, (_, face) => face],
  ['uniform', '[(0, 0, 1), (0, 1, 0), (1, 0, 0)]', '[2, 1, 0]', (_, face) => face],
  ['vertex', '[(1, 0, 0), (0, 1, 0)]', '[0, 0, 0, 0, 1, 1, 1, 1]', ([, y]) => y],
  ['varying', '[(1, 0, 0), (0, 1, 0)]', '[0, 0, 0, 0, 1, 1, 1, 1]', ([, y]) => y],
  ['faceVarying', '[(1, 0, 0), (0, 1, 0)]', '[0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0]', ([x], face) => x - face],
])('a %s colour %s with the indices %s', async (interpolation, values, indices, channelAt) => {
  const scene =
    await openStage(`def Mesh "M" { ${STRIP} color3f[] primvars:displayColor = ${values} (interpolation = "${interpolation}")
    int[] primvars:displayColor:indices = ${indices ?? 'None'} }`)
  const { colors, indices: vertexIndices } = firstPrimitive(scene)
  const channels = [...vertexIndices].map((vertex) => colors.indexOf(1, 4 * vertex) - 4 * vertex)
  expect(channels).toEqual(drawnPoints(scene).map((point, corner) => channelAt(point, Math.floor(corner / 6))))
})

test('a left-handed mesh faces the other way, with its UVs, and is flat only if it says so', async () => {
  const scene = await openStage(`def Mesh "M" { ${SQUARE}${UVS} token orientation = "leftHanded" }`)
  const { normals, uvs } = firstPrimitive(scene)
  expect([signedAreas(scene), normals[2], [...uvs[0]]]).toEqual([[-0.5, -0.5], -1, [0, 1, 1, 1, 1, 0, 0, 0]])
  expect(
    firstPrimitive(await openStage(`def Mesh "M" { ${SQUARE} token subdivisionScheme = "none" }`)).normals,
  ).toBeNull()
})

test.each([
  ['Cube', 'double size = 3', [1.5, 1.5, 1.5], 27],
  ['Sphere', 'double radius = 2', [2, 2, 2], (32 * Math.PI) / 3],
  ['Cylinder', 'token axis = "X"; double height = 6', [3, 1, 1], 6 * Math.PI],
  ['Cone', 'token axis = "Y"; double radius = 2', [2, 1, 2], (8 * Math.PI) / 3],
  ['Capsule', '', [0.5, 0.5, 1], Math.PI / 4 + Math.PI / 6],
  ['Plane', 'token axis = "Y"; double width = 4; double length = 6', [2, 0, 3], 0],
  ['Plane', 'token axis = "X"; double width = 4; double length = 6', [0, 3, 2], 0],
])('a %s with %j has its size and its volume', async (type, body, halfSizes, volume) => {
  const scene = await openStage(`def ${type} "S" { ${body} }`)
  expectNear(flatBounds(scene), [...halfSizes.map((halfSize) => -halfSize), ...halfSizes], 1e-6)
  // The volume of a closed surface is the sum of the signed tetrahedra from the origin to its triangles.
  const points = drawnPoints(scene)
  let actualVolume = 0
  for (let i = 0; i < points.length; i += 3) actualVolume += dot(points[i], cross(points[i + 1], points[i + 2])) / 6
  expect(Math.abs(actualVolume - volume)).toBeLessThanOrEqual(0.02 * volume)
})

test('a point instancer scales, turns and moves its prototypes, and draws none of them in place', async () => {
  const scene = await openStage(`def PointInstancer "I" (append inactiveIds = [8]) {
    rel prototypes = [</I/Kinds/Moved>]\n int[] protoIndices = [0, 0, 0]\n int64[] ids = [7, 8, 9]
    point3f[] positions = [(100, 0, 0), (200, 0, 0), (300, 0, 0)]\n float3[] scales = [(1, 1, 1), (1, 1, 1), (2, 1, 1)]
    quath[] orientations = [(1, 0, 0, 0), (1, 0, 0, 0), (0.7071, 0, 0, 0.7071)]
    over "Kinds" { def "Moved" { ${xformOps('double3 xformOp:translate = (1, 0, 0)')} ${pointPrim('')} } } }`)
  expectNear(drawnPoints(scene).flat(), [102, 2, 3, 298, 4, 3], 1e-4)
  expect(scene.meshes).toHaveLength(1)
})

test('a camera has its lens', async () => {
  const { cameras } =
    await openStage(`def Camera "C" { float focalLength = 12; float horizontalAperture = 48; float verticalAperture = 24; float2 clippingRange = (2, 50) }
    def Camera "O" { token projection = "orthographic"; float verticalAperture = 30 }`)
  expect(cameras).toMatchObject([
    { name: 'C', lens: { projection: 'perspective', fovYDegrees: 90, aspect: 2, near: 2, far: 50 } },
    { name: 'O', lens: { projection: 'ortho', height: 3 } },
  ])
})

test.each([
  ['def BasisCurves "Hair" {}', /BasisCurves prims are not shown/],
  ['def "Clipped" (clips = { dictionary default = {} }) {}', /value clips/],
  [`def Mesh "Bad" { ${SQUARE.replace('2, 3]', '2, 4]')} }`, /\/Bad is left out/],
  [
    'def Cube "Odd" { color3f[] primvars:displayColor = [(1, 0, 0)] (interpolation = "uniform") }',
    /displayColor of \/Odd do not fit/,
  ],
  [
    'def "Blink" { token visibility.timeSamples = { 0: "inherited", 5: "invisible" } }',
    /animation of visibility is not played/,
  ],
])('%s is named in a warning', async (prim, warning) => {
  expect((await openStage(`def Cube "Box" {}\n${prim}`)).warnings).toEqual([expect.stringMatching(warning)])
})

test('a UV set that no map reads is kept, after the default one', async () => {
  const lightmap = 'texCoord2f[] primvars:baked = [(0.5, 0.25), (1, 0), (1, 1), (0, 1)] (interpolation = "vertex")\n'
  const { uvs } = firstPrimitive(await openStage(`def Mesh "M" { ${SQUARE}\n${lightmap}${UVS} }`))
  expect(uvs.map((set) => [set[0], 1 - set[1]])).toEqual([
    [0, 0],
    [0.5, 0.25],
  ])
})
