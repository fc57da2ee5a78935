import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchFolder, writeFiles } from '../support/files'
import { BLUE, box, gltfScene, GREEN, rectangle, RED, textures } from '../support/models'
import { expect, NARROW, SMALL, test, WITH_MATRICES } from './fixtures'
import { LEFT_OF_WIPE, RIGHT_OF_WIPE, SAFE_DISTANCE, shareOfDecal, showsWall, viewFrom, writeDecal } from './decal'

/** The pink that marks a place which flickers from here, and the blue that marks one which holds. */
const isFlickerMark = ([r, g, b]) => r > 220 && g > 40 && g < 80 && b > 120 && b < 160
const isHoldingMark = ([r, g, b]) => r < 110 && g > 180 && b > 220
const isDecal = ([r, g, b]) => r > 220 && g < 30 && b < 30
const places = (app) => app.page.getByRole('list', { name: 'Places' }).locator('> li')
const cure = (app, words) =>
  app.page.getByRole('list', { name: 'Cures' }).getByRole('listitem').filter({ hasText: words })
const checkbox = (app, name) => app.page.getByRole('checkbox', { name, exact: true })

const expectVerdict = (app, words) => expect(app.page.getByText(`${words} in the ticked engines.`)).toBeVisible()

/** Tries a cure, and expects the wipe to show the fight on its left and the whole decal on its right. */
async function expectCured(app, words) {
  await cure(app, words).getByRole('button', { name: 'Try it' }).click()
  await expect(cure(app, words)).toContainText('it is clean in every ticked engine. Nothing else flickers.')
  await app.expectPicture((picture) => {
    expect(shareOfDecal(picture, showsWall, LEFT_OF_WIPE), `before "${words}"`).toBeGreaterThan(0.15)
    expect(shareOfDecal(picture, isDecal, RIGHT_OF_WIPE), `after "${words}"`).toBe(1)
  })
}

/** Waits until the wall shows through the decal on both sides of where the wipe would be. */
function expectFight(app, message) {
  return app.expectPicture((picture) => {
    expect(shareOfDecal(picture, showsWall), message).toBeGreaterThan(0.3)
    expect(shareOfDecal(picture, showsWall, RIGHT_OF_WIPE), message).toBeGreaterThan(0)
  })
}

for (const backEnd of ['gl', 'swiftshader']) {
  test(`a 1 mm decal is clean at half its safe distance, flickers from its witness, and is cured (${backEnd})`, async ({
    start,
  }) => {
    const app = await start({ ...NARROW, file: writeDecal(), flags: viewFrom(SAFE_DISTANCE / 2), backEnd })
    await app.expectPicture((picture) => expect(shareOfDecal(picture, isDecal)).toBe(1))

    await app.press('z')
    await app.type('The farthest that players get', 64)
    await expectVerdict(app, '1 place flickers')
    await expect(places(app)).toHaveText([/Decal on Wall.*1 mm apart: flickers beyond 41 m/])
    await app.press('z')
    await app.button('See it from 64 m').click()
    await expectFight(app, 'from the witness')

    const cures = ['Move Decal out to 1 cm', 'Raise the near plane to 1 m', 'Use reversed float depth', 'Cut Wall away']
    for (const words of backEnd === 'gl' ? cures : cures.slice(1, 3)) {
      await expectCured(app, words)
      await app.press('Control+z')
      await expectFight(app, `"${words}", undone`)
    }
  })
}

