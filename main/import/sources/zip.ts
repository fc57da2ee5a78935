import { basename, dirname, join, posix, sep } from 'node:path'
import AdmZip from 'adm-zip'
import { messageOf, UserError } from '@core/basics/errors'
import { extensionOf } from '@core/scene/formats'
import { checkLimit, MAX_UNPACKED_BYTES, MAX_ZIP_ENTRIES } from '../limits'
import { asBuffer, decodeName, nameCandidates } from '../text/encoding'
import type { FileSource } from './source'

const MAX_ZIP_DEPTH = 3

/** A zip's files, read from memory as they are needed. Nothing is ever written to disk, and no name leads outside it. */
export class ZipSource implements FileSource {
  /** In the zip's order. */
  readonly paths: string[] = []
  private readonly entries = new Map<string, AdmZip.IZipEntry>()
  private readonly folders = new Map<string, Set<string>>()
  private unpackedBytes = 0
  /** Of that, the zips in it. */
  private readonly nestedZipBytes: number

  /** It is a .zip, and not a package with a format of its own. The zips in it are then folders of it. */
  readonly isPlain: boolean
  /** Why a zip in it could not be looked into, by its path. */
  readonly nestedZipErrors = new Map<string, string>()

  constructor(
    readonly root: string,
    bytes: Uint8Array,
  ) {
    this.isPlain = extensionOf(root) === 'zip'
    this.addAll('', bytes, 1)
    this.nestedZipBytes = this.unpackedBytes
  }

  /** The cap on what is unpacked holds for each model by itself. */
  resetUnpackedBytes(): void {
    this.unpackedBytes = this.nestedZipBytes
  }

  /** Of a name inside the zip. */
  pathOf(name: string): string {
    return join(this.root, posix.normalize(`/${name.replaceAll('\\', '/')}`))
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

  private addAll(folder: string, bytes: Uint8Array, depth: number): void {
    for (const entry of entriesOf(bytes)) {
      if (entry.isDirectory) continue
      const within = (name: string): string => this.pathOf(folder + posix.normalize(`/${name.replaceAll('\\', '/')}`))
      const path = within(decodeName(entry.rawEntryName))
      if (this.isPlain && extensionOf(path) === 'zip' && !basename(path).startsWith('.'))
        this.addNestedZip(path, entry, depth)
      else {
        checkLimit(this.paths.push(path), MAX_ZIP_ENTRIES, 'files in it')
        // Old zips do not say which code page their names are in, so an entry answers to each reading.
        for (const name of nameCandidates(entry.rawEntryName)) this.add(within(name), entry)
      }
    }
  }

  private addNestedZip(path: string, entry: AdmZip.IZipEntry, depth: number): void {
    const name = path.slice(this.root.length + 1)
    try {
      if (depth === MAX_ZIP_DEPTH) throw new UserError('It has zips within zips. Unpack it first.')
      this.addAll(name, this.unpack(entry, name), depth + 1)
    } catch (error) {
      this.nestedZipErrors.set(path, messageOf(error))
    }
  }

  private unpack(entry: AdmZip.IZipEntry, name: string): Uint8Array {
    if (entry.header.flags & 1) throw new UserError('The zip is protected by a password. Unpack it first.')
    checkLimit((this.unpackedBytes += entry.header.size), MAX_UNPACKED_BYTES, 'bytes when unpacked')
    try {
      const data = entry.header.size === 0 ? Buffer.alloc(0) : entry.getData()
      return new Uint8Array(data.buffer, data.byteOffset, data.length)
    } catch (error) {
      throw new UserError(`"${name}" in the zip is damaged, or packed in an unusual way (${causeOf(error)}).`)
    }
  }

  private add(path: string, entry: AdmZip.IZipEntry): void {
    this.entries.set(path, entry)
    for (let at = path; at.startsWith(this.root + sep); at = dirname(at)) {
      const folder = dirname(at)
      this.folders.set(folder, (this.folders.get(folder) ?? new Set()).add(at.slice(folder.length + 1)))
    }
  }
}

const causeOf = (error: unknown): string => messageOf(error).replace('ADM-ZIP: ', '')

function entriesOf(bytes: Uint8Array): AdmZip.IZipEntry[] {
  try {
    const zip = new AdmZip(asBuffer(bytes), { noSort: true })
    checkLimit(zip.getEntryCount(), MAX_ZIP_ENTRIES, 'files in it')
    return zip.getEntries()
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`The zip is cut short or damaged (${causeOf(error)}).`)
  }
}
