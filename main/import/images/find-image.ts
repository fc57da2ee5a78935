import { basename } from 'node:path'
import { fileNameOf } from '@core/scene/file-notes'
import { isFound, type FoundFile, type ImportContext } from '../context'

/** The extensions to try in the place of a texture's own, in order of preference. */
const FALLBACK_EXTENSIONS = ['png', 'jpg', 'jpeg', 'tga', 'tif', 'tiff', 'webp', 'dds', 'bmp']
/** Matches the formats of painting and rendering programs. They cannot be shown, but often have a copy beside them. */
export const AUTHORING_FORMAT_PATTERN = /\.(psd|psb|exr|hdr|tx|xcf|kra)$/i

/**
 * Finds a texture's file, given the possible readings of its reference. Asset shops convert textures without updating
 * the model, so "a.tga" is also looked for as "a.png" and "a.tga.png". A texture that is not found at all is reported
 * as missing, and the result is null.
 */
export function findImage(
  context: ImportContext,
  names: readonly string[],
  from?: FoundFile,
  find = context.find,
): FoundFile | null {
  const file = find(names, from)
  if (isFound(file) && !AUTHORING_FORMAT_PATTERN.test(file.path)) return file
  const stems = names.flatMap((name) => [name.replace(/\.\w+$/, ''), name])
  const fallbackNames = FALLBACK_EXTENSIONS.flatMap((extension) => stems.map((stem) => `${stem}.${extension}`))
  const fallback = find(fallbackNames, from)
  if (isFound(fallback)) {
    const shownName = basename(fallback.path)
    context.warn(`Texture "${fileNameOf(names[0])}" is shown from "${shownName}", which has another extension.`)
    return fallback
  }
  if (isFound(file)) return file
  context.reportMissing('Texture', names[0], file.problem)
  return null
}