test('faces in one plane flicker from their witness, and the backs that fight can be culled', async ({ start }) => {
  const wall = {
    name: 'Wall',
    faces: [rectangle(-5, -5, 5, 5).reverse()],
    color: BLUE,
    material: { doubleSided: true },
  }
  const nodes = [wall, { name: 'Decal', faces: [rectangle(-1.5, -1, 1.5, 1)], color: RED }]
  const app = await start({ ...NARROW, file: writeFiles({ 'a.gltf': gltfScene(nodes) }) })
  await app.press('z')
  await expectVerdict(app, '1 place flickers')
  await app.press('z')
  const wallShares = new Set()
  for (const words of ['Turn on backface culling', 'Move Decal out']) {
    await cure(app, words).getByRole('button', { name: 'Try it' }).click()
    await expect(cure(app, words)).toContainText('it is clean in every ticked engine')
    for (const key of ['ArrowLeft', 'ArrowUp', 'ArrowRight']) {
      await app.press(key)
      const picture = await app.expectPicture((picture) =>
        expect(shareOfDecal(picture, isDecal, [20, 60]), words).toBe(1),
      )
      wallShares.add(shareOfDecal(picture, showsWall, [-60, -20]))
    }
  }
  expect(wallShares.size, 'the share of the wall changes as the camera moves').toBeGreaterThan(1)
})

test('the marks follow the set-up and the camera', async ({ start }) => {
  const app = await start({ ...NARROW, file: writeDecal(), flags: viewFrom(30) })
  const expectMarks = (marks) =>
    app.expectPicture((picture) => {
      const flickers = shareOfDecal(picture, isFlickerMark) > 0.2
      const holds = shareOfDecal(picture, isHoldingMark) > 0.1
      expect({ flickers, holds }).toEqual(marks)
    })
  await app.press('z')
  await expectVerdict(app, '1 place flickers')
  await expectMarks({ flickers: false, holds: true })
  await app.button('Draw as Mobile, 16-bit').click()
  await expectMarks({ flickers: true, holds: false })
  await checkbox(app, 'three.js').uncheck()
  await expectVerdict(app, 'No flicker')
  await expectMarks({ flickers: false, holds: false })

  await checkbox(app, 'three.js').check()
  await app.button('Draw as three.js').click()
  await app.press('-', '-', '-')
  await app.expectPicture((picture) => expect(picture.patch(isFlickerMark).count).toBeGreaterThan(5000))
})

test('the table, the status bar, the Checks tab and the report give one count, and the report marks each place', async ({
  start,
}) => {
  const nodes = [
    { name: 'Wall', faces: [rectangle(-5, -5, 5, 5)], color: BLUE },
    { name: 'Decal', faces: [rectangle(-4, -1, -1, 1, 0.001)], color: RED },
    { name: 'Sign', faces: [rectangle(1, -1, 4, 1, 0.05)], color: GREEN },
    { name: 'Patch', faces: [rectangle(1, 2, 2, 3)], color: BLUE },
  ]
  const app = await start({ ...SMALL, file: writeFiles({ 'a.gltf': gltfScene(nodes) }) })
  await app.press('z')
  // Safe distances are √(gap · near · codes); the model is judged from ten diagonals, 141 m.
  const rows = app.page.getByRole('list', { name: 'Targets' }).getByRole('listitem')
  const expected = [
    ['Unity', 'No flicker'],
    ['Unity on Android', '1 place flickers beyond 71 m'],
    ['Unreal', 'No flicker'],
    ['Godot', 'No flicker'],
    ['Godot Mobile', '1 place flickers beyond 29 m'],
    ['three.js', '1 place flickers beyond 41 m'],
    ['Babylon.js', '1 place flickers beyond 130 m'],
    ['Mobile, 16-bit', '2 places flicker, the first beyond 4.4 m'],
  ]
  for (const [i, [name, verdict]] of expected.entries()) {
    await expect(rows.nth(i)).toContainText(name)
    await expect(rows.nth(i)).toHaveAttribute('title', new RegExp(verdict))
  }

  await checkbox(app, 'Mobile, 16-bit').check()
  await expectVerdict(app, '2 places flicker')
  await expect(rows.last()).toContainText('2 places flicker')
  await expect(app.statusBar).toContainText('2 places flicker')
  await app.page.getByText('1 overlap that no player sees').click()
  await expect(app.page.getByRole('list', { name: 'Overlaps that no player sees' })).toContainText(
    /Patch on Wall.*same colour/,
  )
  await app.openTab('Checks')
  await expect(app.page.getByRole('list', { name: 'Faults' })).toContainText(/Z-fighting\s*2 places\s*Error/)

  const path = join(scratchFolder(), 'report.html')
  await app.answerDialogs(path)
  await app.press('Control+e')
  await expect(app.page.getByText('Saved report.html')).toBeVisible()
  const report = await app.page.evaluate(
    async (html) => {
      const page = new DOMParser().parseFromString(html, 'text/html')
      const plainText = ({ textContent }) => textContent.replace(/\s+/g, ' ')
      const articles = [...page.querySelectorAll('.place')].map(async (article) => {
        const image = Object.assign(new Image(), { src: article.querySelector('img').src })
        await image.decode()
        const context = new OffscreenCanvas(image.width, image.height).getContext('2d')
        context.drawImage(image, 0, 0)
        const { data } = context.getImageData(image.width / 2 - 20, image.height / 2 - 20, 40, 40)
        return {
          text: plainText(article),
          pink: data.filter((red, at) => at % 4 === 0 && red > 180 && data[at + 2] > 80).length,
        }
      })
      return { text: plainText(page.body), places: await Promise.all(articles) }
    },
    readFileSync(path, 'utf8'),
  )
  expect(report.text).toMatch(/Z-fighting · 2 places.*2 places flicker, seen from 1 m to 141 m/)
  expect(report.places.map(({ text }) => text)).toEqual([
    expect.stringMatching(
      /1. Decal on Wall.*Position: -[1-4].*4.4 m in Mobile, 16-bit; beyond 41 m in three.js.*Cure: Bake/,
    ),
    expect.stringMatching(/2. Sign on Wall.*Position: [1-4].*beyond 31 m in Mobile, 16-bit.*Cure: /),
  ])
  for (const { pink } of report.places) expect(pink).toBeGreaterThan(400)
})

