// Tests USD composition. Each layer gives a cube a different size, so the size that results shows which opinion won.
import { describe, expect, test } from 'vitest'
import { lineageOf, listParts } from '@core/scene/parts'
import { importModel } from '@main/import/import-model'
import { writeFiles } from '../../../support/files'
import { usdaLayer, xformOps } from '../../../support/usd'
import { open } from '../helpers'

/** Returns the size of each cube in a scene, by the cube's path. USD's default size is 2. */
const sizesIn = (scene) =>
  Object.fromEntries(
    listParts(scene).map(({ node, primitive }) => [
      lineageOf(scene.nodes, node)
        .reverse()
        .map((ancestor) => scene.nodes[ancestor].name)
        .join('/'),
      2 * primitive.bounds.max[0],
    ]),
  )
/** Opens a root layer beside some other files, and returns the sizes of its cubes. */
const openSizes = async (body, otherFiles = {}, metadata = '') =>
  sizesIn(await open({ 'a.usda': usdaLayer(body, metadata), ...otherFiles }))
const sizeAttribute = (value) => `double size = ${value}\n`
/** Writes a variant set. `choices` has the body of each variant by its name. */
const variantSet = (set, choices) =>
  `variantSet "${set}" = {\n${Object.entries(choices)
    .map(([name, body]) => `"${name}" {\n${body}}`)
    .join('\n')}\n}\n`

test('opinions are ranked: local, sublayer, inherits, variant, reference, payload, specializes', async () => {
  // Each round takes away the strongest opinion of the round before, so that the next one must win.
  for (let strongestRank = 1; strongestRank <= 7; strongestRank++) {
    const opinion = (rank) => (rank >= strongestRank ? sizeAttribute(10 * rank) : '')
    const body = `class "I" { ${opinion(3)} }\nclass "S" { ${opinion(7)} }
      def Cube "A" (specializes = </S>; payload = @b.usda@</P>; references = @b.usda@</R>; inherits = </I>
        variantSets = "v"; variants = { string v = "x" }) { ${opinion(1)} ${variantSet('v', { x: opinion(4) })} }`
    const otherFiles = {
      'sub.usda': usdaLayer(`over "A" { ${opinion(2)} }`),
      'b.usda': usdaLayer(`def "R" { ${opinion(5)} }\ndef "P" { ${opinion(6)} }`),
    }
    expect(await openSizes(body, otherFiles, 'subLayers = [@sub.usda@]')).toEqual({ A: 10 * strongestRank })
  }
})

test.each([
  ['', 4],
  ['prepend references = </Six>', 6],
  ['append references = </Six>', 4],
  ['add references = </Six>', 4],
  ['references = [</Six>, </Four>]', 6],
  ['delete references = </Four>', 2],
  ['references = None', 2],
  ['append references = </Six>\nreorder references = [</Six>, </Four>]', 6],
])("%j edits a sublayer's list of references", async (edit, expected) => {
  const sublayer = usdaLayer(
    `over "Four" { ${sizeAttribute(4)} }\nover "Six" { ${sizeAttribute(6)} }\ndef Cube "A" (prepend references = </Four>) {}`,
  )
  expect(await openSizes(`over "A" (${edit}) {}`, { 'sub.usda': sublayer }, 'subLayers = [@sub.usda@]')).toEqual({
    A: expected,
  })
})

test('a reference brings the prim that it names, with what its ancestors bring, and without their transforms', async () => {
  const referencedLayer =
    usdaLayer(`def "Rig" (references = </Base>) { ${xformOps('double3 xformOp:translate = (0, 0, 9)')} }
    class "Base" { def Cube "Part" { ${sizeAttribute(6)} } }`)
  const scene = await open({
    'a.usda': usdaLayer('def "A" (references = @b.usda@</Rig/Part>) {}'),
    'b.usda': referencedLayer,
  })
  expect([sizesIn(scene), scene.bounds.max]).toEqual([{ A: 6 }, [3, 3, 3]])
})

test('a class in the referring layer overrides a referenced prim that inherits it, but not one that specialises it', async () => {
  const referencedLayer = usdaLayer(`class "K" {}\ndef "Set" { def Cube "Heir" (inherits = </K>) { ${sizeAttribute(4)} }
    def Cube "Special" (specializes = </K>) { ${sizeAttribute(4)} }\ndef Cube "Plain" (specializes = </K>) {} }`)
  expect(
    await openSizes(`class "K" { ${sizeAttribute(8)} }\ndef "A" (references = @b.usda@</Set>) {}`, {
      'b.usda': referencedLayer,
    }),
  ).toEqual({
    'A/Heir': 8,
    'A/Special': 4,
    'A/Plain': 8,
  })
})

