// Tests which places the flicker finder reports on small built scenes, and why it dismisses the other overlaps.
import { describe, expect, test } from 'vitest'
import { BLUE, box, gltfScene, GREEN, obj, rectangle, RED, rotateAndMove, textures } from '../../support/models'
import { expectWithin } from '../../support/numbers'
import { floor, FOCAL_PIXELS, judgeModel } from './helpers'

const wall = (color = BLUE) => ({ name: 'Wall', faces: [rectangle(-5, -5, 5, 5)], color })
const poster = (gap, overrides = {}) => ({
  name: 'Poster',
  faces: [rectangle(-1.5, -1, 1.5, 1, gap)],
  color: RED,
  ...overrides,
})
const flipped = (faces) => faces.map((face) => face.toReversed())
const rotated = (faces, axis, degrees, offset) =>
  faces.map((face) => face.map((point) => rotateAndMove(point, axis, (degrees * Math.PI) / 180, offset)))
/** The distance from a place to its witness, and the unit direction towards that. */
const witnessLineOf = ({ witness: { eye, target } }) => {
  const offset = eye.map((value, k) => value - target[k])
  return { distance: Math.hypot(...offset), direction: offset.map((value) => value / Math.hypot(...offset)) }
}

test.each([
  ['threejs', 0.1, 2000, 24],
  ['mobile16', 0.3, 1000, 16],
])(
  'in %s, a poster has the safe distance and the wrong pixels that the step gives',
  async (engine, near, far, bits) => {
    const { places, names, complete } = await judgeModel([wall(), poster(0.001)], engine)
    const stepAtOne = (1 / near - 1 / far) / (2 ** bits - 1)
    const [{ kind, gap, area, safeDistance, pixels }] = places
    expect([names, kind, complete]).toEqual([['Poster on Wall'], 'precision', true])
    expectWithin(gap, 0.001, 1e-3)
    expectWithin(area, 6, 0.01)
    expectWithin(safeDistance, Math.sqrt(0.001 / stepAtOne), 1e-3)
    // The wall wins each tie, and the two get one code unless a step's edge lies in the gap.
    const { distance, direction } = witnessLineOf(places[0])
    const tiedShare = 1 - 0.001 / direction[2] / (stepAtOne * distance ** 2)
    expectWithin(pixels, 6 * direction[2] * (FOCAL_PIXELS / distance) ** 2 * tiedShare, 0.25)
    expect([distance <= 100, direction[1] >= 0]).toEqual([true, true])
  },
)

test.each([
  ['a depth buffer that is fine enough', 'unity', {}],
  ['players who stay near', 'threejs', { distance: 25 }],
  ['a model in centimetres, which is a speck from there', 'threejs', { unit: 'cm', distance: 10_000, nearest: 5000 }],
])('there is no place with %s', async (_, engine, flags) => {
  expect((await judgeModel([wall(), poster(0.001)], engine, flags)).places).toEqual([])
})

test('a place is the same however the model is turned about its up axis, mirrored or moved', async () => {
  const root = { children: [1, 2], rotation: [0, 0.6, 0, 0.8], scale: [-1, 1, 1], translation: [5e6, 40, -3e6] }
  const { places, names } = await judgeModel([root, wall(), poster(0.001)])
  expect(names).toEqual(['Poster on Wall'])
  expectWithin(places[0].area, 6, 0.01)
  expect(Math.hypot(...places[0].point.map((value, k) => value - root.translation[k]))).toBeLessThan(Math.hypot(1.5, 1))
})

describe('an overlap that no player sees is dismissed with its reason', () => {
  const ceiling = (name, half, color) => ({ name, color, faces: flipped([floor(-half, -half, half, half)]) })
  test.each([
    ['alike', [wall(RED), poster(0)]],
    ['small', [wall(), { ...poster(0.001), scale: [0.02, 0.02, 1] }]],
    ['tie', [wall(), { ...wall(RED), name: 'Copy' }]],
    ['below', [ceiling('Base', 5, BLUE), ceiling('Label', 1, RED)]],
    [
      'hidden',
      [wall(), poster(0), { faces: flipped([rectangle(-5, -5, 5, 5, 0.05)]), material: { doubleSided: true } }],
    ],
  ])('%s', async (reason, nodes) => {
    expect(await judgeModel(nodes)).toMatchObject({ places: [], reasons: [reason] })
  })

  test('but a ceiling is seen from the floor under it', async () => {
    const ground = { faces: [floor(-5, -5, 5, 5, -4)], color: GREEN }
    const { places } = await judgeModel([ceiling('Base', 5, BLUE), ceiling('Label', 1, RED), ground])
    expect(places).toHaveLength(1)
    expect(places[0].witness.eye[1]).toBeCloseTo(-4 + 1.6, 3)
  })

  test('and what is up goes by the model', async () => {
    const nodes = [ceiling('Base', 5, BLUE), ceiling('Label', 1, RED)]
    expect((await judgeModel(nodes, 'threejs', { up: [0, 0, 1] })).names).toEqual(['Label on Base'])
  })
})

