// The project's folders, and temporary ones for tests.
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const SAMPLE = join(ROOT, 'resources', 'samples', 'kiosk.glb')

/** The folder of public models and exact values, which is outside the project. See docs/development.md. */
export const REFERENCE = process.env.CLIPSPACE_REFERENCE_DIR ?? join(ROOT, '..', 'shared')
export const hasReference = existsSync(join(REFERENCE, 'corpus', 'manifest.json'))

const scratchFolders = []

/** Makes an empty temporary folder, which lasts until `removeScratch` is called. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'clipspace-test-'))
  scratchFolders.push(folder)
  return folder
}

/** Removes every folder that `scratchFolder` has made. */
export function removeScratch() {
  for (const folder of scratchFolders.splice(0)) rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
}

/** Writes files, given by their relative paths, into a new temporary folder, and returns the path of the first. */
export function writeFiles(files) {
  const folder = scratchFolder()
  for (const [name, content] of Object.entries<string | Uint8Array>(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return join(folder, Object.keys(files)[0])
}
