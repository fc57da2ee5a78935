// The work, other than loading a model, that the main process leaves to a utility process because it touches the user's
// paths or takes long. See `runWorkerTask`.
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
import type { ImportedPresets } from './storage/preset-exchange'
import type { NewPreset } from './storage/preset-store'

/** The models that were found in one folder or zip. */
export interface ContainerListing {
  path: string
  isFolder: boolean
  models: string[]
  /** Why the folder or the zip could not be listed, or holds no model. */
  error?: SerializedError
}

/** The worker tasks, by name. Each takes one argument, and imports what only it needs when it is first run. */
export const WORKER_TASKS = {
  /** Lists the models in each path that is a folder or a zip. Other paths get no listing. */
  async listModels(paths: readonly string[]): Promise<ContainerListing[]> {
    const listings: ContainerListing[] = []
    for (const path of paths.filter(isContainer)) {
      const contents = await findFilesToReview(path).then(
        (models) => ({ models }),
        (error) => ({ models: [], error: serializeError(error) }),
      )
      listings.push({ path, isFolder: isFolder(path), ...contents })
    }
    return listings
  },

  modelKey: async (path: string) => modelKey(path),
  expandWildcards: async (patterns: readonly string[]) => patterns.flatMap((pattern) => expandWildcards(pattern)),
  readFileStamps: async (paths: readonly string[]) => paths.map(readFileStamp),

  async checkFilesExist(paths: readonly string[]): Promise<void> {
    const { checkFilesExist } = await import('./cli/window-command')
    checkFilesExist(paths)
  },

  /** Returns the path if it is a folder on disk, or the zip's folder if it is or lies in a zip, or '' if it is gone. */
  async findFolderOnDisk(path: string): Promise<string> {
    if (isFolder(path)) return path
    // Asking about a file inside the path also finds a zip that is the path itself.
    const zipPath = findEnclosingZip(join(path, 'model'))
    return zipPath ? dirname(zipPath) : ''
  },

  async writeFile({ path, contents }: { path: string; contents: Uint8Array | string }): Promise<void> {
    const { writeAtomically } = await import('./storage/write-atomically')
    await writeAtomically(path, contents)
  },

  async exportPresets({ path, presets }: { path: string; presets: NewPreset[] }): Promise<void> {
    const { exportPresets } = await import('./storage/preset-exchange')
    await exportPresets(path, presets)
  },

  async importPresets(path: string): Promise<ImportedPresets> {
    const { readExportedPresets } = await import('./storage/preset-exchange')
    return readExportedPresets(path)
  },

  /** Stores the location of the Blender that the user chose. `path` is the program, its folder or its macOS bundle. */
  async saveBlenderPath(path: string): Promise<void> {
    const program = findProgramIn(path)
    if (!program || !/blender/i.test(basename(program))) {
      throw new UserError(`${basename(path)} is not Blender's program.`)
    }
    const { writeAtomically } = await import('./storage/write-atomically')
    await writeAtomically(chosenBlenderFile(), program)
  },

  /** Runs the glTF validator on a model. */
  validate: ({ path, options }: { path: string; options: ImportOptions }) => validateModel(path, options),

  /** Reviews a model. The model itself is sent through `pagePort`, so that the page can draw its tile meanwhile. */
  async review(plan: ReviewPlan, pagePort: Electron.MessagePortMain): Promise<Review> {
    const { reviewModel } = await import('./review/review-model')
    pagePort.start()
    return reviewModel(plan, (scene) => {
      for (const message of packScene(scene)) pagePort.postMessage(message)
    })
  },

  /** Reads an HDR or EXR panorama, prefilters it for image-based lighting, and packs it for the page. */
  async prepareEnvironment(path: string): Promise<Uint8Array> {
    const { readPanorama } = await import('./import/environment/read-panorama')
    const panorama = readPanorama(readRegularFile(path))
    return packEnvironment(prefilter(panorama, true))
  },
}
