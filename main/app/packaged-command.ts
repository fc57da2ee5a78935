// A package has no Node beside it, so its own executable runs the command line.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { app } from 'electron'
import type { RunElectron } from '../cli/hidden-window'
import { windowCommand } from '../cli/window-command'

const COMMAND_PATTERN = /^(inspect|depth|render|flicker|zfight|probe|report|doctor|help|-h|--help|-V|--version)$/
/** Those that the launcher adds. They are Chromium's, and are passed on to the hidden window. */
const CHROMIUM_SWITCH_PATTERN = /^--(no-sandbox|ozone-platform=|use-angle=|log-level=)/

const switches = process.argv.slice(1).filter((arg) => CHROMIUM_SWITCH_PATTERN.test(arg))
const args = process.argv.slice(1).filter((arg) => !CHROMIUM_SWITCH_PATTERN.test(arg))

/** View flags may come before the command's name. */
export function isPackagedCommand(): boolean {
  if (process.defaultApp) return false
  const takingValues = windowCommand().options.filter(({ required }) => required)
  const isValue = (i: number): boolean => takingValues.some(({ long }) => long === args[i - 1])
  const first = args.find((arg, i) => !isValue(i) && (COMMAND_PATTERN.test(arg) || !arg.startsWith('-')))
  return COMMAND_PATTERN.test(first ?? '')
}

const runSelf: RunElectron = async (own) => {
  const child = spawn(process.execPath, [...switches, ...own], { stdio: ['ignore', 'ignore', 'pipe'] })
  let log = ''
  child.stderr.on('data', (data) => (log += data))
  const [status] = await once(child, 'close')
  return { status: status ?? 2, log }
}

export async function runPackagedCommand(): Promise<void> {
  app.disableHardwareAcceleration()
  app.dock?.hide()
  const { runCli } = await import('../cli/index')
  const status = await runCli(args, runSelf)
  process.stdout.write('', () => app.exit(status))
}
