import { basename } from 'node:path'
import { messageOf } from '@core/basics/errors'
import type { Material } from '@core/scene/material'
import type { SceneImage } from '@core/scene/scene'
import type { FoundFile, ImportContext } from '../context'
import { latin1 } from '../text/encoding'
import { AUTHORING_FORMAT_PATTERN, findImage } from './find-image'
import { tileLoaders, UDIM_TOKEN } from './udim'

/** The image types that can be shown, by how their files begin. */
const SIGNATURES: [RegExp, string][] = [
  [/^\x89PNG/, 'image/png'],
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^.{4}ftypavif/s, 'image/avif'],
  [/^GIF8/, 'image/gif'],
  [/^BM/, 'image/bmp'],
  [/^\xabKTX 20/, 'image/ktx2'],
  [/^DDS /, 'image/vnd-ms.dds'],
  [/^(II\*\0|MM\0\*)/, 'image/tiff'],
]

/** TGA has no signature, but few values are possible in its second and third bytes. */
const looksLikeTga = (bytes: Uint8Array): boolean =>
  bytes.length > 18 && bytes[1] <= 1 && [1, 2, 3].includes(bytes[2] & ~8)

/** Gathers a model's images, each once. One that cannot be used becomes a warning, and its index is null. */
export class ImageCollector {
  readonly images: SceneImage[] = []
  private readonly indexByPath = new Map<string, number | null>()
  private readonly failedLookups = new Set<string>()
  private readonly missingNames = new Set<string>()

  constructor(private readonly context: ImportContext) {}

  /** Makes a material, and notes in it the files that it asked for in vain. */
  buildMaterial(make: () => Material): Material {
    const { result, missingTextures } = this.trackMissingTextures(make)
    return missingTextures ? { ...result, missingTextures } : result
  }

  trackMissingTextures<Result>(work: () => Result): { result: Result; missingTextures?: string[] } {
    this.missingNames.clear()
    const result = work()
    return { result, ...(this.missingNames.size > 0 && { missingTextures: [...this.missingNames] }) }
  }

  addBytes(name: string, read: () => Uint8Array): number | null {
    try {
      const bytes = read()
      const start = latin1(bytes.subarray(0, 12))
      const mimeType =
        SIGNATURES.find(([signature]) => signature.test(start))?.[1] ?? (looksLikeTga(bytes) && 'image/x-tga')
      if (mimeType) return this.images.push({ name, mimeType, bytes }) - 1
      const advice = AUTHORING_FORMAT_PATTERN.test(name) ? ' Save it as PNG.' : ''
      this.context.warn(
        `Texture "${name}" is not shown: it is not a PNG, JPEG, WebP, KTX2, TGA, BMP, TIFF or DDS image.${advice}`,
      )
    } catch (error) {
      this.context.warn(`Texture "${name}" could not be read. ${messageOf(error)}`)
    }
    return null
  }

  addFile(names: readonly string[], from?: FoundFile, find = this.context.find): number | null {
    if (names.some((name) => UDIM_TOKEN.test(name))) return this.addTiles(names, from, find)
    const key = `${from?.path} ${names.join()}`
    const file =
      this.failedLookups.has(key) && find === this.context.find ? null : findImage(this.context, names, from, find)
    if (!file) {
      this.failedLookups.add(key)
      this.missingNames.add(names[0])
      return null
    }
    if (!this.indexByPath.has(file.path)) this.indexByPath.set(file.path, this.addBytes(basename(file.path), file.read))
    return this.indexByPath.get(file.path) ?? null
  }

  /** An image without bytes stands for the set, until it is known which tiles the faces lie on. */
  private addTiles(names: readonly string[], from: FoundFile | undefined, find: ImportContext['find']): number {
    const image = { name: names[0], mimeType: '', bytes: new Uint8Array() }
    tileLoaders.set(image, (tile) =>
      this.addFile(
        names.map((name) => name.split(UDIM_TOKEN).join(String(tile))),
        from,
        find,
      ),
    )
    return this.images.push(image) - 1
  }
}
