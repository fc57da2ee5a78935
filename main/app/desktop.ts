// Files that are opened from the desktop go to the window that is already there.
import { lstatSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { app } from 'electron'
import { z } from 'zod'

const GATHER_MS = 100
const forwardedFilesSchema = z.object({ paths: z.array(z.string()) })

/** Chromium needs a folder that it can write to. Where the user's is read-only or full, it gets a passing one. */
export function setChromiumDataFolder(folder: string): void {
  let place = join(folder, 'chromium')
  try {
    mkdirSync(place, { recursive: true })
    writeFileSync(join(place, 'write-test'), 'ok')
    rmSync(join(place, 'write-test'), { force: true })
  } catch {
    place = mkdtempSync(join(tmpdir(), 'clipspace-chromium-'))
    process.once('exit', () => rmSync(place, { recursive: true, force: true }))
  }
  app.setPath('userData', place)
}

/** Whether a running copy has taken the files. With none to give, this one gets a window of its own. */
export function forwardToRunningInstance(files: readonly string[]): boolean {
  const isFirst = app.requestSingleInstanceLock({ paths: files.map((file) => resolve(file)) })
  // The request also fails on a disk that cannot hold the lock, which is a symbolic link. Then no one has the files.
  const isHeld = (): boolean =>
    process.platform === 'win32' ||
    Boolean(lstatSync(join(app.getPath('userData'), 'SingletonLock'), { throwIfNoEntry: false }))
  return !isFirst && files.length > 0 && isHeld()
}

/** Call before the app is ready. It returns the way to say who opens the files; those that came earlier are kept until then. */
export function listenForDesktopOpens(): (open: (paths: string[]) => void) => void {
  const waiting: string[] = []
  let open = (paths: string[]): void => void waiting.push(...paths)
  app.on('second-instance', (_event, _argv, _folder, data) => {
    const paths = forwardedFilesSchema.safeParse(data).data?.paths ?? []
    if (paths.length > 0) open(paths)
  })
  // macOS tells of the files of one selection one by one.
  const selection: string[] = []
  app.on('open-file', (event, path) => {
    event.preventDefault()
    if (selection.push(path) === 1) setTimeout(() => open(selection.splice(0)), GATHER_MS)
  })
  return (opener) => {
    open = opener
    if (waiting.length > 0) opener(waiting.splice(0))
  }
}
