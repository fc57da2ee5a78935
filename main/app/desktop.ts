// Integration with the desktop: files that are opened from it go to the window that is already running.
import { lstatSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { app } from 'electron'
import { z } from 'zod'

/** How long to wait for the other files of a selection on macOS, which reports them one by one. */
const SELECTION_WAIT_MS = 100
const forwardedFilesSchema = z.object({ paths: z.array(z.string()) })

/** Gives Chromium a folder that it can write to: one in `folder`, or a temporary one if that is read-only or full. */
export function setChromiumDataFolder(folder: string): void {
  let chromiumFolder = join(folder, 'chromium')
  try {
    mkdirSync(chromiumFolder, { recursive: true })
    writeFileSync(join(chromiumFolder, 'write-test'), 'ok')
    rmSync(join(chromiumFolder, 'write-test'), { force: true })
  } catch {
    chromiumFolder = mkdtempSync(join(tmpdir(), 'clipspace-chromium-'))
    process.once('exit', () => rmSync(chromiumFolder, { recursive: true, force: true }))
  }
  app.setPath('userData', chromiumFolder)
}

/**
 * Offers files to a copy of the app that is already running, and returns whether it took them. With no files it returns
 * false, so that this copy opens a window of its own.
 */
export function forwardToRunningInstance(files: readonly string[]): boolean {
  const isFirstInstance = app.requestSingleInstanceLock({ paths: files.map((file) => resolve(file)) })
  // The request also fails on a disk that cannot hold the lock, a symbolic link. Then no other copy has the files.
  const isLockHeld = (): boolean =>
    process.platform === 'win32' ||
    Boolean(lstatSync(join(app.getPath('userData'), 'SingletonLock'), { throwIfNoEntry: false }))
  return !isFirstInstance && files.length > 0 && isLockHeld()
}

/**
 * Starts listening for files that the desktop, or another copy of the app, asks to open. It must be called before the
 * app is ready. It returns a function that registers the handler; files that come before that are held for it.
 */
export function listenForDesktopOpens(): (open: (paths: string[]) => void) => void {
  const earlyPaths: string[] = []
  let open = (paths: string[]): void => void earlyPaths.push(...paths)
  app.on('second-instance', (_event, _argv, _folder, data) => {
    const paths = forwardedFilesSchema.safeParse(data).data?.paths ?? []
    if (paths.length > 0) open(paths)
  })
  const selection: string[] = []
  app.on('open-file', (event, path) => {
    event.preventDefault()
    selection.push(path)
    if (selection.length === 1) setTimeout(() => open(selection.splice(0)), SELECTION_WAIT_MS)
  })
  return (handler) => {
    open = handler
    if (earlyPaths.length > 0) handler(earlyPaths.splice(0))
  }
}
