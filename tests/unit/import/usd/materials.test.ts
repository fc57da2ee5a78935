// Tests USD materials: preview surfaces, shader networks, bindings, MaterialX and UDIM tiles.
import { expect, test } from 'vitest'
import { listParts } from '@core/scene/parts'
import { png } from '../../../support/models'
import { expectNear } from '../../../support/numbers'
import { paintMaterial, SQUARE, usdaLayer, UVS } from '../../../support/usd'
import { firstPrimitive, open } from '../helpers'

const IMAGE = png([[[255, 0, 0]]])
const materialsOf = (scene) => listParts(scene).map(({ source }) => scene.materials[source.material])
/** Opens a square that is bound to a preview surface with these inputs. `nodes` are further shaders in its material. */
const openWithMaterial = (inputs, nodes = '', primvars = UVS) =>
  open({
    'a.usda': usdaLayer(
      `def Mesh "M" { ${SQUARE}${primvars} rel material:binding = </Paint> }\n${paintMaterial(inputs, nodes)}`,
    ),
    'a.png': IMAGE,
  })

test('a preview surface has its defaults, and all its inputs', async () => {
  expect(materialsOf(await openWithMaterial(''))).toMatchObject([
    {
      baseColor: [0.18, 0.18, 0.18, 1],
      metallic: 0,
      roughness: 0.5,
      ior: 1.5,
      clearcoatRoughness: 0.01,
      alphaMode: 'opaque',
    },
  ])
  const inputs =
    'color3f inputs:emissiveColor = (1, 2, 3); float inputs:clearcoat = 0.5; float inputs:ior = 2; float inputs:opacity = 0.25'
  expect(materialsOf(await openWithMaterial(inputs))).toMatchObject([
    { emissive: [1, 2, 3], clearcoat: 0.5, ior: 2, alphaMode: 'blend' },
  ])
  const specular =
    'int inputs:useSpecularWorkflow = 1; float inputs:metallic = 1; color3f inputs:specularColor = (0.5, 0, 0); float inputs:opacityThreshold = 0.3'
  expect(materialsOf(await openWithMaterial(specular))).toMatchObject([
    { metallic: 0, ior: 0, specularColor: [0.5, 0, 0], alphaMode: 'mask', alphaCutoff: 0.3 },
  ])
})

test("a texture takes the UVs that its reader names, by way of the material's inputs, and their transform", async () => {
  const scene = await openWithMaterial(
    'color3f inputs:diffuseColor.connect = <../T.outputs:rgb>',
    `string inputs:set = "second"
    def Shader "T" { token info:id = "UsdUVTexture"; asset inputs:file = @a.png@; token inputs:wrapS = "mirror"; token inputs:wrapT = "clamp"
      float2 inputs:st.connect = <../X.outputs:result> }
    def Shader "X" { token info:id = "UsdTransform2d"; float2 inputs:scale = (2, 3); float inputs:rotation = 90; float2 inputs:translation = (0.5, 0.25)
      float2 inputs:in.connect = <../R.outputs:result> }
    def Shader "R" { token info:id = "UsdPrimvarReader_float2"; string inputs:varname.connect = </Paint.inputs:set> }`,
    `${UVS} texCoord2f[] primvars:second = [(0.1, 0.2)]\n`,
  )
  const { uvSet, uvTransform, wrap } = materialsOf(scene)[0].textures.baseColor
  const [u, v] = firstPrimitive(scene).uvs[uvSet]
  // (0.1, 0.2) is scaled to (0.2, 0.6), turned to (−0.6, 0.2) and moved to (−0.1, 0.45), which is 0.55 from the top.
  expectNear(
    uvTransform.map(([a, b, c]) => a * u + b * v + c),
    [-0.1, 0.55],
    1e-6,
  )
  expect(wrap).toEqual(['mirror', 'clamp'])
})

test('the nearest binding wins, unless one above is stronger; a collection and a preview come first', async () => {
  const bind = (name, purpose = '', metadata = '') => `rel material:binding${purpose} = </${name}> ${metadata}\n`
  const cube = (body = '') => `def Cube "C" { ${body} }`
  const groups = [
    bind('A') + cube(),
    bind('A') + cube(bind('B')),
    bind('A', '', '(bindMaterialAs = "strongerThanDescendants")') + cube(bind('B')),
    bind('A', ':preview') + cube(bind('B')),
    bind('A', ':full') + cube(bind('B')),
    `${bind('A')} rel collection:c:includes = <C>\n rel material:binding:collection:c = [<.collection:c>, </B>]\n${cube()}`,
    `${bind('A')} rel collection:c:includes = </G6>\n rel collection:c:excludes = <C>\n rel material:binding:collection:c = [<.collection:c>, </B>]\n${cube()}`,
  ]
  const body = [
    ...groups.map((group, i) => `def "G${i}" { ${group} }`),
    ...['A', 'B'].map((name) => paintMaterial('').replaceAll('Paint', name)),
  ]
  expect(
    materialsOf(await open({ 'a.usda': usdaLayer(body.join('\n')) }))
      .map(({ name }) => name)
      .join(''),
  ).toBe('ABAABBA')
})

