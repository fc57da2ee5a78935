import { readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, isAbsolute, join } from 'node:path'
import { dataFolder } from '../../storage/data-folder'
import { DISK } from '../sources/source'

/** Holds the path that the user has pointed at. It is no setting, since the page can write those. */
export const chosenBlenderFile = (): string => join(dataFolder(), 'blender.txt')

const newestFirst = new Intl.Collator('en', { numeric: true })

/** The program itself, where a macOS bundle or an installation's folder is given. */
export const findProgramIn = (path: string): string | undefined =>
  ['', 'Contents/MacOS/Blender', 'blender.exe', 'blender'].map((inner) => join(path, inner)).find(DISK.isFile)

function readChosenPath(): string[] {
  try {
    return [readFileSync(chosenBlenderFile(), 'utf8').trim()]
  } catch {
    return []
  }
}

/** Folders whose entries named "Blender…" are installations. */
function installationFolders(): string[] {
  const { ProgramFiles = '', 'ProgramFiles(x86)': olderPrograms = '' } = process.env
  const steamGames = (steam: string): string => join(steam, 'Steam', 'steamapps', 'common')
  if (process.platform === 'win32') return [join(ProgramFiles, 'Blender Foundation'), steamGames(olderPrograms)]
  if (process.platform === 'darwin')
    return [
      '/Applications',
      join(homedir(), 'Applications'),
      steamGames(join(homedir(), 'Library', 'Application Support')),
    ]
  return ['/snap/bin', '/opt', homedir(), steamGames(join(homedir(), '.local', 'share'))]
}

/** CLIPSPACE_BLENDER, where it is set, is the only place that is tried. */
export function findBlender(): string | undefined {
  const { CLIPSPACE_BLENDER: named, PATH = '' } = process.env
  if (named !== undefined) return named ? findProgramIn(named) : undefined
  const onPath = PATH.split(delimiter).map((folder) =>
    join(folder, process.platform === 'win32' ? 'blender.exe' : 'blender'),
  )
  const installed = installationFolders().flatMap((folder) =>
    DISK.list(folder)
      .filter((name) => /^blender(\.app|[ -]\d.*)?$/i.test(name))
      .sort((a, b) => newestFirst.compare(b, a))
      .map((name) => join(folder, name)),
  )
  // A relative entry on the path would run whatever lies in the folder of a download.
  return [...readChosenPath(), ...onPath, ...installed].filter(isAbsolute).map(findProgramIn).find(Boolean)
}
