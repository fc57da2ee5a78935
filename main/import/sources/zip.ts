import { basename, dirname, join, posix, sep } from 'node:path'
import AdmZip from 'adm-zip'
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf } from '@core/scene/formats'
import { checkLimit, MAX_UNPACKED_BYTES, MAX_ZIP_ENTRIES } from '../limits'
import { asBuffer, decodeName, nameCandidates } from '../text/encoding'
import type { FileSource } from './source'

/** The most levels of zips within zips that are opened, counting the outermost. */
const MAX_ZIP_DEPTH = 3
/** The bit of an entry's general-purpose flags that says that it is encrypted. */
const ENCRYPTED_FLAG = 1

/** Converts a name in a zip to a path from "/", which no ".." can lead above. */
const toRootedPath = (name: string): string => posix.normalize(`/${name.replaceAll('\\', '/')}`)

/**
 * A zip's files, unpacked in memory as they are needed. Nothing is written to disk, and no name leads outside the zip.
 */
export class ZipSource implements FileSource {
  /** The paths of the files, in the zip's order. */
  readonly paths: string[] = []
  private readonly entries = new Map<string, AdmZip.IZipEntry>()
  /** The names in each folder, by the folder's path. */
  private readonly folders = new Map<string, Set<string>>()
  /** How much has been unpacked, which is capped against zip bombs. */
  private unpackedBytes = 0
  /** The part of `unpackedBytes` that the nested zips take, which stay in memory. */
  private readonly nestedZipBytes: number

  /** True for a .zip file, whose nested zips act as folders. False for a package, such as a 3MF or USDZ file. */
  readonly isPlain: boolean
  /** The reason why each unreadable nested zip could not be opened, by its path. */
  readonly nestedZipErrors = new Map<string, string>()

  /** `root` is the zip's own path, which the paths of its files start with. */
  constructor(
    readonly root: string,
    bytes: Uint8Array,
  ) {
    this.isPlain = extensionOf(root) === 'zip'
    this.addEntries('', bytes, 1)
    this.nestedZipBytes = this.unpackedBytes
  }

  /** Starts the count of unpacked bytes again for the next model, since the cap holds for each model by itself. */
  resetUnpackedBytes(): void {
    this.unpackedBytes = this.nestedZipBytes
  }

  /** Returns the path of a name inside the zip. */
  pathOf(name: string): string {
    return join(this.root, toRootedPath(name))
  }

  isFile(path: string): boolean {
    return this.entries.has(path)
  }

  list(folder: string): string[] {
    return [...(this.folders.get(folder) ?? [])]
  }

  read(path: string): Uint8Array {
    const entry = this.entries.get(path)
    const name = path.slice(this.root.length + 1)
    if (!entry) throw new UserError(this.nestedZipErrors.get(path) ?? `The zip has no "${name}".`)
    return this.unpack(entry, name)
  }

  /** Adds the files of a zip under `folder`, which is '' for the outermost zip and a nested zip's name otherwise. */
  private addEntries(folder: string, bytes: Uint8Array, depth: number): void {
    for (const entry of entriesOf(bytes)) {
      if (entry.isDirectory) continue
      const pathInFolder = (name: string): string => this.pathOf(folder + toRootedPath(name))
      const path = pathInFolder(decodeName(entry.rawEntryName))
      if (this.isPlain && extensionOf(path) === 'zip' && !basename(path).startsWith('.')) {
        this.addNestedZip(path, entry, depth)
      } else {
        this.paths.push(path)
        checkLimit(this.paths.length, MAX_ZIP_ENTRIES, 'files in it')
        // Old zips do not say which code page their names are in, so an entry is added under each possible name.
        for (const name of nameCandidates(entry.rawEntryName)) this.addFile(pathInFolder(name), entry)
      }
    }
  }

  private addNestedZip(path: string, entry: AdmZip.IZipEntry, depth: number): void {
    const name = path.slice(this.root.length + 1)
    try {
      if (depth === MAX_ZIP_DEPTH) throw new UserError('It has zips within zips. Unpack it first.')
      this.addEntries(name, this.unpack(entry, name), depth + 1)
    } catch (error) {
      this.nestedZipErrors.set(path, messageOf(error))
    }
  }

  private unpack(entry: AdmZip.IZipEntry, name: string): Uint8Array {
    if (entry.header.flags & ENCRYPTED_FLAG) throw new UserError('The zip is protected by a password. Unpack it first.')
    this.unpackedBytes += entry.header.size
    checkLimit(this.unpackedBytes, MAX_UNPACKED_BYTES, 'bytes when unpacked')
    try {
      const data = entry.header.size === 0 ? Buffer.alloc(0) : entry.getData()
      return new Uint8Array(data.buffer, data.byteOffset, data.length)
    } catch (error) {
      throw new UserError(`"${name}" in the zip is damaged, or packed in an unusual way (${libraryMessageOf(error)}).`)
    }
  }

  /** Adds a file, and lists it and each of its ancestors in the folder above. */
  private addFile(path: string, entry: AdmZip.IZipEntry): void {
    this.entries.set(path, entry)
    for (let child = path; child.startsWith(this.root + sep); child = dirname(child)) {
      const folder = dirname(child)
      const names = this.folders.get(folder) ?? new Set()
      names.add(child.slice(folder.length + 1))
      this.folders.set(folder, names)
    }
  }
}

/** Returns the message of one of adm-zip's errors, without the library's name. */
const libraryMessageOf = (error: unknown): string => messageOf(error).replace('ADM-ZIP: ', '')

function entriesOf(bytes: Uint8Array): AdmZip.IZipEntry[] {
  try {
    const zip = new AdmZip(asBuffer(bytes), { noSort: true })
    checkLimit(zip.getEntryCount(), MAX_ZIP_ENTRIES, 'files in it')
    return zip.getEntries()
  } catch (error) {
    throw error instanceof UserError
      ? error
      : new UserError(`The zip is cut short or damaged (${libraryMessageOf(error)}).`)
  }
}
