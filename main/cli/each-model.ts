// Turns a command's paths into models, and runs the command on each of them.
import { resolve } from 'node:path'
import { messageOf } from '@core/basics/errors'
import type { ImportOptions } from '../import/import-model'
import { findFilesToReview, findOpenableModels } from '../import/sources/locate'
import { isFolder } from '../import/sources/source'
import { EXIT, printError, printResult, type JsonFlag } from './output'

/** A model to read, with the options that let it find its textures. */
export interface ListedModel {
  file: string
  options: ImportOptions
}

/**
 * Lists the models of a folder or a zip that holds several, or else the path itself. For a review, a lone model is
 * listed under its own path too, and so are zips that cannot be read.
 */
export async function listModelsAt(path: string, isReview = false): Promise<ListedModel[]> {
  const findFiles = isReview ? findFilesToReview : findOpenableModels
  // If the path cannot be listed, reading it will fail in the same way, and the error is reported then.
  const files = await findFiles(path).catch(() => [])
  const options = { folders: isFolder(path) ? [resolve(path)] : [] }
  const minListedFiles = isReview ? 1 : 2
  return (files.length >= minListedFiles ? files : [path]).map((file) => ({ file, options }))
}

/** Runs a command on every model, and resolves to the worst exit status. A bad file does not stop the rest. */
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

/** Runs a command on every model at each of several paths, as `forEachModel` does. */
export async function forEachModelIn(
  paths: readonly string[],
  flags: JsonFlag,
  run: (model: ListedModel) => Promise<number>,
): Promise<number> {
  let status: number = EXIT.fine
  for (const path of paths) status = Math.max(status, await forEachModel(await listModelsAt(path), flags, run))
  return status
}
