// The benchmarks of the real window, against three.js in the same Electron. Each returns the rows of a table.
import { basename } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { root } from '../../scripts/setup/shell.mjs'
import { countGlObjects, instrument, interrupt, orbit, pick, watchLongTasks, whenPainted } from './in-page.mjs'
import {
  environment,
  formatMeasurement,
  median,
  medians,
  memoryOf,
  peakMemory,
  PEER,
  ratio,
  RUNS,
  withTimedStart,
  withWindow,
} from './measure.mjs'
import { WORKLOADS } from './workloads.mjs'

/** Both windows get this long to finish starting, as they would before a user's first drop. */
const START_MS = 1500

/** A frame of this many triangles shows the whole model: no proxy has as many, and every heavy workload draws more. */
const MIN_WHOLE_TRIANGLES = 400_000

/** What a frame must have to count as showing the whole of a workload. */
function wholeFrameNeeds(file) {
  const workload = Object.values(WORKLOADS).find(({ name }) => name === basename(file))
  const { minTriangles = MIN_WHOLE_TRIANGLES, textureCount = 0 } = workload
  return { minTriangles, textureCount }
}

/** Waits for a window to start, and closes Clipspace's outline so that the viewport has the size that is compared. */
async function prepare(page) {
  await page.locator('canvas').waitFor()
  if (await page.getByRole('complementary', { name: 'Outline' }).count()) await page.keyboard.press('t')
  await page.waitForTimeout(START_MS)
}

/** Waits until Clipspace's checks and its search for flicker are done. */
export const waitForAnalyses = async (page) => {
  await page.getByRole('button', { name: /^(No faults|Check it|\d+ faults?)$/ }).waitFor()
  await page.getByText('Looking for flicker').waitFor({ state: 'detached' })
}

/**
 * Drops a file on the window. Returns the milliseconds from the drop to the first picture, to the last upload and to
 * the whole model, or three nulls if the file fails to open.
 */
export async function open(page, file) {
  await prepare(page)
  await page.evaluate(instrument)
  await page.evaluate((needs) => {
    window.opened = Promise.all([window.nextFrame(), window.wholeFrame(needs)])
  }, wholeFrameNeeds(file))
  // A page that dies of the file makes these calls fail, which counts as failing to open it.
  await dropFiles(page, [file]).catch(() => {})
  const [first, whole, droppedAt] = await page
    .evaluate(async () => [...(await window.opened), window.droppedAt])
    .catch(() => [])
  if (whole && whole.size !== '1280×720') throw new Error(`The picture is ${whole.size}.`)
  return whole ? [first.end, whole.lastUpload, whole.end].map((time) => time - droppedAt) : [null, null, null]
}

/** Measures how long each file takes to open. */
export async function measureOpening(files) {
  const rows = {}
  for (const [name, file] of Object.entries(files)) {
    const openIn = (folder) => withWindow(folder, (page) => open(page, file))
    const times = await medians(async () => [...(await openIn(root)), ...(await openIn(PEER))])
    const [first, uploaded, whole, , theirUpload, theirs] = Object.values(times)
    rows[name] = {
      'first ms': formatMeasurement(first),
      'whole ms': formatMeasurement(whole),
      'three.js ms': formatMeasurement(theirs),
      'first ratio': ratio(first, theirs),
      'whole ratio': ratio(whole, theirs),
      'last upload ms': formatMeasurement(uploaded),
      "three.js's": formatMeasurement(theirUpload),
    }
  }
  return rows
}

/** Measures a frame while orbiting and at rest. For the largest models it also times a drag that interrupts a frame. */
export async function frames(files) {
  const rows = {}
  for (const [name, file] of Object.entries(files).filter(([name]) => /GLB|parts/.test(name))) {
    const ours = await withWindow(root, async (page) => {
      await open(page, file)
      await waitForAnalyses(page)
      const orbitTimes = []
      const restTimes = []
      const dragTimes = []
      for (let run = 0; run < RUNS; run++) {
        orbitTimes.push(...(await page.evaluate(orbit, 16)))
        if (name.startsWith('10M')) dragTimes.push(await page.evaluate(interrupt))
        const { start, end } = await page.evaluate((needs) => window.wholeFrame(needs), wholeFrameNeeds(file))
        restTimes.push(end - start)
      }
      return {
        orbit: median(orbitTimes),
        rest: median(restTimes),
        drag: dragTimes.length > 0 && Math.max(...dragTimes),
      }
    })
    const theirs = await withWindow(PEER, async (page) => {
      await open(page, file)
      return median(await page.evaluate(orbit, 2 * RUNS + 1))
    })
    rows[name] = {
      'orbiting ms': formatMeasurement(ours.orbit),
      'at rest ms': formatMeasurement(ours.rest),
      'three.js ms': formatMeasurement(theirs),
      'orbiting ratio': ratio(ours.orbit, theirs),
      'at rest ratio': ratio(ours.rest, theirs),
      ...(ours.drag && {
        'slowest drag ms': formatMeasurement(ours.drag),
        'drag to orbit': ratio(ours.drag, ours.orbit),
      }),
    }
  }
  return rows
}

