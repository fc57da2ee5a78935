// Makes the pictures in docs/images from the running app and the sample. Name some to make only those.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { prepareElectron } from './setup/electron.mjs'
import { ensureBuild } from './setup/project.mjs'
import { note, root, runScript } from './setup/shell.mjs'

/** @import { Page } from '@playwright/test' */

/** Presses keys in turn, with the focus on the viewport. @param {Page} page @param {string[]} keys */
async function press(page, ...keys) {
  for (const key of keys) await page.getByRole('application', { name: 'Viewport' }).press(key)
}

/**
 * The pictures by name. For each one, the app is started on the sample with `flags`, and then `arrange` works the
 * window.
 * @type {Record<string, { flags?: string, arrange(page: Page): Promise<unknown> }>}
 */
const PICTURES = {
  window: {
    flags: '--size 1680x880',
    async arrange(page) {
      await page.keyboard.press('Control+s')
      await page.getByRole('button', { name: 'Dismiss' }).click()
      await page.mouse.click(800, 200)
      await page.mouse.move(740, 490)
      await page.locator('tr.measured td[data-value]').nth(1).waitFor()
    },
  },
  flicker: {
    async arrange(page) {
      await press(page, 'm', 'd', 'z')
      await page
        .getByRole('listitem')
        .filter({ hasText: '16-bit' })
        .getByText(/flicker/)
        .waitFor()
      await page.getByRole('button', { name: /^Poster/ }).click()
      await page.getByRole('button', { name: 'Try it' }).first().click()
      await page.getByText(/^Judged again/).waitFor()
    },
  },
  uvs: {
    flags: '--eye 8,2.6,2.6 --target 1.36,1.45,-0.55',
    async arrange(page) {
      await press(page, 'm', 'd', 'Enter', 'Shift+U')
      await page.getByRole('button', { name: 'Beside the model' }).click()
      await page.locator('[aria-label="UV view"][aria-busy=false]').waitFor()
    },
  },
  compare: {
    flags: '--engine threejs --eye 48,4,6 --target 1.36,1.45,-0.55 --fov 2.8',
    async arrange(page) {
      await press(page, 'm', 'd', 'c')
      await page.getByRole('tab', { name: 'Depth' }).click()
    },
  },
  trace: {
    async arrange(page) {
      await page.getByRole('tab', { name: 'Pipeline' }).click()
      await page.getByRole('checkbox', { name: 'Snap to a vertex' }).check()
      await press(page, 'm', 'd', 'a')
      await page.locator('main[aria-busy=false]').waitFor()
      await page.mouse.click(755, 520)
      await page.getByText(/^Vertex/).waitFor()
      await page.locator('td.lit').first().waitFor({ state: 'detached' })
    },
  },
  observer: {
    flags: '--eye 2.9,2.6,5.4 --target 0,1.3,0 --near 3.6 --far 8',
    async arrange(page) {
      await page.getByRole('tab', { name: 'Pipeline' }).click()
      await page.getByRole('radio', { name: 'Matrices' }).check()
      await press(page, 'o', 'Enter')
      await page.locator('tr.measured td[data-value]').waitFor()
      await page.locator('td.lit').first().waitFor({ state: 'detached' })
    },
  },
  'heat-map': {
    flags: '--engine mobile16 --eye 2.9,1.5,2.6 --target 0,1.2,0 --fov 70',
    async arrange(page) {
      await press(page, 'm', 'Shift+4')
      await page.getByRole('tab', { name: 'Depth' }).click()
      await page.mouse.move(560, 470)
      await page.locator('tr.measured td[data-value]').waitFor()
    },
  },
}

await runScript(async () => {
  await ensureBuild()
  const { launchApp, modelShown, settle } = await import('./drive.mjs')
  const runtime = await prepareElectron({ visible: false })
  const requestedNames = process.argv.slice(2)
  for (const [name, { flags = '', arrange }] of Object.entries(PICTURES)) {
    if (requestedNames.length > 0 && !requestedNames.includes(name)) continue
    const dataFolder = mkdtempSync(join(tmpdir(), 'clipspace-screenshot-'))
    const { app, page, ended } = await launchApp(
      runtime,
      dataFolder,
      `--sample --size 1440x860 ${flags}`.trim().split(' '),
    )
    try {
      await modelShown(page, 'kiosk.glb')
      if (name !== 'window') await press(page, 't')
      await page.getByRole('button', { name: /fault/ }).waitFor()
      await settle(page)
      await arrange(page)
      await settle(page)
      await page.locator('canvas[data-picture=finished]').waitFor({ timeout: 120_000 })
      await page.screenshot({ path: join(root, 'docs', 'images', `${name}.jpg`), quality: 88, animations: 'disabled' })
      note(`wrote ${name}.jpg`)
    } finally {
      await app.close()
      await ended
      rmSync(dataFolder, { recursive: true, force: true })
    }
  }
  runtime.stop()
  return 0
})
