// The importer's work other than loading a model.
import { basename, dirname, join } from 'node:path'
import { serializeError, UserError, type SerializedError } from '@core/basics/errors'
import { packEnvironment } from '@core/light/environment'
import { prefilter } from '@core/light/prefilter'
import type { Review } from '@core/review/review'
import { packScene } from '@core/scene/transfer'
import { expandWildcards } from './cli/wildcards'
import { chosenBlenderFile, findProgramIn } from './import/blend/find-blender'
import { readFileStamp } from './import/file-stamps'
import { readRegularFile } from './import/files'
import { validateModel, type ImportOptions } from './import/import-model'
import { findEnclosingZip, findFilesToReview, isContainer } from './import/sources/locate'
import { isFolder } from './import/sources/source'
import type { ReviewPlan } from './review/review-model'
import { modelKey } from './storage/model-key'
import type { NewPreset } from './storage/preset-store'

export interface ContainerListing {
  path: string
  isFolder: boolean
  models: string[]
  error?: SerializedError
}

export const WORKER_TASKS = {
  /** Of those paths that are folders or zips, the models in each. */
  async listModels(paths: readonly string[]): Promise<ContainerListing[]> {
    const listings: ContainerListing[] = []
    for (const path of paths.filter(isContainer)) {
      const found = await findFilesToReview(path).then(
        (models) => ({ models }),
        (error) => ({ models: [], error: serializeError(error) }),
      )
      listings.push({ path, isFolder: isFolder(path), ...found })
    }
    return listings
  },

  identify: async (path: string) => modelKey(path),
  checkExist: async (paths: readonly string[]) => (await import('./cli/window-command')).checkFilesExist(paths),
  expand: async (patterns: readonly string[]) => patterns.flatMap((pattern) => expandWildcards(pattern)),
  stamp: async (paths: readonly string[]) => paths.map(readFileStamp),

  /** The folder itself, or that of the zip that it is in; '' if it is gone. */
  async folderAround(path: string): Promise<string> {
    const zip = findEnclosingZip(join(path, 'model'))
    return isFolder(path) ? path : zip ? dirname(zip) : ''
  },

  write: async ({ path, contents }: { path: string; contents: Uint8Array | string }) =>
    (await import('./storage/write-atomically')).writeAtomically(path, contents),
  exportPresets: async ({ path, presets }: { path: string; presets: NewPreset[] }) =>
    (await import('./storage/preset-exchange')).exportPresets(path, presets),
  importPresets: async (path: string) => (await import('./storage/preset-exchange')).readExportedPresets(path),

  async keepBlender(path: string): Promise<void> {
    const program = findProgramIn(path)
    if (!program || !/blender/i.test(basename(program))) {
      throw new UserError(`${basename(path)} is not Blender's program.`)
    }
    await (await import('./storage/write-atomically')).writeAtomically(chosenBlenderFile(), program)
  },

  validate: ({ path, options }: { path: string; options: ImportOptions }) => validateModel(path, options),

  /** The model goes to the window, for its picture. */
  async review(plan: ReviewPlan, toWindow: Electron.MessagePortMain): Promise<Review> {
    const { reviewModel } = await import('./review/review-model')
    toWindow.start()
    return reviewModel(plan, (scene) => {
      for (const message of packScene(scene)) toWindow.postMessage(message)
    })
  },

  async prepareEnvironment(path: string): Promise<Uint8Array> {
    const { readPanorama } = await import('./import/environment/read-panorama')
    return packEnvironment(prefilter(readPanorama(readRegularFile(path)), true))
  },
}
