import { join } from 'node:path'
import { dropFiles, settle } from '../../scripts/drive.mjs'
import { countGlObjects } from '../bench/in-page.mjs'
import { rippledTorus, writeGlb } from '../bench/workloads.mjs'
import { SAMPLE, scratchFolder, writeFiles } from '../support/files'
import { BUSY_RIG, TWISTED_RIG } from '../support/rigs'
import { expect, test } from './app'

const TRIANGLES = 900_000

/** Keeps `shown`, the pictures that reached the canvas with their triangles, and calls the page's `onDraw` and `onShow`. */
function watchFrames() {
  const gl = WebGL2RenderingContext.prototype
  const { drawElements, blitFramebuffer, bufferSubData } = gl
  let triangles = 0
  Object.assign(window, { shown: [], refills: 0 })
  gl.drawElements = function (...args) {
    drawElements.apply(this, args)
    triangles += args[1] / 3
    window.onDraw?.(triangles)
  }
  gl.bufferSubData = function (...args) {
    window.refills++
    bufferSubData.apply(this, args)
  }
  gl.blitFramebuffer = function (...args) {
    blitFramebuffer.apply(this, args)
    if (this.getParameter(this.DRAW_FRAMEBUFFER_BINDING)) return
    window.shown.push([this.canvas.dataset.picture, triangles])
    triangles = 0
    window.onShow?.(this.canvas.dataset.picture)
  }
}

/** With the page's clock stopped, no frame seems slow, and a clip plays without moving on. */
function stopClock() {
  const now = performance.now()
  performance.now = () => now
}

test('a heavy model comes as a sketch, can be cancelled then, gives way to input, and ends as if drawn in one go', async ({
  start,
}) => {
  const file = join(scratchFolder(), 'torus.glb')
  await writeGlb(file, [
    rippledTorus(TRIANGLES),
    { ...rippledTorus(2000, 0.2), color: [0, 0, 1, 0.5], translation: [1, 0, 0] },
  ])
  const app = await start({ file: SAMPLE, size: '900x600' })
  const { page } = app
  await app.press('m', 'd')
  await page.evaluate(watchFrames)
  const eye = await page.getByRole('textbox', { name: /^Eye/ }).first().inputValue()

  await page.evaluate(() => {
    const cancel = () => [...document.querySelectorAll('button')].find((each) => each.innerText === 'Cancel').click()
    const lookFromFront = () =>
      window.dispatchEvent(new KeyboardEvent('keydown', { key: '1', code: 'Digit1', altKey: true }))
    window.onShow = (picture) => picture === 'sketch' && queueMicrotask(() => (lookFromFront(), cancel()))
  })
  await dropFiles(page, [file])
  await expect
    .poll(() => page.evaluate(() => window.shown.slice(-2).map(([picture]) => picture)))
    .toEqual(['sketch', 'finished'])
  await settle(page)
  await expect(page).toHaveTitle('kiosk.glb — Clipspace')
  await expect(page.getByRole('textbox', { name: /^Eye/ }).first()).toHaveValue(eye)

  await page.evaluate(() => (window.onShow = null))
  await app.drop(file)
  await app.button('No faults').waitFor()
  await page.evaluate(() => {
    const orbit = () =>
      document.querySelector('[role=application]').dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowLeft' }))
    window.shown = []
    window.onDraw = (triangles) => {
      if (triangles < 150_000) return
      window.onDraw = null
      setTimeout(orbit)
    }
  })
  await app.press('g')
  const [[first, drawn], ...later] = await page.evaluate(() => window.shown)
  // A fast card has finished the frame before the key comes.
  if (first === 'draft') expect(drawn).toBeLessThan(TRIANGLES)
  else
    expect(
      await page.evaluate(() => document.querySelector('canvas').getContext('webgl2').getParameter(0x9246)),
    ).not.toMatch(/llvmpipe|swiftshader/i)
  expect(later.at(-1)[0]).toBe('finished')
  expect(later.at(-1)[1]).toBeGreaterThan(TRIANGLES)

  // The cursor's readings take turns with the frame's slices.
  await app.click(0, -90)
  await app.viewport.press('g')
  for (const dx of [-30, 0, 30]) await app.hover(dx, -90)
  const sliced = await app.picture()
  await page.evaluate(stopClock)
  await app.press('g')
  await app.press('g')
  expect((await app.picture()).differsFrom(sliced)).toBe(0)
})

test('while a clip plays the GPU poses it, as the CPU does when it stands', async ({ start }) => {
  const app = await start({ size: '900x600' })
  await app.page.evaluate(watchFrames)
  await app.page.evaluate(stopClock)
  for (const [name, rig] of Object.entries({ 'busy.gltf': BUSY_RIG, 'twisted.fbx': TWISTED_RIG })) {
    await app.drop(writeFiles({ [name]: rig }))
    if (name === 'busy.gltf') await app.press('m', 'd')
    const saved = await app.picture()
    await app.page.getByRole('slider', { name: 'Time' }).fill('0.9')
    await app.viewport.focus()
    const standing = await app.picture()
    await app.page.evaluate(() => Object.assign(window, { refills: 0, shown: [] }))
    await app.press(' ')
    await expect.poll(() => app.page.evaluate(() => window.shown.length)).toBeGreaterThan(2)
    expect(standing.differsFrom(saved, 8), name).toBeGreaterThan(5000)
    expect((await app.picture()).differsFrom(standing, 8), name).toBeLessThan(20)
    expect(await app.page.evaluate(() => window.refills)).toBe(0)
    await app.press(' ')
  }
})

test('a heavy model that is dropped on a wireframe has all its edges, and poses leave no crease lines behind', async ({
  start,
}) => {
  const file = join(scratchFolder(), 'torus.glb')
  await writeGlb(file, [rippledTorus(400_000)])
  const app = await start({ file: writeFiles({ 'twisted.fbx': TWISTED_RIG }), size: '900x600' })
  const { page } = app
  await app.press('m', 'd', 'Shift+W')
  await page.evaluate(countGlObjects)
  const counts = []
  for (const time of ['0.3', '0.6', '0.9']) {
    await page.getByRole('slider', { name: 'Time' }).fill(time)
    await settle(page)
    counts.push(await page.evaluate(() => window.glObjects.size))
  }
  expect(counts[2]).toBe(counts[0])

  await app.menu('shade-wireframe')
  await page.evaluate(() => {
    const gl = WebGL2RenderingContext.prototype
    const { drawElements, blitFramebuffer } = gl
    let lines = 0
    gl.drawElements = function (mode, count, ...rest) {
      if (mode === this.LINES) lines += count / 2
      drawElements.call(this, mode, count, ...rest)
    }
    gl.blitFramebuffer = function (...args) {
      if (!this.getParameter(this.DRAW_FRAMEBUFFER_BINDING)) [window.lines, lines] = [lines, 0]
      blitFramebuffer.apply(this, args)
    }
  })
  await app.drop(file)
  // A closed surface has three edges for every two triangles.
  await expect.poll(() => page.evaluate(() => window.lines)).toBeGreaterThanOrEqual(0.99 * 600_000)
})
