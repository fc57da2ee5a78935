import { resolve } from 'node:path'
import { messageOf } from '@core/errors'
import type { ImportOptions } from '../import/import-model'
import { modelsAt } from '../import/sources/locate'
import { isFolder } from '../import/sources/source'
import { EXIT, printError, printResult, type JsonFlag } from './output'

/** The models of a folder or a zip that has several, or else the path itself. */
export async function modelsIn(path: string): Promise<string[]> {
  // Reading it will fail in the same way, and be reported then.
  const models = await modelsAt(path).catch(() => [])
  return models.length > 1 ? models : [path]
}

/** Runs a command on every model at these paths, and resolves to the worst status. A bad file does not stop the rest. */
export async function forEachModel(
  paths: readonly string[],
  flags: JsonFlag,
  run: (file: string, options: ImportOptions) => Promise<number>,
): Promise<number> {
  let status: number = EXIT.fine
  for (const path of paths) {
    for (const file of await modelsIn(path)) {
      try {
        status = Math.max(status, await run(file, { folders: isFolder(path) ? [resolve(path)] : [] }))
      } catch (error) {
        status = EXIT.failed
        if (flags.json) printResult(flags, { file, error: messageOf(error) }, [])
        else printError(`${file}: ${messageOf(error)}`)
      }
    }
  }
  return status
}
