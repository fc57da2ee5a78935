// Messages about the files that a model refers to. The window shows their folders. A report, which is sent to other
// people, does not.

const NOT_FOUND = 'was not found'

/** Ends a sentence about a missing file with the folders that were searched. */
export const notFoundIn = (folders: readonly string[]): string => `${NOT_FOUND} in ${folders.join(', ')}`

/** Words the warning for a file that the model pulled in from elsewhere on the disk. */
export const outsideFileWarning = (path: string): string =>
  `"${path}" was read from outside the model's folder. Check that it belongs to this model before you share a picture of it.`

/** Returns the last segment of a path or a URI, whichever kind of slash it has, even a percent-encoded one. */
export const fileNameOf = (path: string): string => path.split(/[\\/]|%5c|%2f/i).findLast(Boolean) ?? ''

/**
 * Removes the folders from every path in a message. It finds paths by their quotes: double in Clipspace's own messages,
 * and single in the glTF validator's.
 */
export const withoutFolders = (text: string): string =>
  text
    .replace(new RegExp(`${NOT_FOUND} in .*`, 's'), `${NOT_FOUND}.`)
    .replace(/"([^"]*)"/g, (_, path: string) => `"${fileNameOf(path)}"`)
    .replace(/(?<=\s)'(.*?)'(?=[\s.,:]|$)/g, (_, path: string) => `'${fileNameOf(path)}'`)
