// Finds the Blender program on this machine.
import { readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, isAbsolute, join } from 'node:path'
import { dataFolder } from '../../storage/data-folder'
import { DISK } from '../sources/source'

/**
 * Returns the file that stores the path of the Blender that the user chose. The path is not a setting, since a page can
 * write settings, and must not be able to choose a program to run.
 */
export const chosenBlenderFile = (): string => join(dataFolder(), 'blender.txt')

const versionOrder = new Intl.Collator('en', { numeric: true })

/** Returns the program's own file, given that file, a macOS bundle or an installation's folder. */
export const findProgramIn = (path: string): string | undefined =>
  ['', 'Contents/MacOS/Blender', 'blender.exe', 'blender']
    .map((relativePath) => join(path, relativePath))
    .find(DISK.isFile)

/** Returns the path that the user chose as a list of one, or an empty list. */
function readChosenPath(): string[] {
  try {
    return [readFileSync(chosenBlenderFile(), 'utf8').trim()]
  } catch {
    return []
  }
}

/** Returns the folders in which Blender is usually installed, under a name such as "Blender 4.2". */
function installationFolders(): string[] {
  const { ProgramFiles = '', 'ProgramFiles(x86)': programFilesX86 = '' } = process.env
  const steamGames = (parentFolder: string): string => join(parentFolder, 'Steam', 'steamapps', 'common')
  if (process.platform === 'win32') return [join(ProgramFiles, 'Blender Foundation'), steamGames(programFilesX86)]
  if (process.platform === 'darwin') {
    return [
      '/Applications',
      join(homedir(), 'Applications'),
      steamGames(join(homedir(), 'Library', 'Application Support')),
    ]
  }
  return ['/snap/bin', '/opt', homedir(), steamGames(join(homedir(), '.local', 'share'))]
}

/**
 * Returns the path of the Blender program, if there is one. It tries the user's choice, then PATH, then the usual
 * folders, each with its newest version first. If CLIPSPACE_BLENDER is set, only that path is tried.
 */
export function findBlender(): string | undefined {
  const { CLIPSPACE_BLENDER: override, PATH = '' } = process.env
  if (override !== undefined) return override ? findProgramIn(override) : undefined
  const onPath = PATH.split(delimiter).map((folder) =>
    join(folder, process.platform === 'win32' ? 'blender.exe' : 'blender'),
  )
  const installed = installationFolders().flatMap((folder) =>
    DISK.list(folder)
      .filter((name) => /^blender(\.app|[ -]\d.*)?$/i.test(name))
      .sort((a, b) => versionOrder.compare(b, a))
      .map((name) => join(folder, name)),
  )
  // Relative entries in PATH are skipped, since they would run whatever lies in the folder of a download.
  return [...readChosenPath(), ...onPath, ...installed].filter(isAbsolute).map(findProgramIn).find(Boolean)
}