describe('colour', () => {
  const attributes = { TEXCOORD_0: ([x]) => [(x + 1.5) / 3, 0.5] }
  const texturedPoster = (row, material = {}) => ({
    'a.gltf': gltfScene(
      [
        wall(),
        poster(0.001, {
          attributes,
          material: { pbrMetallicRoughness: { baseColorTexture: { index: 0 } }, ...material },
        }),
      ],
      () => textures([row]),
    ),
  })
  const red = [255, 0, 0]
  const blue = [0, 0, 255]
  const clear = [255, 0, 0, 0]

  test('a texture counts where it differs', async () => {
    const [whole, half, none] = await Promise.all(
      [
        [red, red],
        [blue, red],
        [blue, blue],
      ].map((row) => judgeModel(texturedPoster(row))),
    )
    const wrongArea = ({ places: [place] }) => place.pixels * witnessLineOf(place).distance ** 2
    expectWithin(wrongArea(half), wrongArea(whole) / 2, 0.3)
    expect(half.places[0].point[0]).toBeGreaterThan(-1.5)
    expect(none).toMatchObject({ places: [], reasons: ['alike'] })
  })

  test('what is cut out fights nothing, and an opaque material ignores its alpha', async () => {
    expect((await judgeModel(texturedPoster([clear], { alphaMode: 'MASK' }))).places).toEqual([])
    expect((await judgeModel(texturedPoster([clear]))).places).toHaveLength(1)
  })

  test.each([
    ['vertex colours', { attributes: { COLOR_0: () => [1, 1, 0.1] } }],
    ['emission', { material: { emissiveFactor: [0, 1, 0] } }],
  ])('%s count', async (_, overrides) => {
    expect((await judgeModel([wall(), poster(0.001, { color: BLUE, ...overrides })])).places).toHaveLength(1)
  })

  test('of two places of one size, the starker comes first', async () => {
    const faint = poster(0.001, { name: 'Faint', color: [0, 0.04, 0.8], translation: [0, 3, 0] })
    expect((await judgeModel([wall(), faint, poster(0.001)])).names).toEqual(['Poster on Wall', 'Faint on Wall'])
  })
})

describe('whatever the size of the model', () => {
  const ground = { name: 'Ground', faces: [floor(-500, -500, 500, 500)], color: GREEN }

  test('a shallow crossing is a place, and a steep one is not', async () => {
    const ramp = (degrees) => ({ name: 'Ramp', color: RED, faces: rotated([floor(-6, -3, 6, 3)], [0, 0, 1], degrees) })
    const { places } = await judgeModel([ground, ramp(8)], 'mobile16')
    expect(places).toMatchObject([{ kind: 'crossing', slope: expect.closeTo(Math.tan((8 * Math.PI) / 180), 4) }])
    expect((await judgeModel([ground, ramp(30)], 'mobile16')).places).toEqual([])
  })

  test('a gap as wide as the thing itself is found', async () => {
    const table = { name: 'Table', faces: [floor(-1, -1, 1, 1, 1.5)], color: RED }
    expect((await judgeModel([ground, table], 'mobile16', { distance: 250 })).places).toMatchObject([{ gap: 1.5 }])
  })

  test('100 lane marks merged into a long road are one entry', async () => {
    const marks = Array.from({ length: 100 }, (_, i) => floor(10 * i, -0.06, 10 * i + 3, 0.06))
    const { places } = await judgeModel(
      [
        { faces: [floor(0, -4, 1000, 4)], color: BLUE },
        { faces: marks, color: RED },
      ],
      'unity',
    )
    expect(places.map(({ kind, spotBoxes }) => [kind, spotBoxes.length])).toEqual([['coplanar', 100]])
    expectWithin(places[0].area, 36, 0.02)
  })
})

test('the same fault in 40 instances is one entry, and a few are listed by their names', async () => {
  const sides = box([0, 0, 0], [2, 2, 2])
  const signs = [rectangle(0.5, 0.5, 1.5, 1.5, 2)]
  const houses = (count) =>
    Array.from({ length: count }, (_, i) => [
      { name: `House ${i}`, faces: sides, color: BLUE, translation: [5 * i, 0, 0] },
      { name: `Sign ${i}`, faces: signs, color: RED, translation: [5 * i, 0, 0] },
    ]).flat()
  expect((await judgeModel(houses(40))).places.map(({ spotBoxes }) => spotBoxes.length)).toEqual([40])
  expect((await judgeModel(houses(2))).names.sort()).toEqual(['Sign 0 on House 0', 'Sign 1 on House 1'])
})

test('one object is split by spot and by material', async () => {
  const parts = {
    plaster: [rectangle(-20, -5, 20, 5)],
    paint: [rectangle(-18, 0, -15, 2, 0.001), rectangle(15, 0, 17, 1, 0.001)],
    tin: [rectangle(0, 0, 2, 2, 0.001)],
  }
  const { places } = await judgeModel({
    'a.obj': `mtllib a.mtl\no House\n${obj(parts).replace(/^o .*\n/gm, '')}`,
    'a.mtl': 'newmtl plaster\nKd 1 1 1\nnewmtl paint\nKd 1 0 0\nnewmtl tin\nKd 0 0 1',
  })
  const found = places.map(({ layers, area, point }) => [
    layers[0].material,
    Math.round(area),
    Math.round(point[0] / 16) + 0,
  ])
  expect(found).toEqual([
    ['paint', 6, -1],
    ['tin', 4, 0],
    ['paint', 2, 1],
  ])
})

