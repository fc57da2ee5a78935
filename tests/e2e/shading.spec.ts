import { readFileSync } from 'node:fs'
import { writeFiles } from '../support/files'
import { BLUE, gltfScene, GREEN, rectangle, RED, sphere, textures } from '../support/models'
import { exr, hdr } from '../support/panoramas'
import { expect, test } from './fixtures'

const linearFromByte = (byte) => (byte <= 10 ? byte / 255 / 12.92 : ((byte / 255 + 0.055) / 1.055) ** 2.4)
const byteFromLinear = (value) => 255 * (value <= 0.0031308 ? 12.92 * value : 1.055 * value ** (1 / 2.4) - 0.055)

function expectColor(pixel, expected, tolerance = 1) {
  const worst = Math.max(...expected.map((value, k) => Math.abs(pixel[k] - value)))
  expect(worst, `${pixel} should be ${expected.map(Math.round)}`).toBeLessThanOrEqual(tolerance)
}

/** Flags for light of one radiance from all sides, which is shown as it is. */
const evenLight = (level) => [
  ['--environment', writeFiles({ 'even.hdr': hdr(() => [level, level, level]) })],
  '--tone-mapping none',
]
/** A metallic-roughness material. The extensions are named without their KHR_materials_ prefix. */
const pbr = (color, metallicFactor, roughnessFactor, extensions = {}) => ({
  pbrMetallicRoughness: { baseColorFactor: [...color, 1].slice(0, 4), metallicFactor, roughnessFactor },
  extensions: Object.fromEntries(Object.entries(extensions).map(([name, value]) => [`KHR_materials_${name}`, value])),
})
const WHITE = [1, 1, 1]
const BLACK = [0, 0, 0]
/** A square of side 2 with the whole image on it. */
const tile = (x, y, material, more = {}) => ({
  faces: [rectangle(-1, -1, 1, 1)],
  normal: [0, 0, 1],
  attributes: { TEXCOORD_0: ([u, v]) => [(1 + u) / 2, (1 - v) / 2] },
  translation: [x, y, 0],
  material,
  ...more,
})
const ball = (x, y, material) => ({
  faces: sphere(1, 16),
  normal: (point) => point,
  attributes: { TEXCOORD_0: ([u, v]) => [u, v] },
  translation: [x, y, 0],
  material,
})
const ballsInRows = (materials) =>
  materials.map((material, i) => ball(-6 + 2.4 * (i % 6), 3 - 2.4 * Math.floor(i / 6), material))

test('in a white furnace, white materials gain no energy and lose under 5%', async ({ render }) => {
  const picture = await render(
    ballsInRows([
      ...[0, 1].flatMap((metallic) => [0, 0.2, 0.4, 0.6, 0.8, 1].map((roughness) => pbr(WHITE, metallic, roughness))),
      pbr(WHITE, 0.5, 0.5),
      pbr(WHITE, 0, 0.7, { clearcoat: { clearcoatFactor: 1, clearcoatRoughnessFactor: 0.3 } }),
      pbr(WHITE, 0, 0.7, { sheen: { sheenColorFactor: WHITE, sheenRoughnessFactor: 0.5 } }),
      pbr(WHITE, 1, 0.3, { anisotropy: { anisotropyStrength: 1 } }),
      pbr(WHITE, 0, 0.3, { ior: { ior: 2.4 }, specular: { specularFactor: 0.7 } }),
    ]),
    evenLight(0.5),
  )
  const isSolid = (pixel) => pixel[3] === 255
  expect(picture.patch(isSolid).count).toBeGreaterThan(17 * 1150)
  // Half a byte of rounding is allowed above.
  const isOff = (pixel) =>
    pixel.slice(0, 3).some((byte) => linearFromByte(byte - 0.5) > 0.5 || linearFromByte(byte) < 0.475)
  expect(picture.patch((pixel) => isSolid(pixel) && isOff(pixel)).count).toBe(0)
})

