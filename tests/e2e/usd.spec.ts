import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { writeFiles } from '../support/files'
import { png } from '../support/models'
import { paintMaterial, SQUARE, usdaLayer, UVS } from '../support/usd'
import { expect, SMALL, test } from './fixtures'
import { Picture } from './picture'

const glowing = (name, color) =>
  paintMaterial(
    `color3f inputs:emissiveColor = ${color}; color3f inputs:diffuseColor = (0, 0, 0); float inputs:ior = 1`,
  ).replaceAll('Paint', name)

test('a variant can be picked, and a hidden prim switched on, which outlasts the next pick', async ({ start }) => {
  const file = writeFiles({
    'a.usda': usdaLayer(`def Cube "Box" (variantSets = "paint"; variants = { string paint = "red" }) {
        variantSet "paint" = { "red" { rel material:binding = </Red> } "blue" { rel material:binding = </Blue> } }
      }
      def Cube "Proxy" { double size = 2.5; token purpose = "proxy"; rel material:binding = </Green> }
      ${glowing('Red', '(1, 0, 0)')}${glowing('Blue', '(0, 0, 1)')}${glowing('Green', '(0, 1, 0)')}`),
  })
  const app = await start({ ...SMALL, file })
  const choice = app.page.getByRole('combobox', { name: 'Variant', exact: true })
  await app.expectColor('red')
  await choice.selectOption('blue')
  await app.expectColor('blue')
  await app.button('Show all').click()
  await app.expectColor('green')
  await app.page.getByRole('button', { name: 'Dismiss' }).click()
  await choice.selectOption('red')
  await app.page.getByText('Reloaded a.usda').waitFor()
  await app.expectColor('green')
})

test("a texture's channel, scale, bias, colour space and black border are drawn", async ({ command }) => {
  const nodes = `def Shader "T" { token info:id = "UsdUVTexture"; asset inputs:file = @a.png@; token inputs:sourceColorSpace = "raw"
      float4 inputs:scale = (1, 1, -1, 0.5); float4 inputs:bias = (0, 0, 1, 0); token inputs:wrapS = "black" }`
  const wide = UVS.replaceAll('(1,', '(2,')
  const inputs =
    'color3f inputs:diffuseColor.connect = <../T.outputs:rgb>; float inputs:roughness.connect = <../T.outputs:a>'
  const file = writeFiles({
    'a.usda': usdaLayer(
      `def Mesh "M" { ${SQUARE}${wide} rel material:binding = </Paint> }\n${paintMaterial(inputs, nodes)}`,
    ),
    'a.png': png([[[55, 0, 255, 200]]]),
  })
  const renderHalves = async (shading) => {
    const output = join(dirname(file), 'out.png')
    await command([
      'render',
      [file, '-o', output],
      `--size 64x64 --eye 0.5,0.5,5 --target 0.5,0.5,0 --height 1 --shading ${shading}`,
    ])
    const picture = new Picture(readFileSync(output))
    return [16, 48].flatMap((x) => picture.at(x, 32).slice(0, 3))
  }
  // A linear 55/255 shows as 128. Beyond the image the texel is zero, and the bias alone is left.
  expect(await renderHalves('base-color')).toEqual([128, 0, 0, 0, 0, 255])
  expect(await renderHalves('roughness')).toEqual([100, 100, 100, 0, 0, 0])
})
