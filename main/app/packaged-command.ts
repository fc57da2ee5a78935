// Runs the command line inside Electron. An installed package has no Node beside it, so its own executable does that.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { app } from 'electron'
import type { RunElectron } from '../cli/hidden-window'
import { windowCommand } from '../cli/window-command'

const COMMAND_PATTERN = /^(inspect|depth|render|flicker|zfight|probe|report|doctor|help|-h|--help|-V|--version)$/
/** Matches the Chromium switches that the launcher script adds. They are passed on to the hidden window. */
const CHROMIUM_SWITCH_PATTERN = /^--(no-sandbox|ozone-platform=|use-angle=|log-level=)/

const chromiumSwitches = process.argv.slice(1).filter((arg) => CHROMIUM_SWITCH_PATTERN.test(arg))
const args = process.argv.slice(1).filter((arg) => !CHROMIUM_SWITCH_PATTERN.test(arg))

/** Returns whether this is a package that was started with a command, rather than to open its window. */
export function isPackagedCommand(): boolean {
  if (process.defaultApp) return false
  const optionsWithValues = windowCommand().options.filter(({ required }) => required)
  const isOptionValue = (i: number): boolean => optionsWithValues.some(({ long }) => long === args[i - 1])
  // View flags and their values may come before the command's name.
  const firstWord = args.find((arg, i) => !isOptionValue(i) && (COMMAND_PATTERN.test(arg) || !arg.startsWith('-')))
  return COMMAND_PATTERN.test(firstWord ?? '')
}

/** Starts this same executable again, for a command's hidden window. */
const runSelf: RunElectron = async (appArgs) => {
  const child = spawn(process.execPath, [...chromiumSwitches, ...appArgs], { stdio: ['ignore', 'ignore', 'pipe'] })
  let log = ''
  child.stderr.on('data', (data) => {
    log += data
  })
  const [status] = await once(child, 'close')
  return { status: status ?? 2, log }
}

/** Runs the command, and exits with its status. */
export async function runPackagedCommand(): Promise<void> {
  app.disableHardwareAcceleration()
  app.dock?.hide()
  const { runCli } = await import('../cli/index')
  const status = await runCli(args, runSelf)
  // The callback of an empty write runs once all earlier output has been flushed.
  process.stdout.write('', () => app.exit(status))
}
