// Runs the `clipspace` command as a user does, in a process of its own.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { ROOT, scratchFolder } from './files'

const MAX_OUTPUT_BYTES = 1 << 26

/** Flattens a command's arguments. A string is split at its spaces, and a list, as for paths, is taken as it is. */
export function splitArguments(args) {
  return args.flatMap((arg) => (Array.isArray(arg) ? arg : arg.split(' ').filter(Boolean)))
}

/** Parses each line that a command printed, if it was given `--json`. */
export function parseResults(argumentList, stdout) {
  const lines = argumentList.includes('--json') ? stdout.split('\n').filter(Boolean) : []
  return lines.map((line) => JSON.parse(line))
}

/** Runs the command to its end, with a new data folder unless `env` names one. See `splitArguments` for `args`. */
export function clipspace(args, env = {}) {
  const list = splitArguments(args)
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(ROOT, 'scripts', 'clipspace.mjs'), ...list], {
    encoding: 'utf8',
    maxBuffer: MAX_OUTPUT_BYTES,
    env: { ...process.env, CLIPSPACE_DATA_DIR: scratchFolder(), ...env },
  })
  return { status, stdout, stderr, results: parseResults(list, stdout) }
}
