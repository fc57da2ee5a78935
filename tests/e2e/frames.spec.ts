import { join } from 'node:path'
import { dropFiles, settle } from '../../scripts/drive.mjs'
import { countGlObjects } from '../bench/in-page.mjs'
import { rippledTorus, writeGlb } from '../bench/workloads.mjs'
import { SAMPLE, scratchFolder, writeFiles } from '../support/files'
import { BUSY_RIG, TWISTED_RIG } from '../support/rigs'
import { eventually, expect, NARROW, SMALL, test } from './fixtures'

const TRIANGLES = 900_000

/**
 * Runs in the page. Records in `window.shown` each picture that reaches the canvas, as its kind and its triangles, and
 * counts buffer uploads in `window.refills`. It also calls `window.onDraw` and `window.onShow`, where a test sets them.
 */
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

/** Runs in the page. With its clock stopped, no frame seems slow, and a clip plays without moving on. */
function stopClock() {
  const now = performance.now()
  performance.now = () => now
}

test('a heavy model comes as a load preview, can be cancelled then, gives way to input, and ends as if drawn in one go', async ({
  start,
}) => {
  const file = join(scratchFolder(), 'torus.glb')
  await writeGlb(file, [
    rippledTorus(TRIANGLES),
    { ...rippledTorus(2000, 0.2), color: [0, 0, 1, 0.5], translation: [1, 0, 0] },
  ])
  const app = await start({ file: SAMPLE, ...NARROW, size: '900x600' })
  const { page } = app
  await page.evaluate(watchFrames)
  const eye = await page.getByRole('textbox', { name: /^Eye/ }).first().inputValue()

  await page.evaluate(() => {
    const cancel = () =>
      [...document.querySelectorAll('button')].find((button) => button.innerText === 'Cancel').click()
    const lookFromFront = () =>
      window.dispatchEvent(new KeyboardEvent('keydown', { key: '1', code: 'Digit1', altKey: true }))
    window.onShow = (picture) => {
      if (picture !== 'preview') return
      queueMicrotask(lookFromFront)
      queueMicrotask(cancel)
    }
  })
  await dropFiles(page, [file])
  await expect
    .poll(() => page.evaluate(() => window.shown.slice(-2).map(([picture]) => picture)))
    .toEqual(['preview', 'finished'])
  await settle(page)
  await expect(page).toHaveTitle('kiosk.glb — Clipspace')
  await expect(page.getByRole('textbox', { name: /^Eye/ }).first()).toHaveValue(eye)

  await page.evaluate(() => {
    window.onShow = null
  })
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
  const readPictures = () => page.evaluate(() => window.shown)
  const rendererName = await page.locator('canvas').evaluate((canvas) => {
    const gl = canvas.getContext('webgl2')
    return gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info').UNMASKED_RENDERER_WEBGL)
  })
  await eventually(async () => {
    const [[firstKind, firstTriangles], ...later] = await readPictures()
    // A fast card has finished the frame before the key comes.
    if (firstKind === 'draft') expect(firstTriangles).toBeLessThan(TRIANGLES)
    else expect(rendererName).not.toMatch(/llvmpipe|swiftshader/i)
    const [lastKind, lastTriangles] = later.at(-1)
    expect(lastKind).toBe('finished')
    expect(lastTriangles).toBeGreaterThan(TRIANGLES)
  })

  // The cursor's readings take turns with the frame's slices.
  await app.click(0, -90)
  await app.viewport.press('g')
  for (const dx of [-30, 0, 30]) await app.hover(dx, -90)
  const sliced = await app.picture()
  await page.evaluate(stopClock)
  await app.press('g')
  await app.press('g')
  await app.expectPicture((picture) => expect(picture.countDifferences(sliced)).toBe(0))
})

test('while a clip plays the GPU poses it, as the CPU does when it stands', async ({ start }) => {
  const app = await start({ ...NARROW, size: '900x600' })
  await app.page.evaluate(watchFrames)
  await app.page.evaluate(stopClock)
  for (const [name, rig] of Object.entries({ 'busy.gltf': BUSY_RIG, 'twisted.fbx': TWISTED_RIG })) {
    await app.drop(writeFiles({ [name]: rig }))
    const saved = await app.picture()
    await app.page.getByRole('slider', { name: 'Time' }).fill('0.9')
    await app.viewport.focus()
    const standing = await app.expectPicture((picture) =>
      expect(picture.countDifferences(saved, 8), name).toBeGreaterThan(5000),
    )
    await app.page.evaluate(() => Object.assign(window, { refills: 0, shown: [] }))
    await app.press(' ')
    await expect.poll(() => app.page.evaluate(() => window.shown.length)).toBeGreaterThan(2)
    const playing = await app.picture()
    expect(await app.page.evaluate(() => window.refills)).toBe(0)
    await app.press(' ')
    expect(playing.countDifferences(standing, 8), name).toBeLessThan(20)
  }
})

test('a heavy model that is dropped on a wireframe has all its edges, and poses leave no crease lines behind', async ({
  start,
}) => {
  const file = join(scratchFolder(), 'torus.glb')
  await writeGlb(file, [rippledTorus(400_000)])
  const app = await start({ file: writeFiles({ 'twisted.fbx': TWISTED_RIG }), ...SMALL })
  const { page } = app
  await app.press('Shift+W')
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
      if (!this.getParameter(this.DRAW_FRAMEBUFFER_BINDING)) {
        window.lines = lines
        lines = 0
      }
      blitFramebuffer.apply(this, args)
    }
  })
  await app.drop(file)
  // A closed surface has three edges for every two triangles.
  await expect.poll(() => page.evaluate(() => window.lines)).toBeGreaterThanOrEqual(0.99 * 600_000)
})
