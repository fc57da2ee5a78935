// The file that presets are shared in. It names no paths: a model's presets go to whichever model is open.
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
  // Without a scope, as in the store's own file or one set aside from it, a preset is global.
  item: presetSchema.omit({ id: true }).extend({ scope: presetSchema.shape.scope.default('global') }),
}

export async function exportPresets(path: string, presets: readonly NewPreset[]): Promise<void> {
  const items = presets.map(({ name, scope, view, thumbnail, look }) => ({ name, scope, view, thumbnail, look }))
  await writeAtomically(path, formatList(FORMAT, items))
}

export function readExportedPresets(path: string): { presets: NewPreset[]; isWhole: boolean } {
  try {
    const { state, items } = parseList(FORMAT, readRegularFile(path))
    if (state === 'newer') {
      throw new UserError('It is from a newer version of Clipspace.', { details: { code: 'newer-version' } })
    }
    if (state === 'damaged' && items.length === 0) {
      throw new UserError('It is not a Clipspace presets file, or it is damaged.')
    }
    return { presets: items, isWhole: state === 'whole' }
  } catch (error) {
    throw fileError(`${basename(path)} could not be imported.`, error)
  }
}
