// What the benchmarks share: one virtual display, medians, and the memory of a tree of processes.
import { spawn, spawnSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { _electron } from '@playwright/test'
import { launchApp } from '../../scripts/drive.mjs'
import { finished, prepareElectron } from '../../scripts/setup/electron.mjs'
import { root, runsAsRoot } from '../../scripts/setup/shell.mjs'

/** How many times each measurement is repeated. */
export const RUNS = Number(process.env.CLIPSPACE_BENCH_RUNS ?? 3)
/** The folder of the Electron app that Clipspace is compared with. */
export const PEER = join(root, 'tests', 'bench', 'peer')

const scratch = mkdtempSync(join(tmpdir(), 'clipspace-bench-run-'))
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }))
/** Makes an empty folder, which is removed when the benchmark ends. */
export const newFolder = () => mkdtempSync(join(scratch, 'data-'))

// Everything draws with Mesa's llvmpipe, also where there is a screen.
delete process.env.DISPLAY
delete process.env.WAYLAND_DISPLAY
export const runtime = await prepareElectron({ visible: false })
/** The environment variables for one run, with a data folder of its own. */
export const environment = () => ({ ...runtime.env, CLIPSPACE_ANGLE: 'gl', CLIPSPACE_DATA_DIR: newFolder() })

/** The median, or null if any of the values is null, which stands for a failed run. */
export const median = (values) => (values.includes(null) ? null : values.toSorted((a, b) => a - b)[values.length >> 1])

/**
 * Calls `run` several times, and returns the median of each field of its results. Programs that are compared should be
 * fields of one run, so that a slow minute on the machine affects both.
 */
export async function medians(run, runs = RUNS) {
  const results = []
  while (results.length < runs) results.push(await run())
  return Object.fromEntries(Object.keys(results[0]).map((key) => [key, median(results.map((result) => result[key]))]))
}

/**
 * Starts the Electron app in `folder`, calls `action` with its page, and closes it. Clipspace's window is given the
 * size at which its viewport is 1280×720 once the outline is closed.
 */
export async function withWindow(folder, action) {
  const args = folder === root ? ['--size', '1600x788'] : []
  const { app, page } = await launchApp({ ...runtime, env: environment() }, newFolder(), args, folder)
  try {
    page.setDefaultTimeout(300_000)
    return await action(page, app)
  } finally {
    await app.close()
  }
}

/**
 * Like `withWindow`, but the app's start is not held back for Playwright, which would hide some of the time it takes.
 */
export async function withTimedStart(folder, action, args, env) {
  const app = await _electron.launch({
    executablePath: runtime.executable,
    args: [folder, ...runtime.flags, ...args],
    env,
    chromiumSandbox: !runsAsRoot,
  })
  try {
    return await action(await app.firstWindow())
  } finally {
    await app.close()
  }
}

/** A file's text, or an empty string if it cannot be read, as when its process has just ended. */
const readOrEmpty = (path) => {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return ''
  }
}

const parentIdOf = (id) => Number(/\) \S (\d+)/.exec(readOrEmpty(`/proc/${id}/stat`))?.[1])
const kilobytesOf = (id) => Number(/^Pss:\s+(\d+)/m.exec(readOrEmpty(`/proc/${id}/smaps_rollup`))?.[1] ?? 0)

/** The memory of a process and all its descendants, as their proportional set size in MB. */
export function memoryOf(rootId) {
  const processes = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((id) => ({ id: Number(id), parentId: parentIdOf(id) }))
  // A loop over a set also visits what is added during the loop, so this reaches every generation.
  const family = new Set([rootId])
  for (const member of family) {
    for (const { id, parentId } of processes) if (parentId === member) family.add(id)
  }
  return [...family].reduce((sum, id) => sum + kilobytesOf(id), 0) / 1024
}

/**
 * The peak of `memoryOf(id)`, in MB, until the promise `work` settles. Sampling slows the processes that it watches, so
 * it is never done in a timed run.
 */
export async function peakMemory(id, work) {
  let peak = 0
  const timer = setInterval(() => {
    peak = Math.max(peak, memoryOf(id))
  }, 100)
  await work.finally(() => clearInterval(timer))
  return peak
}

/** Runs a command to its end. Returns its milliseconds, or its peak MB if `quantity` is 'memory'. */
export async function wholeProcess([command, ...args], quantity = 'time') {
  const start = performance.now()
  const child = spawn(command, args, { env: environment(), stdio: 'ignore' })
  const ended = finished(child).then((status) => {
    if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed.`)
  })
  if (quantity === 'memory') return peakMemory(child.pid, ended)
  await ended
  return performance.now() - start
}

/** A measurement as a table shows it: to three digits, or "fails" if there is none. */
export const formatMeasurement = (value) => (typeof value === 'number' ? Number(value.toPrecision(3)) : 'fails')
export const ratio = (ours, theirs) => (ours && theirs ? Number((ours / theirs).toFixed(2)) : '–')

/** A module that makes Node print its peak memory, in kilobytes, to the standard error as it exits. */
const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))'

/** Runs one of Clipspace's commands on a file, and returns the process's time and peak memory, and its JSON output. */
export function measureCommand(command, path, flags = '') {
  const script = join(root, 'scripts', 'clipspace.mjs')
  const start = performance.now()
  const args = ['--import', REPORT_MEMORY, script, command, path, ...flags.split(' ').filter(Boolean), '--json']
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 1 << 26 })
  const seconds = Number(((performance.now() - start) / 1000).toFixed(2))
  return [{ seconds, 'peak MB': Math.round(Number(stderr) / 1024) }, JSON.parse(stdout)]
}