test('seen head-on, smooth materials reflect what their index and colour say', async ({ render }) => {
  const picture = await render(
    [
      pbr(BLACK, 0, 0),
      pbr(BLACK, 0, 0, { ior: { ior: 3 } }),
      pbr(BLACK, 0, 0, { ior: { ior: 3 }, specular: { specularFactor: 0.5, specularColorFactor: [2, 1, 0] } }),
      pbr([0.8, 0.4, 0.1], 1, 0),
      pbr(BLACK, 0, 0, { specular: { specularFactor: 0 }, clearcoat: { clearcoatFactor: 1 } }),
      pbr(WHITE, 1, 1, { pbrSpecularGlossiness: { diffuseFactor: [0, 0, 1, 1], specularFactor: [0.5, 0.2, 0.1] } }),
      // A quarter-wave film whose index is the root of the base's cancels the reflection of green light. A half-wave one does not.
      ...[1, 2].map((quarters) =>
        pbr(BLACK, 0, 0, {
          ior: { ior: 2.25 },
          iridescence: {
            iridescenceFactor: 1,
            iridescenceIor: 1.5,
            iridescenceThicknessMaximum: (quarters * 545) / 4 / 1.5,
          },
        }),
      ),
    ].map((material, i) => tile(-6 + 3 * (i % 4), i < 4 ? 2 : -2, material)),
    evenLight(1),
  )
  expectColor(picture.atPoint(-6, 2), [0.04, 0.04, 0.04].map(byteFromLinear))
  expectColor(picture.atPoint(-3, 2), [0.25, 0.25, 0.25].map(byteFromLinear))
  expectColor(picture.atPoint(0, 2), [0.25, 0.125, 0].map(byteFromLinear), 2)
  expectColor(picture.atPoint(3, 2), [0.8, 0.4, 0.1].map(byteFromLinear))
  expectColor(picture.atPoint(-6, -2), [0.04, 0.04, 0.04].map(byteFromLinear))
  expectColor(picture.atPoint(-3, -2), [0.5, 0.2, 0.1 + 0.5].map(byteFromLinear))
  expect(linearFromByte(picture.atPoint(0, -2)[1])).toBeLessThan(0.005)
  expect(linearFromByte(picture.atPoint(3, -2)[1])).toBeCloseTo((1.25 / 3.25) ** 2, 1)
})

test('unlit colours, sRGB textures and emission are exact, whatever the light', async ({ render }) => {
  const unlit = { KHR_materials_unlit: {} }
  const mapped = (info) => ({ pbrMetallicRoughness: { baseColorTexture: { index: 0, ...info } }, extensions: unlit })
  const moved = { extensions: { KHR_texture_transform: { offset: [0.5, 0] } } }
  const atLeft = () => [0.25, 0.5]
  const model = gltfScene(
    [
      tile(-6, 0, pbr([0.2, 0.5, 0.9], 1, 1, { unlit: {} })),
      tile(-3, 0, mapped()),
      tile(0, 0, mapped(moved)),
      tile(3, 0, mapped({ texCoord: 2 }), {
        attributes: { TEXCOORD_0: atLeft, TEXCOORD_1: atLeft, TEXCOORD_2: () => [0.75, 0.5] },
      }),
      tile(6, 0, pbr([1, 0.5, 1], 0, 1, { unlit: {} }), { attributes: { COLOR_0: () => [0.3, 0.6, 0.1] } }),
    ],
    () =>
      textures([
        [
          [13, 128, 250],
          [200, 77, 3],
        ],
      ]),
  )
  const picture = await render(model, ['--exposure 3 --tone-mapping aces --environment sunset'])
  expect(picture.atPoint(-6, 0)).toEqual([124, 188, 243, 255])
  expect([-3.5, -2.5, -0.5, 3].map((x) => picture.atPoint(x, 0).slice(0, 3))).toEqual([
    [13, 128, 250],
    [200, 77, 3],
    [200, 77, 3],
    [200, 77, 3],
  ])
  expectColor(picture.atPoint(6, 0), [0.3, 0.3, 0.1].map(byteFromLinear), 0.51)
})

