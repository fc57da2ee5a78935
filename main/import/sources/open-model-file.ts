// Opens the file of a model, wherever it lies: on disk, in a folder or a zip, in a gzip file, or as a package.
import { parse } from 'node:path'
import { UserError } from '@core/basics/errors'
import { formatOfName, withoutGz, type ModelFormat } from '@core/scene/formats'
import type { ImportContext } from '../context'
import { detectFormat, isZip } from '../detect-format'
import { readFileStamp, type FileStamps } from '../file-stamps'
import { isBinaryStlFile } from '../read-stl'
import { createFileFinder } from '../references'
import { findEnclosingZip, findOpenableModels, modelsInZip, openCachedZip, openZip, packageFormat } from './locate'
import { DISK, isFolder, type FileSource } from './source'
import { unwrapFile } from './unwrap'
import type { ZipSource } from './zip'

/**
 * A model may be a 3MF or USDZ package inside a zip, but no deeper. Zips in a zip are its folders, and do not count.
 */
const MAX_NESTED_ZIPS = 2

interface OpenedFile {
  format: ModelFormat
  /** The path that the model's references are relative to. */
  path: string
  /** Null for a binary STL file on disk, which is read in pieces and never held whole. */
  bytes: Uint8Array | null
  /** The zip or the package that the model lies in, if any. */
  zip: ZipSource | null
}

/** A model's file, with its name and the function that finds the files that it refers to. */
export type OpenedModelFile = OpenedFile & Pick<ImportContext, 'name' | 'find'>

interface OpenOptions {
  /** Called with the share of the file that has been read from disk, from 0 to 1. */
  progress?(fraction: number): void
  /** Further folders to search for the files that the model refers to. */
  folders?: readonly string[]
  /** Receives the stamp of each file on disk that is read or looked for. */
  stamps?: FileStamps
}

/** Reads a file and detects its format. If it is a plain zip, its first model is opened instead. */
async function openFile(
  path: string,
  zip: ZipSource | null,
  progress: OpenOptions['progress'],
  depth = 0,
): Promise<OpenedFile> {
  if (!zip && /\.stl$/i.test(path) && isBinaryStlFile(path)) return { format: 'stl', path, bytes: null, zip }
  const source: FileSource = zip ?? DISK
  const bytes = unwrapFile(source.read(path, progress), 'model')
  if (!isZip(bytes)) {
    const format = detectFormat(path, bytes)
    if (format === '3mf' || format === 'usdz') {
      throw new UserError(`It is not a zip archive, as a ${format.toUpperCase()} file is.`)
    }
    return { format, path, bytes, zip }
  }
  if (depth === MAX_NESTED_ZIPS) throw new UserError('It has zips within zips. Unpack it first.')
  const innerZip = await openZip(path, bytes)
  const format = packageFormat(innerZip)
  // A 3MF file's references are relative to its root, so the model is given a made-up path there.
  if (format === '3mf') return { format, path: innerZip.pathOf('package'), bytes, zip: innerZip }
  if (format === 'usdz') {
    const [rootLayer] = innerZip.paths
    return { format, path: rootLayer, bytes: innerZip.read(rootLayer), zip: innerZip }
  }
  if (formatOfName(path) === '3mf') throw new UserError('It has no 3D model part.')
  return openFile(modelsInZip(innerZip)[0], innerZip, progress, depth + 1)
}

/** Opens the model at an absolute path, which may lead into a zip. For a folder or a zip, it opens the first model. */
export async function openModelFile(
  givenPath: string,
  { progress, folders = [], stamps }: OpenOptions,
): Promise<OpenedModelFile> {
  function recordStamp(path: string): void {
    if (stamps && !stamps.has(path)) stamps.set(path, readFileStamp(path))
  }
  const path = isFolder(givenPath) ? (await findOpenableModels(givenPath))[0] : givenPath
  const zipPath = DISK.isFile(path) ? undefined : findEnclosingZip(path)
  recordStamp(zipPath ?? path)
  const enclosingZip = zipPath ? await openCachedZip(zipPath) : null
  const file = await openFile(path, enclosingZip, progress)
  return {
    ...file,
    name: parse(withoutGz(file.format === '3mf' ? path : file.path)).name,
    find: createFileFinder(file.path, file.zip, folders, recordStamp),
  }
}
