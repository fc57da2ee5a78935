import { writeFiles } from '../support/files'
import { BLUE, box, gltfScene, obj, rectangle, RED } from '../support/models'
import { expect, NARROW, SMALL, test } from './fixtures'

/** Seen from the front, one unit is 50 pixels. */
const PLAN = '--eye 0,0,20 --target 0,0,0 --projection ortho --height 13.04'
/** The pink that marks a fault's faces. */
const isMark = ([r, g, b]) => r > 200 && g < 120 && b > 110 && b < 170

test('a click on a fault marks its faces and frames them', async ({ start }) => {
  const [first, ...others] = box([40, 0, 0], [41, 1, 1])
  const file = writeFiles({
    'a.obj': obj({ Sound: box([0, 0, 0], [9, 9, 9]), Crate: [first.toReversed(), ...others] }),
  })
  const app = await start({ ...NARROW, file })
  await app.button('1 fault').click()
  const faults = app.page.getByRole('list', { name: 'Faults' })
  await expect(faults).toContainText(/Flipped faces.*4 edges.*Error/)
  expect((await app.picture()).patch(isMark).count).toBe(0)
  await faults.getByRole('button', { name: /Flipped faces/ }).click()
  await expect(faults).toContainText(/become holes.*Fix\..*Crate/s)
  await app.expectPicture((picture) => expect(picture.patch(isMark).height).toBeGreaterThan(150))
})

test("the window runs Khronos's validator, and says when a model is clean", async ({ start }) => {
  const clean = gltfScene([{ faces: box([0, 0, 0], [1, 1, 1]) }])
  const app = await start({
    ...SMALL,
    file: writeFiles({ 'bad.gltf': clean.replace('"max":[1,1,1]', '"max":[1,1,7]') }),
  })
  await app.press('v')
  await app.page.getByRole('button', { name: /Invalid glTF/ }).click()
  await expect(app.page.getByText('/accessors/0/max/2')).toBeVisible()
  await app.drop(writeFiles({ 'good.gltf': clean }))
  await expect(app.page.getByText('All checks pass.')).toBeVisible()
})

test('distances and angles snap to vertices, in a chosen unit', async ({ start }) => {
  const file = writeFiles({
    'a.gltf': gltfScene([
      {
        faces: [
          [
            [-1, -1, 0],
            [2, -1, 0],
            [2, 3, 12],
          ],
        ],
      },
    ]),
  })
  const app = await start({ file, flags: PLAN, ...NARROW, size: '1040x720' })
  await app.press('l')
  // The first click just misses the model.
  await app.click(-53, 51)
  await app.click(97, -142)
  for (const [label, value] of Object.entries({
    Distance: '13 m',
    'Along X': '3 m',
    'Along Y': '4 m',
    'Along Z': '12 m',
  })) {
    await expect(app.fact(label)).toHaveText(value)
  }
  await app.click(95, 45)
  await expect(app.fact('Angle')).toHaveText(`${((Math.asin(3 / 13) * 180) / Math.PI).toFixed(3)}°`)
  await app.page.getByRole('combobox', { name: 'Unit' }).selectOption('ft')
  await expect(app.fact('Distance')).toHaveText('42.651 ft')

  await app.page.getByRole('checkbox', { name: 'Snap to vertices' }).uncheck()
  await app.page.getByRole('combobox', { name: 'Unit' }).selectOption('cm')
  await app.click(70, 45)
  await app.click(95, 45)
  await expect(app.fact('Along X')).toHaveText('50 cm')
})

test('a section caps solids, leaves hollows and sheets open, and picking respects it', async ({ start }) => {
  const hollow = box([-1, -1, -1], [1, 1, 1]).map((face) => face.toReversed())
  const nodes = [
    { name: 'Block', faces: [...box([-3, -3, -3], [3, 3, 3]), ...hollow], color: RED },
    { name: 'Card', faces: [rectangle(3.5, -1, 4.5, 1, 2)], color: BLUE },
  ]
  const app = await start({ file: writeFiles({ 'a.gltf': gltfScene(nodes) }), flags: PLAN, hide: ['matrices'] })
  const distanceAt = async (dx, dy) => (await app.measureAt(dx, dy)).distance
  await app.press('x')
  await expect.poll(() => distanceAt(-100, -100), 'the cap').toBeCloseTo(20, 3)
  await expect.poll(() => distanceAt(-30, -30), "the hollow's far wall").toBeCloseTo(21, 3)
  await app.expectPicture((picture) => {
    expect([picture.colorNear(-100, -100), picture.colorNear(-30, -30), picture.colorNear(200, -20)]).toEqual([
      null,
      'red',
      null,
    ])
    expect(picture.atOffset(-100, -100)[0]).toBeGreaterThan(140)
  })

  // Seen head-on, the handle's 400 pixels span the model's 6 units.
  await app.page.getByRole('slider', { name: 'Section plane' }).hover()
  await app.page.mouse.down()
  await app.page.mouse.move(...(await app.pagePosition(37, 100)), { steps: 3 })
  await app.page.mouse.up()
  await expect(app.field('Section position')).toHaveValue('1.5')
  await expect.poll(() => distanceAt(-30, -30)).toBeCloseTo(18.5, 3)
  await app.button('Flip').click()
  await expect.poll(() => distanceAt(-30, -30)).toBeCloseTo(17, 3)
  await app.expectColor('blue', 200, -20)
  await app.choose('X')
  await app.type('Section position', 0)
  await app.expectPicture((picture) => {
    const half = picture.patch('red')
    expect([half.width, half.height]).toEqual([expect.closeTo(150, -0.5), expect.closeTo(300, -0.5)])
  })
})