test('each tone mapping gives its published values', async ({ render }) => {
  const glowing = (emissiveStrength, x) =>
    tile(x, 0, {
      ...pbr(BLACK, 0, 1, { emissive_strength: { emissiveStrength }, specular: { specularFactor: 0 } }),
      emissiveFactor: WHITE,
    })
  const greys = async (name) => {
    const picture = await render([glowing(0.09, -3), glowing(2, 3)], [`--exposure 1 --tone-mapping ${name}`])
    return [picture.atPoint(-3, 0)[1], picture.atPoint(3, 0)[1]]
  }
  expectColor(await greys('none'), [byteFromLinear(0.18), 255])
  // Neutral takes off the 4% that a dielectric reflects, and bends above 0.76 along a hyperbola.
  expectColor(await greys('neutral'), [byteFromLinear(0.14), byteFromLinear(1 - 0.24 ** 2 / (3.96 + 0.24 - 0.76))])
  // AgX shows middle grey as 0.5 on a screen of gamma 2.2.
  const agx = await greys('agx')
  const aces = await greys('aces')
  expectColor(agx, [byteFromLinear(0.5 ** 2.2)])
  for (const [, bright] of [agx, aces]) expect(bright > 225 && bright < 255, `${bright} rolls off`).toBe(true)
  expectColor(aces, [byteFromLinear(0.213)], 2)
})

test('an environment stands upright, in either format, and turns', async ({ render }) => {
  // Red above, and below it green towards +X and blue towards −X.
  function lightAt(across, down) {
    if (down < 0.4) return RED
    return Math.abs(across - 0.5) < 0.25 ? GREEN : BLUE
  }
  const mirror = [{ ...ball(0, 0, pbr(WHITE, 1, 0)), scale: [4, 4, 4] }]
  const colors = async (files, flags = '--rotation 0') => {
    const picture = await render(mirror, [['--environment', writeFiles(files)], flags])
    return [
      [0, -56],
      [56, 0],
      [-56, 0],
    ].map((offset) => picture.colorNear(...offset))
  }
  expect(await colors({ 'sky.hdr': hdr(lightAt) })).toEqual(['red', 'green', 'blue'])
  expect(await colors({ 'sky.EXR': exr(lightAt) }, '--rotation 180')).toEqual(['red', 'blue', 'green'])
})

test("the model's lamps follow the cosine and the inverse square", async ({ render }) => {
  const matt = pbr(WHITE, 0, 1, { specular: { specularFactor: 0 } })
  const lamp = (light, translation) => ({ translation, extensions: { KHR_lights_punctual: { light } } })
  const lights = [
    { type: 'directional', color: RED, intensity: 1 },
    { type: 'point', color: GREEN, intensity: 8 },
    { type: 'spot', color: BLUE, intensity: 8, spot: { innerConeAngle: 0.3, outerConeAngle: 0.5 } },
  ]
  const nodes = [
    tile(0, 0, matt, { scale: [7, 4, 1] }),
    { ...lamp(0, BLACK), rotation: [0, 0.5, 0, Math.sqrt(0.75)] },
    lamp(1, [0, 0, 2]),
    lamp(2, [0, 0, 4]),
  ]
  const picture = await render(
    gltfScene(nodes, () => ({ extensions: { KHR_lights_punctual: { lights } } })),
    evenLight(1e-6),
  )
  const colorUnderLux = (...lux) => lux.map((value) => byteFromLinear(value / Math.PI))
  expectColor(picture.atPoint(0, 0), colorUnderLux(0.5, 8 / 4, 8 / 16))
  expectColor(picture.atPoint(3, 0), colorUnderLux(0.5, (8 / 13) * (2 / Math.sqrt(13)), 0), 2)
})

