// Tests what the overlap search counts as an overlap, and the gap and the area that it gives.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { diagonal } from '@core/math/box'
import { DEFAULT_MAX_GAP_SHARE } from '@core/overlaps/overlap'
import { findOverlaps } from '@core/overlaps/search'
import { listParts } from '@core/scene/parts'
import { gatherSurfaces } from '@core/spatial/surfaces'
import { box, gltfScene, obj, rectangle, rotateAndMove, sphere } from '../../support/models'
import { expectNear, expectWithin } from '../../support/numbers'
import { between, direction, point } from '../arbitraries'
import { open } from '../import/helpers'

async function search(files) {
  const scene = await open(files)
  return findOverlaps(gatherSurfaces(listParts(scene), scene.materials), DEFAULT_MAX_GAP_SHARE * diagonal(scene.bounds))
}

/** Lists the overlaps with gaps of under a centimetre, by their names and kind. */
async function overlapsOf(files) {
  return (await search(files)).overlaps
    .filter(({ gap }) => gap < 0.01)
    .map(({ names, kind, gap, layers }) => ({
      pair: `${names.toSorted().join('+')} ${kind}`,
      gap,
      area: layers.reduce((sum, layer) => (layer.gap < 0.01 ? sum + layer.area : sum), 0),
    }))
    .sort((a, b) => a.pair.localeCompare(b.pair))
}

/** Each expected overlap is its names and kind, its gap and its area. `tolerance` is relative. */
function expectOverlaps(found, expected, tolerance = 0.01) {
  expect(found.map(({ pair }) => pair)).toEqual(expected.map(([pair]) => pair))
  found.forEach(({ gap, area }, i) => {
    expectWithin(gap, expected[i][1], tolerance)
    expectWithin(area, expected[i][2], tolerance)
  })
}

const WALL = [rectangle(-4, -3, 4, 3)]
const flipped = (faces) => faces.map((face) => face.toReversed())
/** A square of `count` by `count` tiles that is `width` wide. */
const tiles = (count, width, z) =>
  Array.from({ length: count * count }, (_, i) => {
    const x = (i % count) * (width / count)
    const y = Math.floor(i / count) * (width / count)
    return rectangle(x, y, x + width / count, y + width / count, z)
  })
const tilted = (faces, degrees) =>
  faces.map((face) => face.map((p) => rotateAndMove(p, [0, 1, 0], (degrees * Math.PI) / 180)))
const centred = (faces) => faces.map((face) => face.map(([x, y, z]) => [x - 1, y - 1, z]))

