import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { createServer } from 'node:http'
import { dirname, join } from 'node:path'
import { dropFiles } from '../../scripts/drive.mjs'
import { writeFiles } from '../support/files'
import { daeWithTexture, fbxWithTexture } from '../support/formats'
import { gltfScene, rectangle } from '../support/models'
import { expect, SMALL, test, WITH_MATRICES } from './fixtures'

test('the page is sandboxed, and reaches main only through checked requests', async ({ launch }) => {
  const app = await launch(SMALL)
  const preferences = await app.electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  )
  expect(preferences).toMatchObject({ sandbox: true, contextIsolation: true, nodeIntegration: false })
  expect(await app.page.evaluate(() => [typeof require, typeof process])).toEqual(['undefined', 'undefined'])

  const unchosen = writeFiles({ 'private.obj': 'v 0 0 0' })
  const request = (...args) =>
    app.page.evaluate((args) => window.clipspace.request(...args).catch((error) => error.message), args)
  expect(await request('openPaths', [unchosen])).toMatch(/Refused/)
  expect(await request('constructor', null)).toMatch(/Refused/)
  expect(await request('savePreset', { name: 'x' })).toMatch(/Refused: bad argument/)
  expect(await request('openRecent', unchosen)).toBe(false)
  await app.page.evaluate((path) => window.clipspace.openDropped([new File([], path)]), unchosen)
  await expect(app.alert.last()).toContainText('not a file on this computer')
  await expect(app.page).toHaveTitle('Clipspace')

  expect(await request('useEnvironment', unchosen)).toMatch(/Refused: bad argument/)
  const statuses = await app.electron.evaluate(({ net }) =>
    Promise.all(
      ['index.html', '..%2Fpreload/index.cjs'].map(async (path) => (await net.fetch(`app://clipspace/${path}`)).status),
    ),
  )
  expect(statuses).toEqual([200, 403])

  // Only the dialog says where a file goes.
  const [wanted, chosen] = ['wanted.html', 'chosen.html'].map((name) => join(dirname(unchosen), name))
  await app.answerDialogs('')
  expect(await request('saveReport', { path: wanted, html: 'x' })).toMatch(/Refused: bad argument/)
  expect(await request('exportPresets', wanted)).toMatch(/Refused: bad argument/)
  await request('saveReport', wanted)
  await request('saveSetting', { name: wanted, value: wanted })
  await app.answerDialogs(chosen)
  await request('saveReport', wanted)
  expect(readdirSync(dirname(unchosen)).sort()).toEqual(['chosen.html', 'private.obj'])
})

test('neither a model nor the page can make a request, navigate, or open a window', async ({ launch }) => {
  const requests = []
  const server = createServer((request, response) => response.end(String(requests.push(request.url))))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  try {
    const app = await launch(SMALL)
    const card = [{ faces: [rectangle(0, 0, 1, 1)] }]
    const models = {
      'a.obj': `mtllib ${url}/a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3`,
      'image.gltf': gltfScene([{ ...card[0], material: { emissiveTexture: { index: 0 } } }], () => ({
        images: [{ uri: `${url}/a.png` }],
        textures: [{ source: 0 }],
      })),
      'a.fbx': fbxWithTexture(`${url}/a.png`),
      'a.dae': daeWithTexture(`${url}/a.png`),
      'a.usda': `#usda 1.0\ndef Cube "Box" {}\ndef Xform "Far" (references = @${url}/b.usda@) {}`,
    }
    for (const [name, text] of Object.entries(models)) {
      await app.drop(writeFiles({ [name]: text }))
      // The checks include the glTF validator, which follows references of its own accord.
      await app.waitForChecks()
      await app.button('1 import warning').click()
      await expect(app.page.getByText('opens only local files').first()).toBeVisible()
      await app.page.keyboard.press('Escape')
      await expect(app.page.getByRole('dialog')).toHaveCount(0)
    }
    const remoteBuffer = JSON.parse(gltfScene(card))
    remoteBuffer.buffers[0].uri = `${url}/a.bin`
    await dropFiles(app.page, [writeFiles({ 'buffer.gltf': JSON.stringify(remoteBuffer) })])
    await expect(app.alert).toContainText('opens only local files')

    // This listener comes after the app's own, and so sees what that has decided.
    const navigation = await app.electron.evaluateHandle(({ BrowserWindow }) => {
      const [{ webContents }] = BrowserWindow.getAllWindows()
      const { promise, resolve } = Promise.withResolvers()
      webContents.once('will-frame-navigate', (event) => resolve(event.defaultPrevented))
      return { isPrevented: promise }
    })
    const outcomes = await app.page.evaluate(async (url) => {
      const script = Object.assign(document.createElement('script'), { text: 'window.ranInline = true' })
      document.head.append(script)
      const fetched = await fetch(`${url}/fetch`).then(
        () => true,
        () => false,
      )
      const opened = window.open(`${url}/window`) !== null
      location.href = `${url}/navigate`
      return { fetched, opened, ranInline: 'ranInline' in window }
    }, url)
    expect(outcomes).toEqual({ fetched: false, opened: false, ranInline: false })
    expect(await navigation.evaluate(({ isPrevented }) => isPrevented)).toBe(true)

    await fetch(`${url}/control`)
    expect(requests).toEqual(['/control'])
    const urls = await app.electron.evaluate(({ webContents }) =>
      webContents.getAllWebContents().map((contents) => contents.getURL()),
    )
    expect(urls).toEqual(['app://clipspace/index.html'])
  } finally {
    server.close()
  }
})

test("markup in a part's name stays text", async ({ start }) => {
  const name = '<img src=x id=injected><b>Door</b>'
  const app = await start({
    ...WITH_MATRICES,
    file: writeFiles({ 'markup.gltf': gltfScene([{ name, faces: [rectangle(0, 0, 1, 1)] }]) }),
  })
  await expect(app.page.getByRole('region', { name: 'Matrices' })).toContainText(name)
  await expect(app.page.locator('#injected')).toHaveCount(0)
})