test('glass absorbs by its thickness and bends what is behind it; blended sheets are sorted', async ({ render }) => {
  const glass = (volume) =>
    pbr(WHITE, 0, 0, { transmission: { transmissionFactor: 1 }, specular: { specularFactor: 0 }, volume })
  const sheet = (color, z) =>
    tile(5, 0, { ...pbr([...color, 0.5], 0, 1, { unlit: {} }), alphaMode: 'BLEND' }, { translation: [5, 3, z] })
  const picture = await render([
    { faces: [rectangle(-7, 1, 7, 5, -1)], color: WHITE },
    { faces: [rectangle(-7, -5, 0, -1, -1)], color: RED },
    { faces: [rectangle(0, -5, 7, -1, -1)], color: GREEN },
    tile(-5, 3, glass({ thicknessFactor: 1, attenuationDistance: 1, attenuationColor: [0.5, 0.8, 1] }), {
      scale: [2, 2, 2],
    }),
    tile(0, -3, glass({ thicknessFactor: 2 }), { normal: [Math.SQRT1_2, 0, Math.SQRT1_2] }),
    sheet(RED, 1),
    sheet(BLUE, 0),
    tile(-3, 0, { ...pbr([...WHITE, 0.25], 0, 1), alphaMode: 'BLEND' }),
  ])
  expectColor(picture.atPoint(-5, 3), [0.25, 0.64, 1].map(byteFromLinear))
  // Snell's law turns the ray by 45° − asin(sin 45° / 1.5), so over two units the edge moves 0.58 units.
  expect([0.5, 0.66].map((x) => picture.colorNear(20 * x, 60))).toEqual(['red', 'green'])
  expectColor(picture.atPoint(5, 3), [0.75, 0.25, 0.5].map(byteFromLinear), 2)
  expect(picture.atPoint(-3, 0)[3], 'a bright sheet over nothing keeps its own opacity').toBeCloseTo(255 / 4, -0.5)
})

test('a normal map tilts the same way with stored, generated and no tangents, mirrored or not', async ({ render }) => {
  const material = { normalTexture: { index: 0 }, doubleSided: true }
  const stored = tile(-3, 0, material)
  stored.attributes.TANGENT = () => [1, 0, 0, 1]
  const model = gltfScene(
    [
      tile(-6, 0, material),
      stored,
      tile(0, 0, material, { normal: null }),
      tile(3, 0, material, { scale: [-1, 1, 1] }),
      tile(6, 0, material, { attributes: { TEXCOORD_0: ([u, v]) => [u, v] } }),
    ],
    // (0.48, 0.6, 0.64)
    () => textures([[[189, 204, 209]]]),
  )
  const picture = await render(model, ['--shading normals'])
  for (const x of [-6, -3, 0]) expectColor(picture.atPoint(x, 0), [189, 204, 209])
  expectColor(picture.atPoint(3, 0), [66, 204, 209])
  expectColor(picture.atPoint(6, 0), [189, 51, 209])
})

test('a material with more maps than there are texture units is drawn, with a warning', async ({ render }) => {
  let index = 0
  const maps = (...names) => Object.fromEntries(names.map((name) => [`${name}Texture`, { index: index++ }]))
  const material = {
    ...pbr(WHITE, 0, 1, {
      clearcoat: { clearcoatFactor: 1, ...maps('clearcoat', 'clearcoatRoughness', 'clearcoatNormal') },
      sheen: { sheenColorFactor: WHITE, ...maps('sheenColor', 'sheenRoughness') },
      specular: maps('specular', 'specularColor'),
      transmission: { transmissionFactor: 0.1, ...maps('transmission') },
      volume: maps('thickness'),
      iridescence: { iridescenceFactor: 1, ...maps('iridescence', 'iridescenceThickness') },
      anisotropy: { anisotropyStrength: 1, ...maps('anisotropy') },
    }),
    ...maps('normal', 'occlusion', 'emissive'),
    name: 'Everything',
  }
  Object.assign(material.pbrMetallicRoughness, maps('baseColor', 'metallicRoughness'))
  const picture = await render(
    gltfScene([tile(0, 0, material)], () => textures(...Array(index).fill([[[128, 128, 255]]]))),
  )
  expect(picture.warnings).toEqual([expect.stringMatching(/"Everything".*Left out: (\w+, ){6}thickness\./)])
  expect(picture.atPoint(0, 0)[3]).toBeGreaterThan(200)
})

