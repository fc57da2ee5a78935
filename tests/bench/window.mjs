// The real window against three.js in the same Electron.
import { basename } from 'node:path'
import { dropFiles, modelShown } from '../../scripts/drive.mjs'
import { root } from '../../scripts/setup/shell.mjs'
import { countGlObjects, instrument, interrupt, orbit, pick, watchLongTasks, whenPainted } from './in-page.mjs'
import {
  environment,
  median,
  medians,
  memoryOf,
  peakMemory,
  PEER,
  ratio,
  rounded,
  RUNS,
  withTimedStart,
  withWindow,
} from './measure.mjs'
import { WORKLOADS } from './workloads.mjs'

/** Both windows get this long to finish starting, as they would before a user's first drop. */
const START_MS = 1500

/** No stand-in has this many triangles, and every heavy workload has more that face the camera. */
const WHOLE = 400_000

function wholeOf(file) {
  const { least = WHOLE, maps = 0 } = Object.values(WORKLOADS).find(({ name }) => name === basename(file))
  return { least, maps }
}

async function prepare(page) {
  await page.locator('canvas').waitFor()
  if (await page.getByRole('complementary', { name: 'Outline' }).count()) await page.keyboard.press('t')
  await page.waitForTimeout(START_MS)
}

export const analysed = async (page) => {
  await page.getByRole('button', { name: /^(No faults|Check it|\d+ faults?)$/ }).waitFor()
  await page.getByText('Looking for flicker').waitFor({ state: 'detached' })
}

/** Milliseconds from the drop to the first picture, the last upload and the whole model. Null if it fails to open. */
export async function open(page, file) {
  await prepare(page)
  await page.evaluate(instrument)
  await page.evaluate(
    (whole) => void (window.opened = Promise.all([window.nextFrame(), window.wholeFrame(whole)])),
    wholeOf(file),
  )
  await dropFiles(page, [file]).catch(() => {})
  const [first, whole, droppedAt] = await page
    .evaluate(async () => [...(await window.opened), window.droppedAt])
    .catch(() => [])
  if (whole && whole.size !== '1280×720') throw new Error(`The picture is ${whole.size}.`)
  return whole ? [first.end, whole.lastUpload, whole.end].map((time) => time - droppedAt) : [null, null, null]
}

export async function opening(files) {
  const rows = {}
  for (const [name, file] of Object.entries(files)) {
    const once = (folder) => withWindow(folder, (page) => open(page, file))
    const times = await medians(async () => [...(await once(root)), ...(await once(PEER))])
    const [first, uploaded, whole, , theirUpload, theirs] = Object.values(times)
    rows[name] = {
      'first ms': rounded(first),
      'whole ms': rounded(whole),
      'three.js ms': rounded(theirs),
      'first ratio': ratio(first, theirs),
      'whole ratio': ratio(whole, theirs),
      'last upload ms': rounded(uploaded),
      "three.js's": rounded(theirUpload),
    }
  }
  return rows
}

export async function frames(files) {
  const rows = {}
  for (const [name, file] of Object.entries(files).filter(([name]) => /GLB|parts/.test(name))) {
    const ours = await withWindow(root, async (page) => {
      await open(page, file)
      await analysed(page)
      const orbits = []
      const rests = []
      const drags = []
      for (let run = 0; run < RUNS; run++) {
        orbits.push(...(await page.evaluate(orbit, 16)))
        if (name.startsWith('10M')) drags.push(await page.evaluate(interrupt))
        const { start, end } = await page.evaluate((whole) => window.wholeFrame(whole), wholeOf(file))
        rests.push(end - start)
      }
      return { orbit: median(orbits), rest: median(rests), drag: drags.length > 0 && Math.max(...drags) }
    })
    const theirs = await withWindow(
      PEER,
      async (page) => (await open(page, file), median(await page.evaluate(orbit, 2 * RUNS + 1))),
    )
    rows[name] = {
      'orbiting ms': rounded(ours.orbit),
      'at rest ms': rounded(ours.rest),
      'three.js ms': rounded(theirs),
      'orbiting ratio': ratio(ours.orbit, theirs),
      'at rest ratio': ratio(ours.rest, theirs),
      ...(ours.drag && { 'slowest drag ms': rounded(ours.drag), 'drag to orbit': ratio(ours.drag, ours.orbit) }),
    }
  }
  return rows
}

/** From the first whole picture to the finished one, and again after an orbit, when only the view's own shade is new. */
export async function finishing(files) {
  const rows = {}
  for (const [name, file] of Object.entries(files)) {
    const { first, again } = await medians(() =>
      withWindow(root, async (page) => {
        async function seconds() {
          const start = performance.now()
          await page.locator('canvas[data-picture=finished]').waitFor()
          return (performance.now() - start) / 1000
        }
        await prepare(page)
        await dropFiles(page, [file])
        await modelShown(page, basename(file))
        const first = await seconds()
        await page.getByRole('application', { name: 'Viewport' }).press('ArrowLeft')
        await page.locator('canvas:not([data-picture=finished])').waitFor()
        return { first, again: await seconds() }
      }),
    )
    rows[name] = { 'after opening s': rounded(first), 'after an orbit s': rounded(again) }
  }
  return rows
}

/** From the drop until the analyses are done. Nothing is read back here, since that would itself block the page. */
export async function responsiveness(files) {
  const rows = {}
  for (const [name, file] of Object.entries(files)) {
    const load = (page) =>
      dropFiles(page, [file])
        .then(() => modelShown(page, basename(file)))
        .then(() => analysed(page))
    rows[name] = await withWindow(root, async (page) => {
      await prepare(page)
      await page.evaluate(watchLongTasks)
      await load(page)
      const longest = await page.evaluate(() => window.longestTask)
      // These pixels lie on the torus. A pick that misses its model would never be answered.
      const places = Array.from({ length: 21 }, (_, i) => [600 + 4 * i, 150 + i])
      const picks = basename(file).startsWith('torus') ? await page.evaluate(pick, places) : null
      return { 'longest task ms': longest ? rounded(longest) : '< 50', 'pick ms': picks ? rounded(median(picks)) : '–' }
    })
    if (name.startsWith('10M'))
      rows[name]['peak MB'] = rounded(
        await withWindow(root, (page, app) => prepare(page).then(() => peakMemory(app.process().pid, load(page)))),
      )
  }
  return rows
}

/** Opens two models in turn, 50 times in all. */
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
      await analysed(page)
      await session.send('HeapProfiler.collectGarbage')
      await page.waitForTimeout(START_MS)
      rows[`after ${load} loads`] = {
        MB: rounded(memoryOf(app.process().pid)),
        'GL objects': await page.evaluate(() => window.glObjects.size),
      }
    }
    return rows
  })
}

/** Milliseconds from starting the process until the window has painted its content. Ours then takes a drop. */
export async function launch() {
  // Each keeps its data folder, and so its caches, as it would from day to day.
  function starter(folder, args, text) {
    const env = environment()
    return async () => {
      const start = Date.now()
      return (await withTimedStart(folder, (page) => page.evaluate(whenPainted, text), args, env)) - start
    }
  }
  const ours = starter(root, ['--size', '1600x788'], 'Drop a model')
  const empty = starter(PEER, ['--empty'], 'Empty')
  const times = await medians(async () => ({ ours: await ours(), empty: await empty() }), 2 * RUNS + 3)
  return {
    launch: { 'Clipspace ms': times.ours, 'empty window ms': times.empty, ratio: ratio(times.ours, times.empty) },
  }
}
