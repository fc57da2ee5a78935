// Writes and reads the file that presets are shared in. The file names no paths, so presets that belonged to one model
// are imported for whichever model is open.
import { basename } from 'node:path'
import { UserError } from '@core/basics/errors'
import { presetSchema } from '@core/settings/preset-schema'
import { fileError } from '../file-errors'
import { readRegularFile } from '../import/files'
import { formatList, parseList, type ListFormat } from './list-format'
import type { NewPreset } from './preset-store'
import { writeAtomically } from './write-atomically'

const FORMAT: ListFormat<NewPreset> = {
  key: 'presets',
  version: 1,
  // A preset without a scope is global. That lets the store's own file, or a backup of it, be imported too.
  item: presetSchema.omit({ id: true }).extend({ scope: presetSchema.shape.scope.default('global') }),
}

/** Writes presets to a file for sharing, without their ids. */
export async function exportPresets(path: string, presets: readonly NewPreset[]): Promise<void> {
  const items = presets.map(({ name, scope, view, thumbnail, look }) => ({ name, scope, view, thumbnail, look }))
  await writeAtomically(path, formatList(FORMAT, items))
}

export interface ImportedPresets {
  presets: NewPreset[]
  /** False if the file is damaged, so that it may have held more presets than these. */
  isIntact: boolean
}

/** Reads a file of shared presets. It throws if the file is from a newer version, or is damaged beyond any recovery. */
export function readExportedPresets(path: string): ImportedPresets {
  try {
    const { state, items } = parseList(FORMAT, readRegularFile(path))
    if (state === 'newer') {
      throw new UserError('It is from a newer version of Clipspace.', { details: { code: 'newer-version' } })
    }
    if (state === 'damaged' && items.length === 0) {
      throw new UserError('It is not a Clipspace presets file, or it is damaged.')
    }
    return { presets: items, isIntact: state === 'intact' }
  } catch (error) {
    throw fileError(`${basename(path)} could not be imported.`, error)
  }
}