test('each debug view shows its own input', async ({ render }) => {
  const material = {
    ...pbr([0.2, 0.5, 0.9, 0.4], 0.6, 0.2),
    emissiveFactor: [0.5, 0.2, 0],
    occlusionTexture: { index: 0, strength: 0.5 },
  }
  const front = tile(-3, 0, material)
  front.attributes.COLOR_0 = () => [1, 1, 0.5]
  const model = gltfScene([front, tile(3, 0, material, { rotation: [0, 1, 0, 0] })], () => textures([[[51, 0, 0]]]))
  const expected = {
    'base-color': [0.2, 0.5, 0.45].map(byteFromLinear),
    metallic: [153, 153, 153],
    roughness: [51, 51, 51],
    occlusion: [153, 153, 153],
    emissive: [0.5, 0.2, 0].map(byteFromLinear),
    alpha: [102, 102, 102],
    'vertex-color': [1, 1, 0.5].map(byteFromLinear),
  }
  for (const [shading, color] of Object.entries(expected)) {
    const picture = await render(model, [`--shading ${shading}`])
    expectColor(picture.atPoint(-3, 0), color)
  }
  const sides = await render(model, ['--shading face-orientation'])
  expect(
    [-3, 3].map((x) => sides.atPoint(x, 0).indexOf(255)),
    'blue, and then red',
  ).toEqual([2, 0])
  const wires = await render(model, ['--shading wireframe'])
  expect([wires.atPoint(-3.5, 0.5)[3], wires.patch((pixel) => pixel[3] > 0).width]).toEqual([
    0,
    expect.closeTo(161, -0.5),
  ])
})

test('--time poses the model, and --variant dresses it', async ({ render }) => {
  const variants = { extensions: { KHR_materials_variants: { mappings: [{ material: 1, variants: [1] }] } } }
  const model = gltfScene(
    [{ faces: [rectangle(0, 0, 1, 1)], color: RED, primitive: variants }],
    (accessor, materials) => {
      materials.push(pbr(GREEN, 0, 1, { unlit: {} }))
      const clip = (name, end) => ({
        name,
        samplers: [{ input: accessor([[0], [2]]), output: accessor([BLACK, end]) }],
        channels: [{ sampler: 0, target: { node: 0, path: 'translation' } }],
      })
      return {
        animations: [clip('Slide', [4, 0, 0]), clip('Rise', [0, 4, 0])],
        extensions: { KHR_materials_variants: { variants: [{ name: 'Plain' }, { name: 'Grass' }] } },
      }
    },
  )
  const sliding = await render(model, ['--time 0.5'])
  expect(sliding.patch('red')).toMatchObject({ left: 170, top: 80, count: 400 })
  const rising = await render(model, ['--time 1.5 --clip Rise --variant Grass'])
  expect(rising.patch('green')).toMatchObject({
    left: 150,
    top: 20,
    count: 400,
  })
})

// The baselines only guard against change. The tests above say what is right.
test('a gallery of materials matches its baseline pictures', async ({ render }) => {
  const gold = [1, 0.77, 0.34]
  const cherry = [0.5, 0.03, 0.04]
  const gallery = ballsInRows([
    ...[0, 0.2, 0.4, 0.6, 0.8, 1].map((roughness) => pbr(gold, 1, roughness)),
    ...[0, 0.2, 0.4, 0.6, 0.8, 1].map((roughness) => pbr(cherry, 0, roughness)),
    pbr(cherry, 1, 0.5, { clearcoat: { clearcoatFactor: 1 } }),
    pbr([0.02, 0.03, 0.2], 0, 1, { sheen: { sheenColorFactor: [0.4, 0.6, 1], sheenRoughnessFactor: 0.5 } }),
    pbr(gold, 1, 0.2, { anisotropy: { anisotropyStrength: 1 } }),
    pbr([0.3, 0.3, 0.3], 1, 0.2, { iridescence: { iridescenceFactor: 1 } }),
    ...[0, 0.5].map((roughness) =>
      pbr(WHITE, 0, roughness, { transmission: { transmissionFactor: 1 }, volume: { thicknessFactor: 1 } }),
    ),
  ])
  gallery.push({ faces: [rectangle(2, -2, 7.4, -1.5, -2)], color: GREEN })
  for (const [name, flags] of Object.entries({
    studio: '--shading lit',
    sunset: '--environment sunset --tone-mapping agx',
    matcap: '--shading matcap',
    checker: '--shading uv-checker',
  })) {
    const { output } = await render(gallery, [flags])
    expect(readFileSync(output)).toMatchSnapshot(`${name}.png`, { threshold: 0.03, maxDiffPixelRatio: 0.02 })
  }
})