describe('variants', () => {
  const asset = usdaLayer(
    `def Cube "Asset" (variantSets = "v"; variants = { string v = "s" }) { ${variantSet('v', { s: sizeAttribute(4), m: sizeAttribute(6), l: sizeAttribute(8) })} }`,
    'defaultPrim = "Asset"',
  )
  const assetReference = (name, choice, body = '') =>
    `def "${name}" (references = @b.usda@ ${choice ? `variants = { string v = "${choice}" }` : ''}) { ${body} }\n`

  test('each reference to an asset has its own selection, which the user can override', async () => {
    const file = writeFiles({
      'a.usda': usdaLayer(assetReference('A', 'm', assetReference('B', 'l') + assetReference('C'))),
      'b.usda': asset,
    })
    expect(sizesIn(await importModel(file))).toEqual({ A: 6, 'A/B': 8, 'A/C': 4 })
    const chosen = await importModel(file, { variantChoices: { '/A/B{v}': 's' } })
    expect(sizesIn(chosen)).toEqual({ A: 6, 'A/B': 4, 'A/C': 4 })
    expect(chosen.variantSets[1]).toEqual({ path: '/A/B', name: 'v', choices: ['s', 'm', 'l'], chosen: 's' })
  })

  test('a selection by the referrer applies to a reference within the asset, and to a set within a variant', async () => {
    const inner = `def Cube "Use" (references = </Asset/Part>) {}\nover "Part" (variantSets = "w"; variants = { string w = "x" }) { ${variantSet('w', { x: sizeAttribute(12) })} }`
    const referencedLayer = usdaLayer(
      `def "Asset" (variantSets = "v"; variants = { string v = "s" }) { ${variantSet('v', { s: '', l: inner })} }`,
      'defaultPrim = "Asset"',
    )
    expect(await openSizes(assetReference('A', 'l'), { 'b.usda': referencedLayer })).toEqual({ 'A/Use': 12 })
  })
})

test('overs, classes and inactive prims draw nothing, and None blocks a value', async () => {
  const body = `over "O" { def Cube "A" {} }\nclass Cube "K" { ${sizeAttribute(8)} }\ndef "Off" (active = false) { def Cube "B" {} }
    def Cube "Blocked" (inherits = </K>) { double size = None }`
  expect(await openSizes(body)).toEqual({ Blocked: 2 })
})

test('instances share their meshes, ignore overrides under them, and each has its own transform and primvars', async () => {
  const instance = (name, x, body = '') =>
    `def "${name}" (instanceable = true; references = </Asset>) { ${xformOps(`double3 xformOp:translate = (${x}, 0, 0)`)} ${body} }\n`
  const scene = await open({
    'a.usda': usdaLayer(`class "Asset" { def "Inner" { def Cube "Box" {} } }
      ${instance('A', 0, `over "Inner" { over "Box" { ${sizeAttribute(8)} } }`)}${instance('B', 10)}${instance('C', 20, 'color3f[] primvars:displayColor = [(1, 0, 0)]')}`),
  })
  const parts = listParts(scene)
  expect(sizesIn(scene)).toEqual({ 'A/Inner/Box': 2, 'B/Inner/Box': 2, 'C/Inner/Box': 2 })
  expect([parts.map(({ worldFromObject }) => worldFromObject[12]), scene.meshes.length]).toEqual([[0, 10, 20], 2])
  expect(scene.materials[parts[2].source.material].baseColor).toEqual([1, 0, 0, 1])
})

test.each([
  ['a missing layer', 'references = @gone.usda@', /^Layer "gone.usda" was not found/],
  ['a damaged layer', 'payload = @bad.usda@', /^Layer "bad.usda" is left out. It is cut short/],
  ['a layer with no default prim', 'references = @b.usda@', /has no default prim/],
  ['a missing prim', 'references = @b.usda@</Gone>', /has no prim \/Gone/],
  ['a cycle through a file', 'references = @b.usda@</Back>', /in a cycle/],
  ['a cycle to its own child', 'references = </A/Child>', /in a cycle/],
  ['a layer that is its own sublayer', 'references = @loop.usda@</L>', /its own sublayer/],
])('%s gives a warning, and the rest of the stage', async (_, arc, warning) => {
  const scene = await open({
    'a.usda': usdaLayer(`def Cube "A" (${arc}) {}`),
    'b.usda': usdaLayer('def "Back" (references = @a.usda@</A>) {}'),
    'bad.usda': usdaLayer('def "X" {'),
    'loop.usda': usdaLayer('def "L" {}', 'subLayers = [@loop.usda@]'),
  })
  expect(scene).toMatchObject({ triangles: 12, warnings: [expect.stringMatching(warning)] })
})

test('2⁴⁰ instances are refused with the cause', async () => {
  const level = (i) =>
    `class "L${i}" { ${['a', 'b'].map((name) => `def "${name}" (instanceable = true; references = </L${i + 1}>) {}`).join('\n')} }`
  const body = [
    ...Array.from({ length: 40 }, (_, i) => level(i)),
    'class Cube "L40" {}',
    'def "A" (references = </L0>) {}',
  ]
  await expect(open({ 'a.usda': usdaLayer(body.join('\n')) })).rejects.toThrow(/more than 1,000,000 nodes/)
})
