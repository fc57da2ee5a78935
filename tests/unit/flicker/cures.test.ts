// Tests which cures are offered for a place, and that each one works when it is carried out.
import { expect, test } from 'vitest'
import { assessCure } from '@core/flicker/summary'
import { triangleArea } from '@core/spatial/surfaces'
import { BLUE, box, GREEN, rectangle, RED, rotateAndMove } from '../../support/models'
import { expectWithin } from '../../support/numbers'
import { floor, judgeModel } from './helpers'

const wall = { name: 'Wall', faces: [rectangle(-5, -5, 5, 5)], color: BLUE }
const poster = (gap, overrides = {}) => ({
  name: 'Poster',
  faces: [rectangle(-1.5, -1, 1.5, 1, gap)],
  color: RED,
  ...overrides,
})
const cureKinds = ({ cures }) => cures.map(({ kind }) => kind)
const cureOfKind = ({ cures }, kind) => cures.find((cure) => cure.kind === kind)
const areaOfPart = ({ surfaces }, name) => {
  const surface = surfaces.find(({ part }) => part.name === name)
  return Array.from({ length: surface?.triangleCount ?? 0 }).reduce(
    (sum, _, triangle) => sum + triangleArea({ surface, triangle }),
    0,
  )
}

test('one round gap leaves four steps in every target', async () => {
  // At 100 m a step is 100² / (near · 2²⁴): 6 mm in three.js and 12 mm in Godot Mobile.
  const gapFor = async (engines) => cureOfKind(await judgeModel([wall, poster(0.001)], engines), 'gap').gap
  expect([await gapFor('threejs,unity'), await gapFor('threejs,godot-mobile')]).toEqual([0.03, 0.05])
})

test("a gap is in the model's units, at least 0.1 mm, and well above float32's spacing", async () => {
  const gapFor = async (flags, translation = [0, 0, 0]) =>
    cureOfKind(await judgeModel([{ translation, children: [1, 2] }, wall, poster(0)], 'unity', flags), 'gap').gap
  expect(await gapFor({ distance: 3 })).toBe(1e-4)
  expect(await gapFor({ distance: 300, unit: 'cm' })).toBe(0.01)
  // Floats lie 2⁻¹⁰ apart at 10 km.
  expect(await gapFor({ distance: 3 }, [10_000, 0, 0])).toBeGreaterThan(16 * 2 ** -10)
})

test('a 16-bit phone gets no wide gap, no far-off near plane and no float depth', async () => {
  expect(cureKinds(await judgeModel([wall, poster(0.001)], 'mobile16'))).toEqual(['decal', 'remove'])
})

test('the near plane goes no farther than players come, and is named as each engine names it', async () => {
  // Four steps in 1 mm at 50 m need a near plane of 4 · 50² / (0.001 · 2²⁴) = 0.596 m.
  const nearFor = async (engines, nearest) =>
    cureOfKind(await judgeModel([wall, poster(0.001)], engines, { distance: 50, nearest }), 'near')
  expect(await nearFor('godot-mobile,threejs,unity', 1)).toEqual({
    kind: 'near',
    near: 0.6,
    text: 'Raise the near plane to 60 cm: Camera3D > Near in Godot Mobile; camera.near in three.js.',
  })
  expect(await nearFor('godot-mobile', 0.5)).toBeUndefined()
})

test('float depth is offered only if every target that needs it has it', async () => {
  const offers = async (engines) =>
    cureKinds(await judgeModel([wall, poster(0.001)], engines, { distance: 60 })).includes('depth')
  expect([await offers('threejs,unreal'), await offers('threejs,unity-android')]).toEqual([true, false])
})

test('no camera helps faces in one plane, and nothing is cut from under a decal that is not opaque', async () => {
  expect(cureKinds(await judgeModel([wall, poster(0)]))).toEqual(['gap', 'decal', 'remove'])
  expect(cureKinds(await judgeModel([wall, poster(0, { material: { alphaMode: 'MASK' } })]))).toEqual(['gap', 'decal'])
})

const ramp = [floor(-6, -3, 6, 3).map((point) => rotateAndMove(point, [0, 0, 1], 0.1))]
const tiles = Array.from({ length: 400 }, (_, i) =>
  rectangle(i % 20, Math.floor(i / 20), (i % 20) + 1, Math.floor(i / 20) + 1, 0.001),
)

test.each([
  ['a poster', [wall, poster(0.001)], 'threejs', 60, ['gap', 'near', 'depth', 'remove']],
  ['a mirrored and stretched sticker', [wall, poster(0, { scale: [-2, 1, 5] })], 'unity', 100, ['gap', 'remove']],
  [
    'a plaque with sides',
    [wall, poster(0, { faces: box([0, 0, 0], [2, 2, 0.001]) })],
    'threejs',
    100,
    ['gap', 'depth', 'remove'],
  ],
  ['a poster behind its wall', [poster(-0.001), wall], 'threejs', 100, ['gap', 'depth', 'remove']],
  ['a far detail', [wall, poster(0.01, { scale: [0.4, 0.4, 1] })], 'godot-mobile', 200, ['near', 'remove', 'remove']],
  ['a ramp', [{ ...wall, faces: [floor(-20, -20, 20, 20)] }, poster(0, { faces: ramp })], 'mobile16', 100, ['remove']],
])('every cure of %s that can be tried leaves no place', async (_, nodes, engine, distance, kinds) => {
  const { places, cures, judgeWithCure } = await judgeModel(nodes, engine, { distance })
  const previewable = cures.filter(({ kind }) => kind !== 'decal')
  expect(previewable.map(({ kind }) => kind)).toEqual(kinds)
  for (const cure of previewable) expect((await judgeWithCure(places[0], cure)).places, cure.text).toEqual([])
})

