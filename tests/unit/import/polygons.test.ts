// Tests that each format keeps its authored faces, so that quads and n-gons can be counted and their borders drawn.
import { expect, test } from 'vitest'
import { listParts } from '@core/scene/parts'
import { borderIndices, countPolygons } from '@core/scene/polygons'
import { fbxBinary, fbxScene } from '../../support/formats'
import { gltfScene, obj, rectangle } from '../../support/models'
import { dae, daeGeometry } from '../../support/motion'
import { usdaLayer } from '../../support/usd'
import { firstPrimitive, open } from './helpers'

/** A triangle, a quad and an L of six corners, side by side. */
// prettier-ignore
const FACES = [
  [[0, 0, 0], [1, 0, 0], [0, 1, 0]],
  rectangle(2, 0, 3, 1),
  [[4, 0, 0], [6, 0, 0], [6, 1, 0], [5, 1, 0], [5, 2, 0], [4, 2, 0]],
]
const POINTS = FACES.flat()
const CORNERS = FACES.map((face) => face.map((point) => POINTS.indexOf(point)))
const COUNTS = FACES.map(({ length }) => length)
const textRows = `${POINTS.map((point) => point.join(' ')).join('\n')}\n${CORNERS.map((face) => [face.length, ...face].join(' ')).join('\n')}\n`
const daeWithFaces = (list) =>
  dae('<node><instance_geometry url="#g"/></node>', { geometries: daeGeometry('g', POINTS.flat(), list) })

const FILES = {
  'a.obj': obj({ Body: FACES }),
  'a.off': `OFF\n13 3 0\n${textRows}`,
  'a.ply': `ply\nformat ascii 1.0\nelement vertex 13\nproperty float x\nproperty float y\nproperty float z\nelement face 3\nproperty list uchar int vertex_indices\nend_header\n${textRows}`,
  'a.fbx': fbxBinary(
    fbxScene(
      [
        [1, 'Model', 'Body', 'Mesh'],
        [
          2,
          'Geometry',
          'Body',
          'Mesh',
          {},
          [
            ['Vertices', [POINTS.flat()]],
            ['PolygonVertexIndex', [CORNERS.flatMap((face) => face.with(-1, ~face.at(-1)))]],
          ],
        ],
      ],
      [
        [1, 0],
        [2, 1],
      ],
    ),
  ),
  'a.usda': usdaLayer(`def Mesh "Body" {
uniform token subdivisionScheme = "none"
int[] faceVertexCounts = [${COUNTS}]
int[] faceVertexIndices = [${CORNERS.flat()}]
point3f[] points = [${POINTS.map((point) => `(${point})`)}]
}`),
  'polylist.dae': daeWithFaces(
    (input) => `<polylist>${input}<vcount>${COUNTS.join(' ')}</vcount><p>${CORNERS.flat().join(' ')}</p></polylist>`,
  ),
  'polygons.dae': daeWithFaces(
    (input) => `<polygons>${input}${CORNERS.map((face) => `<p>${face.join(' ')}</p>`).join('')}</polygons>`,
  ),
}

const edgeName = (a, b) => [String([...a]), String([...b])].sort().join(' to ')
const bordersOf = (faces) => faces.flatMap((face) => face.map((point, i) => edgeName(point, face.at(i - 1)))).sort()

function drawnBorders(primitive, minTriangles) {
  const ends = [...borderIndices(primitive, minTriangles)].map((i) =>
    [0, 1, 2].map((k) => primitive.positions[3 * i + k] + primitive.origin[k]),
  )
  return ends.flatMap((end, i) => (i % 2 ? edgeName(end, ends[i - 1]) : [])).sort()
}

test.each(Object.keys(FILES))('%s keeps its faces as they were authored', async (name) => {
  const scene = await open({ [name]: FILES[name] })
  expect(scene.triangles).toBe(1 + 2 + 4)
  expect(countPolygons(listParts(scene))).toEqual({ triangles: 1, quads: 1, ngons: 1 })
  expect(drawnBorders(firstPrimitive(scene), 1)).toEqual(bordersOf(FACES))
  expect(drawnBorders(firstPrimitive(scene), 3), 'the n-gon alone').toEqual(bordersOf(FACES.slice(2)))
})

test('a face of many corners shows no inner edge', async () => {
  const disc = Array.from({ length: 21 }, (_, i) => [i - 10, (i - 10) ** 2, 0])
  expect(drawnBorders(firstPrimitive(await open({ 'a.obj': obj({ Disc: [disc] }) })), 1)).toEqual(bordersOf([disc]))
})

test('every instance counts', async () => {
  const twice = FILES['polylist.dae'].replace(/<node>.*<\/node>/, '$&$&')
  expect(countPolygons(listParts(await open({ 'a.dae': twice })))).toEqual({ triangles: 2, quads: 2, ngons: 2 })
})

test.each([
  ['a.obj', obj({ Body: [FACES[0], FACES[0].map(([x, y]) => [x, y, 1])] })],
  ['a.gltf', gltfScene([{ faces: [FACES[1]] }])],
])('the plain triangles of %s store no face runs', async (name, text) => {
  const scene = await open({ [name]: text })
  expect(firstPrimitive(scene).faceRuns).toBeUndefined()
  expect(countPolygons(listParts(scene))).toEqual({ triangles: 2, quads: 0, ngons: 0 })
})
