import { basename } from 'node:path'
import { writeFile } from 'atomically'
import { fileError } from '../file-errors'

/** Writes to a temporary file and renames it over `path`, so that a failure leaves the old file as it was. */
export async function writeAtomically(path: string, contents: Uint8Array | string): Promise<void> {
  try {
    await writeFile(path, contents, { timeout: 2000 })
  } catch (error) {
    throw fileError(`${basename(path)} could not be written.`, error)
  }
}
