// What a frame costs the UI thread, which no graphics card can make cheaper.
import { root } from '../../scripts/setup/shell.mjs'
import { orbit } from './in-page.mjs'
import { medians, PEER, ratio, rounded, withWindow } from './measure.mjs'
import { analysed, open } from './window.mjs'

const FRAMES = 60

async function costs(page) {
  const session = await page.context().newCDPSession(page)
  await session.send('Performance.enable')
  const spent = async () => {
    const { metrics } = await session.send('Performance.getMetrics')
    return 1000 * metrics.find(({ name }) => name === 'ThreadTime').value
  }
  /** The first round is for the compiler. */
  async function each(action) {
    await page.evaluate(action, FRAMES)
    const before = await spent()
    await page.evaluate(action, FRAMES)
    return ((await spent()) - before) / FRAMES
  }
  await page.evaluate(() => (window.readsBack = false))
  const orbiting = await each(orbit)
  await page.keyboard.press('Space')
  const playing = await each(async (count) => {
    while (count-- > 0) await window.nextFrame()
  })
  return { orbiting, playing }
}

export async function frameCpu(file) {
  const rows = {}
  for (const [name, folder] of Object.entries({ Clipspace: root, 'three.js': PEER })) {
    const { orbiting, playing } = await medians(() =>
      withWindow(folder, async (page) => {
        await open(page, file)
        if (folder === root) await analysed(page)
        return costs(page)
      }),
    )
    rows[name] = { 'orbiting ms': rounded(orbiting), 'playing ms': rounded(playing), ratio: ratio(playing, orbiting) }
  }
  return rows
}
