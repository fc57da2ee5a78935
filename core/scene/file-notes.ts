// What is said of the files that a model names. The window gives their folders; a report, which is sent on, does not.

const NOT_FOUND = 'was not found'

export const notFoundIn = (places: readonly string[]): string => `${NOT_FOUND} in ${places.join(', ')}`

export const outsideFileWarning = (path: string): string =>
  `"${path}" was read from outside the model's folder. Check that it belongs to this model before you share a picture of it.`

export const fileNameOf = (path: string): string => path.split(/[\\/]|%5c|%2f/i).findLast(Boolean) ?? ''

/** Paths are in quotes in our own messages and in the glTF validator's. */
export const withoutFolders = (text: string): string =>
  text
    .replace(new RegExp(`${NOT_FOUND} in .*`, 's'), `${NOT_FOUND}.`)
    .replace(/"([^"]*)"/g, (_, path: string) => `"${fileNameOf(path)}"`)
    .replace(/(?<=\s)'(.*?)'(?=[\s.,:]|$)/g, (_, path: string) => `'${fileNameOf(path)}'`)
