import { basename } from 'node:path'
import { fileNameOf } from '@core/scene/file-notes'
import type { FoundFile, ImportContext } from '../context'

const EXTENSIONS = ['png', 'jpg', 'jpeg', 'tga', 'tif', 'tiff', 'webp', 'dds', 'bmp']
/** Kinds that cannot be shown, and that often have a copy beside them. */
export const AUTHORING_FORMAT_PATTERN = /\.(psd|psb|exr|hdr|tx|xcf|kra)$/i

/**
 * Shops convert textures without telling the model, so "a.tga" may have become "a.png" or "a.tga.png". One that is not
 * found at all is reported as missing.
 */
export function findImage(
  { warn, reportMissing: missing, find: usual }: ImportContext,
  names: readonly string[],
  from?: FoundFile,
  find = usual,
): FoundFile | null {
  const file = find(names, from)
  if ('read' in file && !AUTHORING_FORMAT_PATTERN.test(file.path)) return file
  const stems = names.flatMap((name) => [name.replace(/\.\w+$/, ''), name])
  const other = find(
    EXTENSIONS.flatMap((extension) => stems.map((stem) => `${stem}.${extension}`)),
    from,
  )
  if ('read' in other) {
    warn(`Texture "${fileNameOf(names[0])}" is shown from "${basename(other.path)}", which has another extension.`)
    return other
  }
  if ('read' in file) return file
  missing('Texture', names[0], file.problem)
  return null
}
