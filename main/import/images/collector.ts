import { basename } from 'node:path'
import { messageOf } from '@core/basics/errors'
import type { Material } from '@core/scene/material'
import type { SceneImage } from '@core/scene/scene'
import type { FoundFile, ImportContext } from '../context'
import { latin1 } from '../text/encoding'
import { AUTHORING_FORMAT_PATTERN, findImage } from './find-image'
import { tileLoaders, UDIM_TOKEN } from './udim'

/** The MIME type of each image format that can be shown, by how its files begin. */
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

const TGA_HEADER_BYTES = 18
/** TGA's image types are colour-mapped, true-colour and greyscale. This bit marks their run-length encoded forms. */
const TGA_RLE_BIT = 8

/** TGA has no signature, but few values are possible for the colour map type and the image type in its header. */
function looksLikeTga(bytes: Uint8Array): boolean {
  const [, colorMapType, imageType] = bytes
  return bytes.length > TGA_HEADER_BYTES && colorMapType <= 1 && [1, 2, 3].includes(imageType & ~TGA_RLE_BIT)
}

/** Returns an image's MIME type from its contents, or undefined for a format that cannot be shown. */
function detectMimeType(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes.subarray(0, 12))
  const match = SIGNATURES.find(([signature]) => signature.test(start))
  if (match) return match[1]
  return looksLikeTga(bytes) ? 'image/x-tga' : undefined
}

/**
 * Gathers a model's images for a reader, each file once. The `add` methods return an image's index in `images`. For an
 * image that cannot be used they give a warning, and return null.
 */
export class ImageCollector {
  readonly images: SceneImage[] = []
  private readonly indexByPath = new Map<string, number | null>()
  /** The references that were not found, so that the search for each is not repeated. */
  private readonly failedLookups = new Set<string>()
  /** The files that were not found since `trackMissingTextures` last began. */
  private readonly missingNames = new Set<string>()

  constructor(private readonly context: ImportContext) {}

  /** Calls `build`, and lists in the material that it returns the texture files that were not found meanwhile. */
  buildMaterial(build: () => Material): Material {
    const { result, missingTextures } = this.trackMissingTextures(build)
    return missingTextures ? { ...result, missingTextures } : result
  }

  /** Calls `work`, and returns its result with the texture files that were not found meanwhile. Calls must not nest. */
  trackMissingTextures<Result>(work: () => Result): { result: Result; missingTextures?: string[] } {
    this.missingNames.clear()
    const result = work()
    return { result, ...(this.missingNames.size > 0 && { missingTextures: [...this.missingNames] }) }
  }

  /** Adds an image whose bytes `read` returns, such as one that is embedded in the model. */
  addBytes(name: string, read: () => Uint8Array): number | null {
    try {
      const bytes = read()
      const mimeType = detectMimeType(bytes)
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

  /**
   * Adds an image that the model, or the file `from`, refers to. `names` are the possible readings of that one
   * reference. `find` replaces the context's way of looking for it.
   */
  addFile(names: readonly string[], from?: FoundFile, find = this.context.find): number | null {
    if (names.some((name) => UDIM_TOKEN.test(name))) return this.addTiles(names, from, find)
    const key = `${from?.path} ${names.join()}`
    const isKnownMissing = this.failedLookups.has(key) && find === this.context.find
    const file = isKnownMissing ? null : findImage(this.context, names, from, find)
    if (!file) {
      this.failedLookups.add(key)
      this.missingNames.add(names[0])
      return null
    }
    if (!this.indexByPath.has(file.path)) this.indexByPath.set(file.path, this.addBytes(basename(file.path), file.read))
    return this.indexByPath.get(file.path) ?? null
  }

  /** Adds a placeholder without bytes for a set of UDIM tiles, until it is known which tiles the faces lie on. */
  private addTiles(names: readonly string[], from: FoundFile | undefined, find: ImportContext['find']): number {
    const image = { name: names[0], mimeType: '', bytes: new Uint8Array() }
    tileLoaders.set(image, (tile) => {
      const tileNames = names.map((name) => name.split(UDIM_TOKEN).join(String(tile)))
      return this.addFile(tileNames, from, find)
    })
    return this.images.push(image) - 1
  }
}
