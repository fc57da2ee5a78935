import axe from 'axe-core'
import { dropFiles } from '../../scripts/drive.mjs'
import { SAMPLE, writeFiles } from '../support/files'
import { FBX_RIG, fbxBinary } from '../support/formats'
import { expect, test, WITH_MATRICES } from './fixtures'

/** Runs in the page. Lists the serious and critical violations that axe finds within `selector`. */
async function findSeriousViolations({ selector, runOnly }) {
  const options = { resultTypes: ['violations'], selectors: false, ...(runOnly && { runOnly }) }
  const { violations } = await window.axe.run(selector, options)
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map(({ html, any }) => `${id}: ${html.slice(0, 110)} ${any[0]?.message.slice(0, 130) ?? ''}`),
    )
}

/** A theme changes only colours, so the second needs only the rules that look at them. */
const RULES_BY_THEME = { dark: null, light: ['color-contrast', 'link-in-text-block'] }

for (const [theme, runOnly] of Object.entries(RULES_BY_THEME)) {
  test(`in the ${theme} theme, axe finds nothing serious in any panel`, async ({ start }) => {
    const app = await start({ hide: ['grid'] })
    const { page } = app
    const violations = new Set()
    async function audit(selector = 'html') {
      for (const violation of await page.evaluate(findSeriousViolations, { selector, runOnly })) {
        violations.add(violation)
      }
    }
    await page.evaluate(axe.source)
    if (theme === 'light') await app.menu('toggleLightTheme')
    await expect(page.locator('html')).toHaveAttribute('data-theme', theme)
    await audit()

    await app.drop(SAMPLE)
    await app.press('t', 'Enter')
    await page.getByRole('columnheader', { name: 'Pinned' }).waitFor()
    await app.press('l', 'x')
    await app.waitForChecks()
    await audit()
    for (const tab of await page.getByRole('tab', { selected: false }).allInnerTexts()) {
      await app.openTab(tab)
      await page.getByRole('tabpanel', { name: tab }).waitFor()
      await audit('aside[aria-label="Side panel"]')
    }

    const dialog = page.getByRole('dialog')
    const dialogOpeners = [
      () => app.press('Control+k'),
      () => app.press('F1'),
      () => app.press('Control+Shift+S'),
      () => app.button('Light').click(),
    ]
    for (const openDialog of dialogOpeners) {
      await openDialog()
      await dialog.waitFor()
      await audit('[role=dialog]')
      await page.keyboard.press('Escape')
      await expect(dialog).toHaveCount(0)
    }

    await app.drop(writeFiles({ 'rig.fbx': fbxBinary(FBX_RIG) }))
    await app.press('o')
    await dropFiles(page, [writeFiles({ 'broken.obj': 'v 1 x 0' })])
    for (const part of [app.alert, app.button('Play'), page.getByRole('region', { name: 'Observer' })]) {
      await part.waitFor()
    }
    await audit()
    expect([...violations]).toEqual([])
  })
}

/** Runs in the page. Gives the name of the element that has the focus, and whether a focus ring shows it. */
function describeFocus() {
  const { activeElement, body } = document
  const candidates = [activeElement, activeElement.parentElement, activeElement.querySelector('[aria-selected=true]')]
  const hasRing = candidates.some((element) => element && getComputedStyle(element).outlineStyle !== 'none')
  return [activeElement.ariaLabel ?? activeElement.textContent.trim().slice(0, 20), hasRing || activeElement === body]
}

test('Tab reaches the toolbar, the outline, the viewport and the panel, with the focus showing', async ({ start }) => {
  const app = await start({ file: SAMPLE })
  await app.press('t')
  await app.page.getByRole('treeitem').first().waitFor()
  const hasRingByName = new Map()
  for (let step = 0; step < 70; step++) {
    await app.page.keyboard.press('Tab')
    hasRingByName.set(...(await app.page.evaluate(describeFocus)))
  }
  expect([...hasRingByName.keys()]).toEqual(
    expect.arrayContaining(['Open', 'Measure', 'Objects', 'Viewport', 'Field of view', 'Save view']),
  )
  expect([...hasRingByName].filter(([, hasRing]) => !hasRing)).toEqual([])
})

test('with reduced motion the camera jumps, and does not glide', async ({ start }) => {
  const app = await start({ ...WITH_MATRICES, file: writeFiles({ 'rig.fbx': fbxBinary(FBX_RIG) }), animate: true })
  await app.page.emulateMedia({ reducedMotion: 'reduce' })
  const readAxisZ = async () => (await app.matrix('View'))[2][2]
  expect(await readAxisZ()).not.toBeCloseTo(1, 2)
  // The matrix is read before the next frame, in which a glide would only begin.
  const axisZ = await app.page.evaluate(async () => {
    window.dispatchEvent(new KeyboardEvent('keydown', { key: '1', code: 'Digit1', altKey: true }))
    await Promise.resolve()
    return document.querySelectorAll('table[aria-label=View] td')[10].dataset.value
  })
  expect(Number(axisZ)).toBeCloseTo(1, 9)
})
