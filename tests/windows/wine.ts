// Runs Windows programs under Wine, for the tests in this folder.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, openSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { WINE } from '../../scripts/setup/wine.mjs'
import { ROOT, scratchFolder, writeFiles } from '../support/files'

/** The Windows path of a local one. Wine shows the whole file system as drive Z. */
export const toWindowsPath = (path) => `Z:${path.replaceAll('/', '\\')}`

/**
 * Starts a program, and returns its process and a promise of its status and output. Node under Wine cannot use pipes
 * for its standard streams, so they are files.
 */
export function startWine(args, { cwd = ROOT, env = {} } = {}) {
  const folder = scratchFolder()
  const paths = ['in', 'out', 'err'].map((name) => join(folder, name))
  const stdio = paths.map((path) => openSync(path, 'w+'))
  const child = spawn('wine', args, {
    cwd,
    stdio,
    env: { ...WINE.env, CLIPSPACE_DATA_DIR: toWindowsPath(folder), ...env },
  })
  stdio.forEach((handle) => closeSync(handle))
  const ended = once(child, 'exit').then(([status]) => {
    const [, stdout, stderr] = paths.map((path) => readFileSync(path, 'utf8'))
    const lines = stdout.split(/\r?\n/).filter(Boolean)
    return {
      status,
      stdout,
      stderr,
      lines,
      results: args.includes('--json') ? lines.map((line) => JSON.parse(line)) : [],
    }
  })
  return { child, ended }
}

/** Runs a program to its end. */
export const wine = (args, options = {}) => startWine(args, options).ended

/** Runs the built command line, without the launcher that would build it again for Windows. */
export function clipspace(args, options = {}) {
  const cli = JSON.stringify(toWindowsPath(join(ROOT, 'out', 'main', 'cli.cjs')))
  const script = writeFiles({
    'run.cjs': `require(${cli}).runCli(process.argv.slice(2)).then((status) => (process.exitCode = status))`,
  })
  return wine([WINE.node, toWindowsPath(script), ...args], options)
}