test('sides are as the mesh says, and display colours are inherited', async () => {
  const cubes = ['', 'bool doubleSided = true', 'bool doubleSided = 0'].map((body, i) => `def Cube "C${i}" { ${body} }`)
  const scene = await open({
    'a.usda': usdaLayer(
      `def "G" { color3f[] primvars:displayColor = [(0, 1, 0)]; float[] primvars:displayOpacity = [0.5]\n${cubes.join('\n')} }`,
    ),
  })
  expect(materialsOf(scene)).toMatchObject(
    ['unspecified', 'double', 'single'].map((sides) => ({ sides, baseColor: [0, 1, 0, 0.5], alphaMode: 'blend' })),
  )
})

test("a MaterialX document's standard surface is shown, a layer may override it, and its other inputs are named in a warning", async () => {
  const mtlx = `<materialx version="1.38"><nodegraph name="G" fileprefix="maps/">
    <image name="i" type="color3"><input name="file" type="filename" value="a.png" colorspace="srgb_texture"/></image>
    <image name="n" type="vector3"><input name="file" type="filename" value="a.png"/></image>
    <normalmap name="m" type="vector3"><input name="in" type="vector3" nodename="n"/></normalmap>
    <output name="color" nodename="i"/><output name="bump" nodename="m"/></nodegraph>
    <standard_surface name="S" type="surfaceshader"><input name="base_color" nodegraph="G" output="color"/><input name="normal" nodegraph="G" output="bump"/>
    <input name="metalness" type="float" value="0.75"/><input name="specular_roughness" type="float" value="0.1"/><input name="sheen" type="float" value="1"/></standard_surface>
    <surfacematerial name="Steel" type="material"><input name="surfaceshader" nodename="S"/></surfacematerial></materialx>`
  const usda =
    usdaLayer(`def "Looks" (references = @m.mtlx@</MaterialX/Materials>) { over "Steel" { float inputs:specular_roughness = 0.5 } }
    def Mesh "M" { ${SQUARE}${UVS} rel material:binding = </Looks/Steel> }`)
  const scene = await open({ 'a.usda': usda, 'm.mtlx': mtlx, 'maps/a.png': IMAGE })
  expect(materialsOf(scene)).toMatchObject([
    { metallic: 0.75, roughness: 0.5, textures: { baseColor: { image: 0 }, normal: { image: 0 } } },
  ])
  expect(scene.warnings).toEqual([expect.stringMatching(/MaterialX .* not shown: sheen/)])
  expect(await open({ 'a.usda': usda, 'm.mtlx': mtlx.slice(0, 99) })).toMatchObject({
    triangles: 2,
    warnings: { length: 2 },
  })
})

test('each face gets the UDIM tile that it lies on, in any format, and a missing tile is named', async () => {
  const face = (u, v) =>
    `vt ${u + 0.1} ${v + 0.1}\nvt ${u + 0.9} ${v + 0.1}\nvt ${u + 0.1} ${v + 0.9}\nf 1/-3 2/-2 3/-1\n`
  const scene = await open({
    'a.obj': `mtllib a.mtl\nusemtl M\nv 0 0 0\nv 1 0 0\nv 0 1 0\n${face(0, 0)}${face(2, 1)}${face(1, 0)}`,
    'a.mtl': 'newmtl M\nmap_Kd skin.<UDIM>.png',
    ...Object.fromEntries([1001, 1013, 1050].map((tile) => [`skin.${tile}.png`, IMAGE])),
  })
  const baseColorMaps = materialsOf(scene).map(({ textures }) => textures.baseColor)
  expect(baseColorMaps.map((map) => scene.images[map?.image]?.name)).toEqual([
    'skin.1001.png',
    'skin.1013.png',
    undefined,
  ])
  expect(materialsOf(scene).map(({ name }) => name)).toEqual(['M 1001', 'M 1013', 'M 1002'])
  // (2.1, 1.1) is stored as (2.1, −0.1), and lies a tenth in from its tile's lower left corner.
  expectNear(
    baseColorMaps[1].uvTransform.map(([a, b, c]) => 2.1 * a - 0.1 * b + c),
    [0.1, 0.9],
    1e-6,
  )
  expect([scene.images.length, scene.missingFiles]).toEqual([2, ['skin.1002.png']])
})
