import { fileURLToPath } from 'node:url'
import { app } from 'electron'
import { messageOf } from '@core/basics/errors'
import { formatOfName } from '@core/scene/formats'
import { setChromiumSwitches } from './app/chromium-switches'
import { forwardToRunningInstance, listenForDesktopOpens, setChromiumDataFolder } from './app/desktop'
import { openJobWindow } from './app/job-window'
import { openMainWindow } from './app/main-window'
import { isPackagedCommand, runPackagedCommand } from './app/packaged-command'
import { secureApp, secureSession } from './app/security'
import { runWorkerTask } from './app/worker-process'
import { JOB_FLAG } from './cli/hidden-window'
import { EXIT, printError } from './cli/output'
import { windowCommand, type WindowFlags } from './cli/window-command'
import { dataFolder } from './storage/data-folder'

const EXISTENCE_CHECK_TIMEOUT_MS = 4000

function exitWithError(error: unknown): void {
  printError(messageOf(error))
  app.exit(EXIT.failed)
}

/** Our own arguments, from among Chromium's switches and the app's own path. */
function readArguments(): { files: string[]; flags: WindowFlags } {
  const command = windowCommand().exitOverride()
  const known = new Set(command.options.map((option) => option.long))
  const args = process.argv.slice(1).filter((arg) => !/^--[a-z]/.test(arg) || known.has(arg.split('=')[0]))
  // A desktop may pass its files as URLs.
  const files = command
    .parse(args, { from: 'user' })
    .args.slice(process.defaultApp ? 1 : 0)
    .map((arg) => (arg.startsWith('file:///') ? fileURLToPath(arg) : arg))
  // A flag that was not given may still have a default.
  const typed = Object.entries(command.opts()).filter(([name]) => command.getOptionValueSource(name) === 'cli')
  return { files, flags: Object.fromEntries(typed) }
}

/** A package has no command line in front of it to check this. A disk that is slow to answer is left to the window. */
async function checkExist(files: readonly string[]): Promise<void> {
  if (process.defaultApp || files.length === 0) return
  await app.whenReady()
  const signal = AbortSignal.timeout(EXISTENCE_CHECK_TIMEOUT_MS)
  await runWorkerTask('checkExist', files, signal).catch((error) => signal.aborted || exitWithError(error))
}

async function start(): Promise<void> {
  const jobFolder = process.argv.find((arg) => arg.startsWith(JOB_FLAG))?.slice(JOB_FLAG.length)
  setChromiumDataFolder(jobFolder ?? dataFolder())
  setChromiumSwitches()
  secureApp()
  const { files: given, flags } = readArguments()
  const onDesktopOpen = listenForDesktopOpens()
  const files = given.some((file) => /[*?]/.test(file))
    ? await app.whenReady().then(() => runWorkerTask('expand', given))
    : given
  const checked = checkExist(files)
  // A mistyped command opens no window. A model does not wait for the check.
  if (!files.every(formatOfName)) await checked
  // Flags describe a window, so a call with any gets its own.
  if (!jobFolder && forwardToRunningInstance(Object.keys(flags).length > 0 ? [] : files))
    return checked.then(() => app.exit())

  await app.whenReady()
  secureSession()
  await (jobFolder
    ? openJobWindow(jobFolder)
    : openMainWindow({ files, flags, dataFolder: dataFolder(), onDesktopOpen }))
}

const running = isPackagedCommand() ? runPackagedCommand() : start()
running.catch(exitWithError)