/** Each case is the faces of its parts, and then the overlaps to expect. */
const CASES = {
  'a flush decal': [{ wall: WALL, decal: [rectangle(0, 0, 2, 1.5)] }, [['decal+wall coplanar', 0, 3]]],
  'a decal 2 mm off': [{ wall: WALL, decal: [rectangle(0, 0, 2, 1.5, 0.002)] }, [['decal+wall precision', 0.002, 3]]],
  'a decal hanging over the edge': [
    { wall: WALL, decal: [rectangle(3, 2, 5, 4, 0.002)] },
    [['decal+wall precision', 0.002, 1]],
  ],
  'slabs that overlap in a thin strip': [{ a: WALL, b: [rectangle(3.95, -3, 9, 3)] }, [['a+b coplanar', 0, 0.3]]],
  'a finely divided rug': [
    { floor: tiles(7, 2, 0), rug: tiles(11, 1.5, 0.003) },
    [['floor+rug precision', 0.003, 2.25]],
  ],
  'a thin plaque, solid, on a wall': [
    { wall: WALL, plaque: box([0, 0, 0], [1, 2, 0.004]) },
    [['plaque+wall precision', 0.004, 2]],
  ],
  'a doubled face': [{ a: [...box([0, 0, 0], [1, 2, 3]), rectangle(0, 0, 1, 2, 3)] }, [['a+a coplanar', 0, 2]]],
  'both kinds in one part': [
    { a: [...WALL, rectangle(0, 0, 1, 1), rectangle(-3, 0, -1, 1, 0.005)] },
    [
      ['a+a coplanar', 0, 1],
      ['a+a precision', 0.005, 2],
    ],
  ],
  'a decal inside a closed room with thick walls': [
    { room: [...box([-5, -5, -1], [5, 5, 5]), ...flipped(box([-4, -4, 0], [4, 4, 4]))], rug: [rectangle(0, 0, 2, 2)] },
    [['room+rug coplanar', 0, 4]],
  ],
  'tiles that share edges': [{ a: tiles(3, 2, 0), b: [rectangle(2, 0.3, 3, 1.7)] }, []],
  'a step of 2 mm between tiles': [{ a: WALL, b: [rectangle(4, -3, 6, 3, 0.002)] }, []],
  'a crate on a floor': [{ floor: WALL, crate: box([0, 0, 0], [1, 1, 1]) }, []],
  'a thin closed sheet': [{ sheet: box([0, 0, 0], [2, 2, 0.0003]) }, []],
  'two faces back to back': [{ front: WALL, back: flipped(WALL) }, []],
  'solids that cross': [{ a: box([-2, -1, -1], [2, 1, 1]), b: box([-0.5, -3, -0.5], [0.5, 3, 0.5]) }, []],
  'planes that cross at 8°': [{ a: WALL, b: tilted([rectangle(-2, -2, 2, 2)], 8) }, []],
  'finely divided planes that cross at 8°': [
    { a: centred(tiles(30, 2, 0)), b: tilted(centred(tiles(23, 2, 0)), 8) },
    [],
  ],
  'spheres that cross': [{ a: sphere(1, 20), b: sphere(1, 24, [0.3, 0.1, 0]) }, []],
  'faces sealed in a box': [{ box: box([-5, -5, -5], [5, 5, 5]), a: WALL, b: [rectangle(0, 0, 1, 1)] }, []],
}

describe.each(Object.entries(CASES))('%s', (_, [parts, expected]) => {
  test('as built', async () => expectOverlaps(await overlapsOf({ 'a.obj': obj(parts) }), expected))

  test('turned any way, moved up to 5,000 km, and written with six decimals', async () => {
    const offset = fc.oneof(point(20), point(3000), point(5e6))
    const property = fc.asyncProperty(direction, between(0, 6.3), offset, async (axis, angle, move) => {
      const text = obj(parts, (p) =>
        rotateAndMove(p, axis, angle, move)
          .map((value) => value.toFixed(6))
          .join(' '),
      )
      expectOverlaps(await overlapsOf({ 'a.obj': text }), expected)
    })
    await fc.assert(property, { numRuns: 12, endOnFailure: true })
  })
})

test('only the part of an overlap that is open to view counts', async () => {
  const parts = { wall: WALL, decal: [rectangle(-2, -2, 2, 2)], pillar: box([0, -3.5, -1], [3, 3.5, 1]) }
  expectOverlaps(await overlapsOf({ 'a.obj': obj(parts) }), [['decal+wall coplanar', 0, 8]], 0.1)
})

test('lane marks are found on a road that is thousands of times their width', async () => {
  const marks = Array.from({ length: 100 }, (_, i) => rectangle(10 * i, -0.06, 10 * i + 3, 0.06))
  const found = await overlapsOf({ 'a.obj': obj({ road: [rectangle(0, -4, 1000, 4), ...marks] }) })
  expectOverlaps(found, [['road+road coplanar', 0, 36]])
})

