import axe from 'axe-core'
import { dropFiles } from '../../scripts/drive.mjs'
import { SAMPLE, writeFiles } from '../support/files'
import { FBX_RIG, fbxBinary } from '../support/formats'
import { expect, test } from './app'

async function seriousFindings(app) {
  const { violations } = await app.page.evaluate('axe.run({ resultTypes: ["violations"] })')
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map(({ html, any }) => `${id}: ${html.slice(0, 110)} ${any[0]?.message.slice(0, 130) ?? ''}`),
    )
}

for (const theme of ['dark', 'light']) {
  test(`in the ${theme} theme, axe finds nothing serious in any panel`, async ({ start }) => {
    const app = await start()
    await app.page.emulateMedia({ reducedMotion: 'reduce' })
    await app.page.evaluate(axe.source)
    if (theme === 'light') await app.menu('toggleLightTheme')
    await expect(app.page.locator('html')).toHaveAttribute('data-theme', theme)
    const found = await seriousFindings(app)
    await app.drop(SAMPLE)
    await app.press('t', 'Enter', 'l', 'x')
    await app.page.getByRole('button', { name: /fault/ }).waitFor()
    for (const tab of await app.page.getByRole('tab').all()) {
      await tab.click()
      found.push(...(await seriousFindings(app)))
    }
    for (const keys of ['Control+k', 'F1', 'Control+Shift+S']) {
      await app.press(keys)
      await app.page.getByRole('dialog').waitFor()
      found.push(...(await seriousFindings(app)))
      await app.page.keyboard.press('Escape')
    }
    await app.button('Light').click()
    await app.field('Exposure').waitFor()
    found.push(...(await seriousFindings(app)))
    await app.page.keyboard.press('Escape')

    await app.drop(writeFiles({ 'rig.fbx': fbxBinary(FBX_RIG) }))
    await app.press('o')
    await dropFiles(app.page, [writeFiles({ 'broken.obj': 'v 1 x 0' })])
    for (const shown of [
      app.page.getByRole('alert'),
      app.button('Play'),
      app.page.getByRole('region', { name: 'Observer' }),
    ])
      await shown.waitFor()
    found.push(...(await seriousFindings(app)))
    expect([...new Set(found)]).toEqual([])
  })
}

test('Tab reaches the toolbar, the outline, the viewport and the panel, with the focus showing', async ({ start }) => {
  const app = await start({ file: SAMPLE })
  await app.press('t')
  const stops = new Map()
  for (let step = 0; step < 70; step++) {
    await app.page.keyboard.press('Tab')
    const [name, shows] = await app.page.evaluate(() => {
      const { activeElement: own, body } = document
      const ringed = [own, own.parentElement, own.querySelector('[aria-selected=true]')].some(
        (each) => each && getComputedStyle(each).outlineStyle !== 'none',
      )
      return [own.ariaLabel ?? own.textContent.trim().slice(0, 20), ringed || own === body]
    })
    stops.set(name, shows)
  }
  expect([...stops.keys()]).toEqual(
    expect.arrayContaining(['Open', 'Measure', 'Objects', 'Viewport', 'Field of view', 'Save view']),
  )
  expect([...stops].filter(([, shows]) => !shows)).toEqual([])
})

test('with reduced motion the camera jumps, and does not glide', async ({ start }) => {
  const app = await start({ file: SAMPLE })
  await app.page.emulateMedia({ reducedMotion: 'reduce' })
  const ahead = await app.page.evaluate(async () => {
    window.dispatchEvent(new KeyboardEvent('keydown', { key: '1', code: 'Digit1', altKey: true }))
    await Promise.resolve()
    return document.querySelectorAll('table[aria-label=View] td')[10].dataset.value
  })
  expect(Number(ahead)).toBeCloseTo(1, 9)
})
