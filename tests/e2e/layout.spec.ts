import { dropFiles, modelShown, settle } from '../../scripts/drive.mjs'
import { SAMPLE, writeFiles } from '../support/files'
import { gltfScene, rectangle } from '../support/models'
import { expect, NO_SIGNALS, SMALL, test } from './fixtures'

const overlaps = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height

/** The overlays that are showing, and those of them that cover one another or the middle of the viewport. */
async function findOverlays(app) {
  await settle(app.page)
  const [x, y] = await app.pagePosition()
  const boxes = [['middle', { x, y, width: 1, height: 1 }]]
  for (const name of ['Matrices', 'Depth', 'Axis gizmo']) {
    const overlay = app.page.getByRole('main').getByLabel(name, { exact: true })
    if (await overlay.isVisible()) boxes.push([name, await overlay.boundingBox()])
  }
  return {
    showing: boxes.slice(1).map(([name]) => name),
    clashes: boxes.flatMap(([a, one], i) =>
      boxes.slice(i + 1).flatMap(([b, other]) => (overlaps(one, other) ? `${a} and ${b}` : [])),
    ),
  }
}

/** The letters of an element that can be seen, with a "…" for each stretch that is cut off. */
const readVisibleText = (locator) =>
  locator.evaluate((element) => {
    const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT)
    const range = document.createRange()
    let visible = ''
    while (texts.nextNode()) {
      const text = texts.currentNode
      for (let i = 0; i < text.length; i++) {
        range.setStart(text, i)
        range.setEnd(text, i + 1)
        const { x, y, width, height } = range.getBoundingClientRect()
        visible += document.elementFromPoint(x + width / 2, y + height / 2) === text.parentElement ? text.data[i] : '…'
      }
    }
    return visible.replace(/…+/g, '…')
  })

test('in the smallest window the toolbar fits, and overlays give way to the model and to each other', async ({
  start,
}) => {
  const app = await start({ file: SAMPLE, size: '760x480' })
  await app.page.getByRole('img', { name: 'Axis gizmo' }).waitFor()
  await expect(app.page.getByRole('banner').getByRole('button').last()).toBeInViewport({ ratio: 1 })
  await expect.poll(() => findOverlays(app)).toEqual({ showing: ['Depth', 'Axis gizmo'], clashes: [] })

  await app.press('n', 'o')
  await expect.poll(() => findOverlays(app)).toEqual({ showing: ['Matrices', 'Depth'], clashes: [] })
})

test('long names that differ only at the end can be told apart', async ({ start }) => {
  const stem = 'SM_Harbour_Warehouse_Exterior_Roof_Gutter_Bracket_Weathered'
  const nodes = ['LOD0', 'LOD1'].map((end, i) => ({ name: `${stem}_${end}`, faces: [rectangle(i, 0, i + 1, 1)] }))
  const app = await start({ ...SMALL, file: writeFiles({ 'roof.gltf': gltfScene(nodes) }) })
  await app.press('t')
  const rows = app.page.getByRole('treeitem')
  await expect(rows).toHaveCount(2)
  await expect.poll(() => readVisibleText(rows.first().getByTitle(stem))).toMatch(/^SM_Harbour\w*…\w*_LOD0$/)
  await expect.poll(() => readVisibleText(rows.last().getByTitle(stem))).toMatch(/^SM_Harbour\w*…\w*_LOD1$/)
})

test('while the first model loads, its name takes the place of the invitation', async ({ start }) => {
  test.skip(...NO_SIGNALS)
  const app = await start({ ownWorkers: true, ...SMALL })
  const importer = await app.waitForSpareImporter()
  const pane = app.page.getByRole('main')
  // A paused importer holds the load for as long as the test needs.
  process.kill(importer, 'SIGSTOP')
  try {
    await dropFiles(app.page, [SAMPLE])
    await expect(pane.getByText('kiosk.glb')).toBeVisible()
    await expect(pane.locator('progress')).toBeVisible()
    await expect(pane.getByText('Drop a model here')).toHaveCount(0)
  } finally {
    process.kill(importer, 'SIGCONT')
  }
  await modelShown(app.page, 'kiosk.glb')
  await expect(pane.locator('progress')).toHaveCount(0)
})
