// What the benchmarks share: one virtual display, medians, and the memory of a tree of processes.
import { spawn, spawnSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { _electron } from '@playwright/test'
import { launchApp } from '../../scripts/drive.mjs'
import { finished, prepareElectron } from '../../scripts/setup/electron.mjs'
import { root, runsAsRoot } from '../../scripts/setup/shell.mjs'

export const RUNS = Number(process.env.CLIPSPACE_BENCH_RUNS ?? 3)
export const PEER = join(root, 'tests', 'bench', 'peer')

const scratch = mkdtempSync(join(tmpdir(), 'clipspace-bench-run-'))
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }))
export const newFolder = () => mkdtempSync(join(scratch, 'data-'))

// Everything draws with Mesa's llvmpipe, also where there is a screen.
delete process.env.DISPLAY
delete process.env.WAYLAND_DISPLAY
export const runtime = await prepareElectron({ visible: false })
export const environment = () => ({ ...runtime.env, CLIPSPACE_ANGLE: 'gl', CLIPSPACE_DATA_DIR: newFolder() })

/** Null if any value is. */
export const median = (values) => (values.includes(null) ? null : values.toSorted((a, b) => a - b)[values.length >> 1])

/** The median of each field over several runs. Rivals are fields of one run, so that a slow minute hits both. */
export async function medians(run, runs = RUNS) {
  const results = []
  while (results.length < runs) results.push(await run())
  return Object.fromEntries(Object.keys(results[0]).map((key) => [key, median(results.map((each) => each[key]))]))
}

/** The viewport is 1280×720 in a window of this size, without the outline. */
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

/** A start that is not held back for Playwright, which would hide some of its time. */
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

const read = (path) => {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return ''
  }
}

/** Proportional set size, in MB, of a process and all below it. */
export function memoryOf(rootId) {
  const parents = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map((id) => [Number(id), Number(/\) \S (\d+)/.exec(read(`/proc/${id}/stat`))?.[1])])
  const family = new Set([rootId])
  for (const id of family) for (const [child, parent] of parents) if (parent === id) family.add(child)
  return (
    [...family].reduce(
      (sum, id) => sum + Number(/^Pss:\s+(\d+)/m.exec(read(`/proc/${id}/smaps_rollup`))?.[1] ?? 0),
      0,
    ) / 1024
  )
}

/** Sampling slows what it watches, so it is never done in a timed run. */
export async function peakMemory(id, work) {
  let peak = 0
  const timer = setInterval(() => (peak = Math.max(peak, memoryOf(id))), 100)
  await work.finally(() => clearInterval(timer))
  return peak
}

/** Runs a command to its end, and gives its milliseconds, or its peak memory. */
export async function wholeProcess([command, ...args], what = 'time') {
  const start = performance.now()
  const child = spawn(command, args, { env: environment(), stdio: 'ignore' })
  const ended = finished(child).then(
    (status) => status === 0 || Promise.reject(new Error(`${command} ${args.join(' ')} failed.`)),
  )
  return what === 'memory' ? peakMemory(child.pid, ended) : ended.then(() => performance.now() - start)
}

export const rounded = (value) => (typeof value === 'number' ? Number(value.toPrecision(3)) : 'fails')
export const ratio = (ours, theirs) => (ours && theirs ? Number((ours / theirs).toFixed(2)) : '–')

const REPORT_MEMORY = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))'

/** The cost of a whole process, and its result. */
export function measureCommand(command, path, flags = '') {
  const script = join(root, 'scripts', 'clipspace.mjs')
  const start = performance.now()
  const args = ['--import', REPORT_MEMORY, script, command, path, ...flags.split(' ').filter(Boolean), '--json']
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 1 << 26 })
  const seconds = Number(((performance.now() - start) / 1000).toFixed(2))
  return [{ seconds, 'peak MB': Math.round(Number(stderr) / 1024) }, JSON.parse(stdout)]
}
