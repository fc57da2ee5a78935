// Tests the parsing of text and binary USD layers, and how the layers that they name are found.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { listParts } from '@core/scene/parts'
import { ROOT } from '../../../support/files'
import { zip } from '../../../support/formats'
import { CRATE_WITH_ARCS, SQUARE, usdaLayer, xformOps } from '../../../support/usd'
import { open, TEXT_FORMS } from '../helpers'

const readFixture = (name) => readFileSync(join(ROOT, 'tests', 'fixtures', name))
const CARD = usdaLayer(
  `def Mesh "Card" {\n${SQUARE}${xformOps('double3 xformOp:translate = (0.5, 0, 2.5)')}}`,
  'upAxis = "Z"\nmetersPerUnit = 0.001',
)
const CARD_SCENE = {
  triangles: 2,
  upAxis: 'z',
  metresPerUnit: 0.001,
  bounds: { min: [0.5, 0, 2.5], max: [1.5, 1, 2.5] },
  warnings: [],
}

// USD is case-sensitive and separates numbers with commas, so upper case and decimal commas do not apply.
test.each(Object.entries(TEXT_FORMS).filter(([form]) => !/upper|commas/.test(form)))(
  'a text layer reads the same with %s',
  async (_, encode) => {
    expect(await open({ 'a.usd': encode(CARD) })).toMatchObject({ format: 'usda', ...CARD_SCENE })
  },
)

test('comments, semicolons and all kinds of metadata are skipped', async () => {
  const noise = `( """A } of
    text""" customData = { dictionary "a b" = { string[] s = ["]", '\\''] ; int2 n = (1, 2) } }; kind = "component"
    prepend apiSchemas = ["MaterialBindingAPI"]; hidden = true; permission = public ) {
    /* } */ custom uniform asset[] odd = [@@@a@b@@@, @@] (doc = "(") // }
    reorder nameChildren = ["x"]; opaque outputs:o; custom double far = -1e+300; float nothing = nan; float2[] primvars:unused (interpolation = "vertex")
    custom rel friends = [<../Card>, <.points>] # }
    `
  const text = CARD.replace('"Card" {', `"Card" ${noise}`).replace('(1, 0, 0),', '(1, 0, 0), # )\n')
  expect(await open({ 'a.usda': text })).toMatchObject(CARD_SCENE)
})

test.each([
  ['is cut short', CARD.slice(0, -9), /cut short/],
  [
    'has a word for a number',
    CARD.replace('(1, 1, 0)', '(1, one, 0)'),
    /^Line 9: there is "one," where a number should be/,
  ],
  ['nests without end', usdaLayer('def "a" {'.repeat(5000)), /200 levels/],
  ['is binary and cut short', readFixture('stage.usdc').subarray(0, 900), /binary USD data is cut short/],
])('a layer that %s is refused with the cause', async (_, file, cause) => {
  await expect(open({ 'a.usd': file })).rejects.toThrow(cause)
})

test('the binary layer that OpenUSD writes of a text layer gives the same scene', async () => {
  const [text, binary] = await Promise.all(
    ['stage.usda', 'stage.usdc'].map((name) => open({ [name]: readFixture(name) })),
  )
  expect(text).toMatchObject({
    triangles: 9 + 2 * 12,
    upAxis: 'z',
    metresPerUnit: 0.5,
    clips: [{ duration: 1 }],
    warnings: [],
  })
  // The formats differ, and a binary layer stores some numbers with less precision.
  const toComparable = ({ format, ...scene }) =>
    format &&
    JSON.parse(JSON.stringify(scene, (_, value) => (typeof value === 'number' ? Number(value.toFixed(5)) : value)))
  expect(toComparable(binary)).toEqual(toComparable(text))
})

test('a binary layer has sublayers, inherits, variants, references and payloads', async () => {
  const scene = await open({
    'a.usdc': CRATE_WITH_ARCS,
    'b.usda': usdaLayer('def "B" { double size = 8 }\ndef "Usual" { double size = 10 }', 'defaultPrim = "Usual"'),
    'sub.usda': usdaLayer('def Cube "Sub" { double size.timeSamples = { -20: 22, 0: 2 } }'),
  })
  const sizes = listParts(scene).map(({ name, primitive }) => [name, 2 * primitive.bounds.max[0]])
  expect(Object.fromEntries(sizes)).toEqual({ Sub: 12, Heir: 4, Chosen: 6, Referring: 8, Loaded: 10 })
  expect(scene.variantSets).toEqual([{ path: '/Chosen', name: 'v', choices: ['small', 'big'], chosen: 'big' }])
})

test('a layer is found beside the one that names it, in a USDZ too, and in a USDZ that is referred to', async () => {
  const layerWithReference = (asset) => usdaLayer(`def "Top" (references = @${asset}@) {}`, 'defaultPrim = "Top"')
  const files = {
    'a.usda': layerWithReference('./parts/b.usda'),
    'parts/b.usda': layerWithReference('./deep/c.usda'),
    'parts/deep/c.usda': usdaLayer('def Cube "C" {}', 'defaultPrim = "C"'),
  }
  const completeScene = { triangles: 12, warnings: [] }
  expect(await open(files)).toMatchObject(completeScene)
  expect(await open({ 'a.usdz': zip(files) })).toMatchObject({ format: 'usdz', ...completeScene })
  for (const asset of ['p.usdz', 'p.usdz[parts/b.usda]']) {
    expect(await open({ 'top.usda': layerWithReference(asset), 'p.usdz': zip(files) })).toMatchObject(completeScene)
  }
})
