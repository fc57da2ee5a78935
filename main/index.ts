// The entry point of Electron's main process. It opens the main window, or a hidden window for a job of the command
// line. In an installed package it also runs the command line itself.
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

/** Parses Clipspace's own arguments, leaving out Chromium's switches and the app's own path. */
function readArguments(): { files: string[]; flags: WindowFlags } {
  const command = windowCommand().exitOverride()
  const flagNames = new Set(command.options.map((option) => option.long))
  const isChromiumSwitch = (arg: string): boolean => /^--[a-z]/.test(arg) && !flagNames.has(arg.split('=')[0])
  const args = process.argv.slice(1).filter((arg) => !isChromiumSwitch(arg))
  command.parse(args, { from: 'user' })
  // Outside a package, the first argument is the app's own path. A desktop may pass its files as URLs.
  const files = command.args
    .slice(process.defaultApp ? 1 : 0)
    .map((arg) => (arg.startsWith('file:///') ? fileURLToPath(arg) : arg))
  // A flag that was not given may still have a default, which is left out here.
  const givenFlags = Object.entries(command.opts()).filter(([name]) => command.getOptionValueSource(name) === 'cli')
  return { files, flags: Object.fromEntries(givenFlags) }
}

/**
 * Exits with an error if a file does not exist. Only a package needs this, since otherwise the command line has checked
 * already. If the disk is slow to answer, the check is given up and the window reports any failure.
 */
async function exitIfFilesMissing(files: readonly string[]): Promise<void> {
  if (process.defaultApp || files.length === 0) return
  await app.whenReady()
  const signal = AbortSignal.timeout(EXISTENCE_CHECK_TIMEOUT_MS)
  try {
    await runWorkerTask('checkFilesExist', files, signal)
  } catch (error) {
    if (!signal.aborted) exitWithError(error)
  }
}

async function startApp(): Promise<void> {
  const jobFolder = process.argv.find((arg) => arg.startsWith(JOB_FLAG))?.slice(JOB_FLAG.length)
  setChromiumDataFolder(jobFolder ?? dataFolder())
  setChromiumSwitches()
  secureApp()
  const { files: patterns, flags } = readArguments()
  const onDesktopOpen = listenForDesktopOpens()
  const hasWildcards = patterns.some((pattern) => /[*?]/.test(pattern))
  const files = hasWildcards ? await app.whenReady().then(() => runWorkerTask('expandWildcards', patterns)) : patterns
  const existenceCheck = exitIfFilesMissing(files)
  // An argument without a model's extension may be a mistyped command, which must open no window. Models do not wait.
  if (!files.every(formatOfName)) await existenceCheck
  // Flags describe a window, so a call that has any gets a window of its own.
  const filesToForward = Object.keys(flags).length > 0 ? [] : files
  if (!jobFolder && forwardToRunningInstance(filesToForward)) {
    await existenceCheck
    return app.exit()
  }

  await app.whenReady()
  secureSession()
  if (jobFolder) await openJobWindow(jobFolder)
  else await openMainWindow({ files, flags, dataFolder: dataFolder(), onDesktopOpen })
}

const running = isPackagedCommand() ? runPackagedCommand() : startApp()
running.catch(exitWithError)
