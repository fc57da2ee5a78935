import { resolve } from 'node:path'
import { messageOf } from '@core/basics/errors'
import type { ImportOptions } from '../import/import-model'
import { findFilesToReview, findOpenableModels } from '../import/sources/locate'
import { isFolder } from '../import/sources/source'
import { EXIT, printError, printResult, type JsonFlag } from './output'

export interface ListedModel {
  file: string
  options: ImportOptions
}

/** The models of a folder or a zip that has several, or else the path itself. A review lists a lone model too, and damaged zips. */
export async function listModelsAt(path: string, isReview = false): Promise<ListedModel[]> {
  // Reading it will fail in the same way, and be reported then.
  const files = await (isReview ? findFilesToReview : findOpenableModels)(path).catch(() => [])
  const options = { folders: isFolder(path) ? [resolve(path)] : [] }
  return (files.length > (isReview ? 0 : 1) ? files : [path]).map((file) => ({ file, options }))
}

/** Runs a command on every model, and resolves to the worst status. A bad file does not stop the rest. */
export async function forEachModel(
  models: readonly ListedModel[],
  flags: JsonFlag,
  run: (model: ListedModel) => Promise<number>,
): Promise<number> {
  let status: number = EXIT.fine
  for (const model of models) {
    try {
      status = Math.max(status, await run(model))
    } catch (error) {
      status = EXIT.failed
      if (flags.json) printResult(flags, { file: model.file, error: messageOf(error) }, [])
      else printError(`${model.file}: ${messageOf(error)}`)
    }
  }
  return status
}

/** The same, for the models at each of several paths. */
export async function forEachModelIn(
  paths: readonly string[],
  flags: JsonFlag,
  run: (model: ListedModel) => Promise<number>,
): Promise<number> {
  let status: number = EXIT.fine
  for (const path of paths) status = Math.max(status, await forEachModel(await listModelsAt(path), flags, run))
  return status
}