test("an engine and a model's unit last through a restart, and a plane that is typed ends the engine", async ({
  start,
}) => {
  const toy = writeFiles({ 'toy.gltf': gltfScene([{ faces: box([0, 0, 0], [0.04, 0.04, 0.04]), color: RED }]) })
  async function expectToyInUnreal(app) {
    // In a projection that is reversed and has no far plane, this cell is the near plane: 10 cm.
    await expect.poll(async () => (await app.matrix('Projection'))[2][3]).toBe(10)
    await app.expectPicture((picture) => expect(picture.patch('red').height).toBeGreaterThan(400))
  }
  const first = await start({ file: toy, hide: ['readout', 'grid'] })
  await first.press('z')
  await first.button('Draw as Unreal').click()
  await first.openTab('Object')
  await first.page.getByLabel('Model unit').selectOption('cm')
  await expectToyInUnreal(first)
  await first.close()

  const app = await start({ file: toy, dataFolder: first.dataFolder })
  await expectToyInUnreal(app)
  await app.openTab('Camera')
  await app.type('Near', 'auto')
  await app.press('z')
  await expect(app.button('Draw as Unreal')).toHaveAttribute('aria-pressed', 'false')
})

test("targets, a profile and each model's range are kept, and a witness's long lens is not", async ({ start }) => {
  const file = writeDecal()
  const first = await start({ ...WITH_MATRICES, file })
  await first.press('z')
  await checkbox(first, 'three.js').uncheck()
  await first.type('The farthest that players get', 30)
  await first.button('Add your own…').click()
  await first.field('Target name').fill('Handheld')
  await first.choose('D16')
  await first.type('Target near', 0.5)
  await first.type('Target far', 'inf')
  await first.button('Save').click()
  await expect(places(first)).toContainText([`beyond ${Math.sqrt(0.001 * 0.5 * 65535).toFixed(1)} m`])
  await first.press('z')
  await first.page.getByRole('button', { name: /^See it/ }).click()
  const readZoom = async () => (await first.matrix('Projection'))[1][1]
  await expect.poll(readZoom).toBeGreaterThan(1.1 / Math.tan(Math.PI / 9))
  await first.drop(writeDecal(1, 'next.gltf'))
  await expect.poll(readZoom).toBeCloseTo(1 / Math.tan(Math.PI / 9), 6)
  await expect(first.field('The farthest that players get')).toHaveValue('142')
  await first.close()

  const app = await start({ ...SMALL, file, dataFolder: first.dataFolder })
  await expect(app.field('The farthest that players get')).toHaveValue('30')
  await expect(checkbox(app, 'Handheld')).toBeChecked()
  await expect(checkbox(app, 'three.js')).not.toBeChecked()
  await expectVerdict(app, '1 place flickers')
  await app.button('Delete Handheld').click()
  await expectVerdict(app, 'No flicker')
})

