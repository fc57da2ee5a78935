// Measures the processor time that a frame costs the UI thread, which no graphics card can make cheaper.
import { root } from '../../scripts/setup/shell.mjs'
import { orbit } from './in-page.mjs'
import { formatMeasurement, medians, PEER, ratio, withWindow } from './measure.mjs'
import { open, waitForAnalyses } from './window.mjs'

const FRAMES = 60

/** The UI thread's milliseconds for a frame while orbiting, and while the clip plays. */
async function measureFrameCosts(page) {
  const session = await page.context().newCDPSession(page)
  await session.send('Performance.enable')
  const threadTimeMs = async () => {
    const { metrics } = await session.send('Performance.getMetrics')
    return 1000 * metrics.find(({ name }) => name === 'ThreadTime').value
  }
  /** Runs an action in the page twice, and measures the second run. The first one warms up the JIT compiler. */
  async function msPerFrame(action) {
    await page.evaluate(action, FRAMES)
    const before = await threadTimeMs()
    await page.evaluate(action, FRAMES)
    return ((await threadTimeMs()) - before) / FRAMES
  }
  await page.evaluate(() => {
    window.readsBack = false
  })
  const orbiting = await msPerFrame(orbit)
  await page.keyboard.press('Space')
  const playing = await msPerFrame(async (count) => {
    for (let frame = 0; frame < count; frame++) await window.nextFrame()
  })
  return { orbiting, playing }
}

/** Returns a table row for Clipspace and one for three.js. The file must have an animation clip. */
export async function frameCpu(file) {
  const rows = {}
  for (const [name, folder] of Object.entries({ Clipspace: root, 'three.js': PEER })) {
    const { orbiting, playing } = await medians(() =>
      withWindow(folder, async (page) => {
        await open(page, file)
        if (folder === root) await waitForAnalyses(page)
        return measureFrameCosts(page)
      }),
    )
    rows[name] = {
      'orbiting ms': formatMeasurement(orbiting),
      'playing ms': formatMeasurement(playing),
      ratio: ratio(playing, orbiting),
    }
  }
  return rows
}