/**
 * Measures the seconds from the first whole picture to the finished one, with its shadows and occlusion. It measures
 * again after an orbit, when only the shading that depends on the view has to be redone.
 */
export async function measureRefining(files) {
  const rows = {}
  for (const [name, file] of Object.entries(files)) {
    const { first, again } = await medians(() =>
      withWindow(root, async (page) => {
        async function secondsUntilFinished() {
          const start = performance.now()
          await page.locator('canvas[data-picture=finished]').waitFor()
          return (performance.now() - start) / 1000
        }
        await prepare(page)
        await dropFiles(page, [file])
        await modelShown(page, basename(file))
        const first = await secondsUntilFinished()
        await page.getByRole('application', { name: 'Viewport' }).press('ArrowLeft')
        await page.locator('canvas:not([data-picture=finished])').waitFor()
        return { first, again: await secondsUntilFinished() }
      }),
    )
    rows[name] = { 'after opening s': formatMeasurement(first), 'after an orbit s': formatMeasurement(again) }
  }
  return rows
}

/**
 * Measures the UI thread's longest task from the drop until the analyses are done, and then the time of a pick. Frames
 * are not read back here, since that would itself block the page.
 */
export async function responsiveness(files) {
  const rows = {}
  for (const [name, file] of Object.entries(files)) {
    async function load(page) {
      await dropFiles(page, [file])
      await modelShown(page, basename(file))
      await waitForAnalyses(page)
    }
    rows[name] = await withWindow(root, async (page) => {
      await prepare(page)
      await page.evaluate(watchLongTasks)
      await load(page)
      const longest = await page.evaluate(() => window.longestTask)
      // These pixels lie on the torus. A pick that misses its model would never be answered.
      const pixels = Array.from({ length: 21 }, (_, i) => [600 + 4 * i, 150 + i])
      const pickTimes = basename(file).startsWith('torus') ? await page.evaluate(pick, pixels) : null
      return {
        'longest task ms': longest ? formatMeasurement(longest) : '< 50',
        'pick ms': pickTimes ? formatMeasurement(median(pickTimes)) : '–',
      }
    })
    if (name.startsWith('10M')) {
      const peakMb = await withWindow(root, async (page, app) => {
        await prepare(page)
        return peakMemory(app.process().pid, load(page))
      })
      rows[name]['peak MB'] = formatMeasurement(peakMb)
    }
  }
  return rows
}

/** Looks for leaks: opens the files in turn, 50 times in all, and counts memory and GL objects after every tenth. */
export async function repetition(files) {
  return withWindow(root, async (page, app) => {
    await prepare(page)
    await page.evaluate(countGlObjects)
    const session = await page.context().newCDPSession(page)
    const rows = {}
    for (let load = 1; load <= 50; load++) {
      const file = files[load % files.length]
      await dropFiles(page, [file])
      await modelShown(page, basename(file))
      if (load % 10 > 0) continue
      await waitForAnalyses(page)
      await session.send('HeapProfiler.collectGarbage')
      await page.waitForTimeout(START_MS)
      rows[`after ${load} loads`] = {
        MB: formatMeasurement(memoryOf(app.process().pid)),
        'GL objects': await page.evaluate(() => window.glObjects.size),
      }
    }
    return rows
  })
}

/** Measures the milliseconds from starting the process until the window has painted, when Clipspace can take a drop. */
export async function launch() {
  // Each app keeps its data folder between starts, and so its caches, as it would from day to day.
  function createLaunchTimer(folder, args, text) {
    const env = environment()
    return async () => {
      const start = Date.now()
      return (await withTimedStart(folder, (page) => page.evaluate(whenPainted, text), args, env)) - start
    }
  }
  const ours = createLaunchTimer(root, ['--size', '1600x788'], 'Drop a model')
  const empty = createLaunchTimer(PEER, ['--empty'], 'Empty')
  const times = await medians(async () => ({ ours: await ours(), empty: await empty() }), 2 * RUNS + 3)
  return {
    launch: { 'Clipspace ms': times.ours, 'empty window ms': times.empty, ratio: ratio(times.ours, times.empty) },
  }
}
