// Runs the checks, or those named: `npm test -- lint unit`.
import { spawn } from 'node:child_process'
import { finished } from './setup/electron.mjs'
import { ensureBuild } from './setup/project.mjs'
import { note, root, runScript, SetupError, tool } from './setup/shell.mjs'

/** These tools make much short-lived garbage, and take less time when V8 collects it less often. */
const LARGE_YOUNG_HEAP = '--max-semi-space-size=128'
const PLAYWRIGHT = tool('@playwright/test/cli.js')
const VITEST = tool('vitest/vitest.mjs')
/** ESLint and the type checker skip the files whose content, and whose configuration, are as in their last run. */
const ESLINT_CACHE = ['--cache', '--cache-strategy=content', `--cache-location=${tool('.cache/eslint')}`]
const TYPES_CACHE = ['--incremental', '--tsBuildInfoFile', tool('.cache/renderer.tsbuildinfo')]

/** The commands of each check, as arguments of Node. @type {Record<string, string[][]>} */
const CHECKS = {
  lint: [[LARGE_YOUNG_HEAP, tool('eslint/bin/eslint.js'), ...ESLINT_CACHE, '--max-warnings=0', '.']],
  format: [[tool('oxfmt/bin/oxfmt'), '--check']],
  types: [
    // TypeScript's native compiler is ten times as quick, but cannot read Vue's files.
    ...['.', 'main', 'preload', 'scripts'].map((project) => [tool('typescript-native/bin/tsc'), '-p', project]),
    [LARGE_YOUNG_HEAP, tool('vue-tsc/bin/vue-tsc.js'), '-p', 'renderer', ...TYPES_CACHE],
  ],
  unit: [[VITEST, 'run']],
  e2e: [[PLAYWRIGHT, 'test']],
  install: [[PLAYWRIGHT, 'test', '--config', 'tests/install']],
  windows: [[VITEST, 'run', '--config', 'tests/windows/vitest.config.ts']],
  chromium: [[PLAYWRIGHT, 'test', '--config', 'tests/chromium']],
}

/**
 * The checks that run by default. The queues run side by side, because the end-to-end tests often wait for a frame or
 * a timer, and the others use the cores meanwhile. The remaining checks download much, so they run only when named.
 */
const QUEUES = [['types', 'lint', 'format'], ['unit'], ['e2e']]
const DEFAULT_CHECKS = Object.keys(CHECKS).filter((name) => QUEUES.flat().includes(name))

/** @type {Set<string>} */
const failedChecks = new Set()
let wasInterrupted = false

/**
 * Runs a check's commands. Unless it `isLive`, its output is held back until it ends, so as not to mix with another's.
 * @param {string} name @param {boolean} isLive
 */
async function runCheck(name, isLive) {
  const startMs = performance.now()
  /** @type {Buffer[]} */
  const output = []
  note(`checking: ${name}`)
  for (const args of CHECKS[name]) {
    const child = spawn(process.execPath, args, { cwd: root, stdio: isLive ? 'inherit' : ['ignore', 'pipe', 'pipe'] })
    for (const stream of [child.stdout, child.stderr]) stream?.on('data', (data) => output.push(data))
    if ((await finished(child)) !== 0) failedChecks.add(name)
    wasInterrupted ||= child.killed
    if (wasInterrupted) return
  }
  process.stdout.write(Buffer.concat(output))
  const seconds = Math.round((performance.now() - startMs) / 1000)
  note(`${name} ${failedChecks.has(name) ? 'failed' : 'passed'} after ${seconds} s`)
}

/** @param {string[]} names @param {boolean} isLive */
async function runInTurn(names, isLive) {
  for (const name of names) {
    if (!wasInterrupted) await runCheck(name, isLive)
  }
}

await runScript(async () => {
  const names = process.argv.length > 2 ? process.argv.slice(2) : DEFAULT_CHECKS
  const unknown = names.find((name) => !(name in CHECKS))
  if (unknown) throw new SetupError(`There is no check "${unknown}". Choose from ${Object.keys(CHECKS).join(', ')}.`)
  await ensureBuild()

  const queues = QUEUES.map((queue) => queue.filter((name) => names.includes(name))).filter(({ length }) => length > 0)
  // The last queue is the longest, so that one shows its progress.
  await Promise.all(queues.map((queue) => runInTurn(queue, queue === queues.at(-1))))
  const otherNames = names.filter((name) => !DEFAULT_CHECKS.includes(name))
  await runInTurn(otherNames, true)

  if (wasInterrupted) return 2
  note(failedChecks.size > 0 ? `failed: ${[...failedChecks].join(', ')}` : `passed: ${names.join(', ')}`)
  return failedChecks.size > 0 ? 1 : 0
})