test('a game asset opens at its first level and without hulls, and what is drawn is what is judged', async ({
  start,
}) => {
  const nodes = [
    { name: 'Sign_LOD0', faces: [rectangle(-2, -2, 2, 2)], color: RED },
    { name: 'Sign_LOD1', faces: [rectangle(-3, -2, 4, 2)], color: BLUE },
    { name: 'Patch', faces: [rectangle(2.5, 0, 3.5, 1)], color: [1, 1, 0] },
    { name: 'UCX_Sign', faces: box([-4, -4, -1], [5, 4, 1]), color: GREEN },
  ]
  const app = await start({
    ...SMALL,
    file: writeFiles({ 'a.gltf': gltfScene(nodes) }),
    flags: '--eye 0,0,20 --target 0,0,0',
  })
  await app.press('z')
  await expect(app.page.getByText('1 other level hidden')).toBeVisible()
  await expectVerdict(app, 'No flicker')
  await app.expectColor('red')
  await app.page.getByLabel('Level of detail').selectOption('LOD 1')
  await expect(places(app)).toContainText(['Patch on Sign_LOD1'])
  await app.expectColor('blue')
  await checkbox(app, 'Show 1 collision hull').check()
  await app.expectColor('green')
  await expectVerdict(app, '1 place flickers')

  await app.press('t')
  await app.page.getByRole('treeitem', { name: 'Patch' }).click()
  await app.page.keyboard.press('h')
  await expectVerdict(app, 'No flicker')
})

test("the window reads a texture's colours, also under a clear alpha", async ({ start }) => {
  const sticker = (index) => ({
    name: ['Blue', 'Red'][index],
    faces: [rectangle(3 * index - 3, 0, 3 * index - 1, 2)],
    attributes: { TEXCOORD_0: () => [0.5, 0.5] },
    material: { pbrMetallicRoughness: { baseColorTexture: { index } } },
  })
  const wall = { name: 'Wall', faces: [rectangle(-5, -5, 5, 5)], color: BLUE }
  const model = gltfScene([wall, sticker(0), sticker(1)], () => textures([[[0, 0, 255, 0]]], [[[255, 0, 0]]]))
  const app = await start({ ...SMALL, file: writeFiles({ 'stickers.gltf': model }) })
  await app.openTab('Flicker')
  await expectVerdict(app, '1 place flickers')
  await expect(places(app)).toContainText(['Red on Wall'])
})

test('a long search shows its progress and its first places, can be cancelled, and says when it was cut short', async ({
  start,
}) => {
  const app = await start({ ...SMALL, settings: { targets: ['threejs'] } })
  await app.press('z')
  const cancelled = await app.watchFor(() => {
    const bar = document.querySelector('progress[aria-label=Searching]')
    if (!bar || !document.querySelector('[aria-label=Places]')) return false
    bar.nextElementSibling.click()
    return true
  })
  const copies = Array(300).fill({ faces: box([0, -2, 0], [1, -1, 1]) })
  const stickers = Array.from({ length: 35 }, (_, i) => ({
    faces: [rectangle(2 * i, 0, 2 * i + 1, 1)],
    color: [1, i / 35, 0],
  }))
  const wall = { faces: [rectangle(-1, -0.5, 71, 2)], color: BLUE }
  await app.drop(writeFiles({ 'stack.gltf': gltfScene([wall, ...stickers, ...copies]) }))
  await cancelled()
  await app.button('Search again').click()
  await expect(app.page.getByText('there may be more places')).toBeVisible({ timeout: 90_000 })
  await expect(places(app)).toHaveCount(30)
})
