// Runs the checks, or those named: `npm test -- lint unit`.
import { spawn } from 'node:child_process'
import { finished } from './setup/electron.mjs'
import { ensureBuild } from './setup/project.mjs'
import { note, root, runScript, SetupError, tool } from './setup/shell.mjs'

/** @type {Record<string, string[][]>} */
const CHECKS = {
  lint: [['eslint/bin/eslint.js', '--max-warnings=0', '.']],
  format: [['prettier/bin/prettier.cjs', '--check', '.']],
  types: ['.', 'main', 'preload', 'renderer', 'scripts'].map((project) => ['vue-tsc/bin/vue-tsc.js', '-p', project]),
  unit: [['vitest/vitest.mjs', 'run']],
  e2e: [['@playwright/test/cli.js', 'test']],
  install: [['@playwright/test/cli.js', 'test', '--config', 'tests/install']],
  windows: [['vitest/vitest.mjs', 'run', '--config', 'tests/windows/vitest.config.ts']],
  chromium: [['@playwright/test/cli.js', 'test', '--config', 'tests/chromium']],
}
/** These download much, so they run only when named. */
const ON_REQUEST = ['install', 'windows', 'chromium']
/** Each of these uses one core, so the two queues run side by side. The rest follow alone: software rendering wants every core. */
const SIDE_BY_SIDE = [['lint', 'format', 'types'], ['unit']]

await runScript(async () => {
  const names =
    process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS).filter((name) => !ON_REQUEST.includes(name))
  const unknown = names.find((name) => !(name in CHECKS))
  if (unknown) throw new SetupError(`There is no check "${unknown}". Choose from ${Object.keys(CHECKS).join(', ')}.`)
  await ensureBuild()

  const failed = new Set()
  let isStopped = false
  /** @param {string[]} queue */
  async function runInTurn(queue) {
    for (const name of queue) {
      if (!isStopped) note(`checking: ${name}`)
      for (const [script, ...args] of CHECKS[name]) {
        if (isStopped) return
        const child = spawn(process.execPath, [tool(script), ...args], { cwd: root, stdio: 'inherit' })
        if ((await finished(child)) !== 0) failed.add(name)
        isStopped ||= child.killed
      }
    }
  }
  await Promise.all(SIDE_BY_SIDE.map((queue) => runInTurn(names.filter((name) => queue.includes(name)))))
  await runInTurn(names.filter((name) => !SIDE_BY_SIDE.flat().includes(name)))
  if (isStopped) return 2
  note(failed.size > 0 ? `failed: ${[...failed].join(', ')}` : `passed: ${names.join(', ')}`)
  return failed.size > 0 ? 1 : 0
})