describe('nodes', () => {
  const scene = (nodes) => overlapsOf({ 'a.gltf': gltfScene(nodes) })
  const square = [rectangle(0, 0, 1, 1)]

  test('each instance is judged in its own place, at its own scale, mirrored or not', async () => {
    const found = await scene([
      { name: 'wall', faces: WALL },
      { name: 'flush', faces: square, translation: [2, 0, 0] },
      { name: 'mirrored', faces: square, scale: [-2, 1.5, 1], translation: [0, 0, 0.003] },
      { name: 'turned away', faces: square, rotation: [0, 1, 0, 0], translation: [0, -2, 0] },
      { name: 'clear', faces: square, translation: [0, 0, 2] },
    ])
    expectOverlaps(found, [
      ['flush+wall coplanar', 0, 1],
      ['mirrored+wall precision', 0.003, 3],
    ])
  })

  test('a node flattened to no thickness, as a fake shadow is, is found', async () => {
    const found = await scene([
      { name: 'floor', faces: WALL },
      { name: 'shadow', faces: box([0, 0, 0], [1, 2, 1]), scale: [1, 1, 0], translation: [0, 0, 0.002] },
    ])
    expectOverlaps(found, [['floor+shadow precision', 0.002, 2]])
  })

  test('a parent 5,000 km out changes nothing', async () => {
    const found = await scene([
      { translation: [5e6, -3e6, 4e6], rotation: [0.5, 0.1, -0.3, 0.8], children: [1, 2] },
      { name: 'wall', faces: WALL },
      { name: 'decal', faces: square, translation: [0, 0, 0.001] },
    ])
    expectOverlaps(found, [['decal+wall precision', 0.001, 1]])
  })

  test('back-to-back faces fight when one is double-sided', async () => {
    const found = await scene([
      { name: 'wall', faces: WALL, material: { doubleSided: true } },
      { name: 'decal', faces: flipped(square) },
    ])
    expectOverlaps(found, [['decal+wall coplanar', 0, 1]])
  })

  test('glass seals nothing, and two blended faces do not fight', async () => {
    const material = { alphaMode: 'BLEND' }
    const found = await scene([
      { name: 'case', faces: box([-5, -5, -5], [5, 5, 5]), material },
      { name: 'smudge', faces: [rectangle(0, 0, 1, 1, 5)], material },
      { name: 'wall', faces: WALL },
      { name: 'decal', faces: square },
    ])
    expectOverlaps(found, [['decal+wall coplanar', 0, 1]])
  })
})

test.each([
  ['the same', 48, 0.02],
  ['other', 61, 0.15],
])('cloth 3 mm over a body, with %s facets, is one finding', async (_, rings, tolerance) => {
  const found = await overlapsOf({ 'a.obj': obj({ body: sphere(1, 48), cloth: sphere(1.003, rings) }) })
  expectOverlaps(found, [['body+cloth precision', 0.003, 4 * Math.PI]], tolerance)
  expectWithin(found[0].area, 4 * Math.PI, 0.03)
})

test('an overlap is marked where it is, and is seen from its open side', async () => {
  const [{ bounds, spot, marks }] = (await search({ 'a.obj': obj(CASES['a decal 2 mm off'][0]) })).overlaps
  expectNear([bounds.min, bounds.max, spot.normal], [0, 0, 0.002, 2, 1.5, 0.002, 0, 0, 1], 1e-6)
  const corners = Array.from({ length: marks.corners.length / 4 }, (_, i) => marks.corners.subarray(4 * i))
  const doubledAreas = corners.map((a, i) => {
    const [b, c] = corners.slice(i + 1)
    return i % 3 ? 0 : Math.abs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]))
  })
  expectWithin(doubledAreas.reduce((sum, area) => sum + area) / 2, 3, 1e-5)
})

test('10,000 stacked copies give a list that is cut, and says so', async () => {
  const faces = box([0, 0, 0], [1, 1, 1])
  const { overlaps, isTruncated } = await search({ 'a.gltf': gltfScene(Array(10_000).fill({ faces })) })
  expect(isTruncated).toBe(true)
  expect(overlaps.length).toBeGreaterThan(100)
  expect(overlaps.length).toBeLessThan(20_000)
})