describe('what is judged is what is drawn', () => {
  const files = (parts, extraMtl = '') => ({
    'a.obj': `mtllib a.mtl\n${obj(parts)}`,
    'a.mtl': `newmtl Wall\nKd 1 0 0\nnewmtl Other\nKd 0 0 1\n${extraMtl}`,
  })

  test('within one draw call, the face that comes later in the file wins ties', async () => {
    const attributes = { COLOR_0: ([, , z]) => (z > 0 ? RED : BLUE) }
    const inOneMesh = (...faces) => judgeModel([{ faces, attributes }], 'mobile16')
    const front = poster(0.01).faces[0]
    const back = wall().faces[0]
    expect([(await inOneMesh(front, back)).places.length, (await inOneMesh(back, front)).places.length]).toEqual([1, 0])
  })

  test('the back of a face fights only if its material is two-sided', async () => {
    const nodes = (doubleSided) => [wall(), poster(0, { faces: flipped(poster(0).faces), material: { doubleSided } })]
    expect([(await judgeModel(nodes(true))).places.length, (await judgeModel(nodes(false))).places.length]).toEqual([
      1, 0,
    ])
  })

  test('in a format without sidedness, the backs of glass fight the sill, and those of a solid do not', async () => {
    const parts = { Wall: [floor(-3, -3, 3, 3)], Other: box([-1, 0, -0.2], [1, 1, 0.2]) }
    expect((await judgeModel(files(parts, 'd 0.5'), 'unity')).names).toEqual(['Wall on Other'])
    expect((await judgeModel(files(parts), 'unity')).places).toEqual([])
  })

  test('a fault that shows from both sides is listed once, from the front', async () => {
    const { places, names } = await judgeModel(files({ Wall: wall().faces, Other: poster(0.001).faces }))
    expect([names, places[0].witness.eye[2] > 0]).toEqual([['Other on Wall'], true])
    expectWithin(places[0].area, 6, 0.01)
  })
})

test('300 stacked copies give a verdict that says it is not complete', async () => {
  const faces = box([0, 0, 0], [1, 1, 1])
  expect((await judgeModel(Array(300).fill({ faces }))).complete).toBe(false)
})

test('a ceiling is seen on foot from a small floor', async () => {
  const model = [
    { name: 'Ground', faces: [floor(-10, -10, 10, 10)], color: GREEN },
    { name: 'Roof', faces: box([-3, 3, -3], [3, 3.2, 3]), color: BLUE },
    { name: 'Panel', faces: flipped([floor(-0.5, -0.5, 0.5, 0.5, 2.9995)]), color: RED },
  ]
  const { names, places } = await judgeModel(model, 'mobile16', { distance: 50 })
  expect(names).toEqual(['Panel on Roof'])
  expectWithin(places[0].witness.eye[1], 1.6, 0.01)
})

test('a small motif on a decal is found on a ground too large for the survey to meet it', async () => {
  const rows = [0, 1, 2].map((y) => [0, 1, 2].map((x) => (x === 1 && y === 0 ? [255, 0, 0] : [0, 0, 255])))
  const decal = {
    name: 'Decal',
    faces: [floor(3, 3, 4, 4, 0.001)],
    color: [1, 1, 1],
    attributes: { TEXCOORD_0: ([x, , z]) => [x - 3, z - 3] },
    material: { pbrMetallicRoughness: { baseColorTexture: { index: 0 } } },
  }
  const ground = { name: 'Ground', faces: [floor(-1000, -1000, 1000, 1000)], color: BLUE }
  const file = { 'a.gltf': gltfScene([ground, decal], () => textures(rows)) }
  expect((await judgeModel(file, 'mobile16', { distance: 30 })).names).toEqual(['Decal on Ground'])
})

test('instances of all sizes are one entry', async () => {
  const front = poster(0.001)
  const back = wall()
  const nodes = Array.from({ length: 12 }, (_, i) => {
    const placing = { translation: [40 * i, 0, 0], scale: [1, 1, 1].fill(0.6 + 0.15 * i) }
    return [front, back].map((node) => ({ ...node, ...placing, name: `${node.name} ${i}` }))
  })
  expect((await judgeModel(nodes.flat(), 'mobile16', { distance: 40 })).places).toMatchObject([
    { spotBoxes: { length: 12 } },
  ])
})

test('a poster in a closed room is dismissed as never seen from far enough', async () => {
  const room = { name: 'Room', faces: flipped(box([-5, -5, -0.5], [5, 5, 5])), material: { doubleSided: true } }
  expect(await judgeModel([wall(), poster(0.001), room])).toMatchObject({ places: [], reasons: ['near'] })
})
