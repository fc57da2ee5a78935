// The call without a command, which opens the window.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { Command } from 'commander'
import { UserError } from '@core/basics/errors'
import { findEnclosingZip } from '../import/sources/locate'
import { withViewFlags, type ViewFlags } from './view-flags'

export interface WindowFlags extends ViewFlags {
  sample?: true
  /** False if `--no-shadows` was given. */
  shadows?: boolean
}

/** Defines the arguments that open the window. The command line checks them, and the app parses them again. */
export const windowCommand = (): Command =>
  withViewFlags(new Command('clipspace').argument('[files...]', 'a model to open'))
    .option('--sample', 'open the bundled sample if no file is given')
    .option('--no-shadows', 'start without shadows and occlusion')

/** Throws if a file is neither on disk nor a path into a zip. A mistyped command would otherwise open a window. */
export function checkFilesExist(files: readonly string[]): void {
  const missing = files.find((file) => !existsSync(file) && !findEnclosingZip(resolve(file)))
  if (missing !== undefined) {
    throw new UserError(`"${missing}" is neither a file nor a command. See "clipspace --help".`)
  }
}