test('cutting takes from the wall just what is hidden, under one face or hundreds', async () => {
  for (const [front, hidden] of [
    [poster(0.001), 6],
    [poster(0, { faces: tiles, scale: [0.2, 0.2, 1] }), 16],
  ]) {
    const verdict = await judgeModel([wall, front])
    const { set } = await verdict.judgeWithCure(verdict.places[0], verdict.cures.at(-1))
    expectWithin(areaOfPart(set, 'Wall'), 100 - hidden, 1e-5)
    expectWithin(areaOfPart(set, 'Poster'), hidden, 1e-5)
  }
})

test('where the backs of a two-sided material fight, it is culled and loses no face', async () => {
  const lining = { ...wall, faces: [wall.faces[0].toReversed()], material: { name: 'Lining', doubleSided: true } }
  const { places, cures, judgeWithCure } = await judgeModel([lining, poster(0.001)])
  expect(cures[0].text).toContain('backface culling for the material “Lining”')
  const cured = await judgeWithCure(places[0], cures[0])
  expect([cured.places, areaOfPart(cured.set, 'Wall')]).toEqual([[], 100])
})

test('a gap is at most a tenth of the narrowest line or spot that it moves', async () => {
  // Four steps at 100 m in three.js round up to 3 cm.
  const gapOn = async (faces) => cureOfKind(await judgeModel([wall, poster(0, { faces })]), 'gap')?.gap
  const grid = (width) =>
    [-4, -2, 0, 2, 4].flatMap((at) => [rectangle(at, -4, at + width, 4.5), rectangle(-4, at, 4.5, at + width)])
  const withStickers = (side) => [rectangle(-4, 0, -1, 3), ...[0, 1, 2, 3].map((x) => rectangle(x, 0, x + side, side))]
  expect([await gapOn(grid(0.5)), await gapOn(grid(0.2))]).toEqual([0.03, undefined])
  expect([await gapOn(withStickers(0.5)), await gapOn(withStickers(0.2))]).toEqual([0.03, undefined])
})

test('a gap never moves a surface into the next layer over it', async () => {
  const frame = (gap) => ({ name: 'Frame', faces: [rectangle(-1, -0.6, 1, 0.6, gap)], color: GREEN })
  const gapUnder = async (gap) => cureOfKind(await judgeModel([wall, poster(0), frame(gap)]), 'gap')?.gap
  expect([await gapUnder(0.035), await gapUnder(0.1)]).toEqual([undefined, 0.03])
})

test('in a closed room, a gap is sized for the longest view there', async () => {
  const faces = box([-5, -5, -0.5], [5, 5, 5]).map((face) => face.toReversed())
  const room = { name: 'Room', faces, color: GREEN, material: { doubleSided: true } }
  const inside = await judgeModel([wall, poster(0), room], 'mobile16', { distance: 300 })
  const cure = cureOfKind(inside, 'gap')
  // Four steps at the 8.7 m to a far corner are 4 · 8.7² / (0.3 · 2¹⁶) = 1.5 cm; at 300 m they would be 18 m.
  expect([cure.gap >= 0.015, cure.gap < 0.1]).toEqual([true, true])
  expect((await inside.judgeWithCure(inside.places[0], cure)).places).toEqual([])
})

test('across a wide gap, faces are cut away only in a distant level of detail', async () => {
  const sea = { name: 'Sea', faces: [floor(-1000, -1000, 1000, 1000)], color: BLUE }
  const bridge = { name: 'Bridge', faces: [floor(-15, -250, 15, 250, 5)], color: RED }
  // A step is 5 m at √(5 · 0.3 · 2¹⁶) = 314 m, and stray pixels begin at half that.
  expect((await judgeModel([sea, bridge], 'mobile16', { distance: 900 })).cures).toMatchObject([
    { text: expect.stringMatching(/^Cut Sea away .* shown beyond 157 m/) },
  ])
})

test('a fight between fronts at the same spot does not count against a cure for the backs', async () => {
  const { places } = await judgeModel([wall, poster(0)])
  const [fronts] = places
  const backs = { ...fronts, layers: [fronts.layers[0], { ...fronts.layers[1], showsBacks: true }] }
  const verdicts = [{ target: { name: 'three.js' }, verdict: { places, dismissed: [], complete: true } }]
  expect([fronts, backs].map((cured) => assessCure(cured, {}, verdicts).stillIn)).toEqual([['three.js'], []])
})
