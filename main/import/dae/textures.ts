// Reads COLLADA textures: their images, their samplers and their placement in UV space.
import { getOrCreate } from '@core/basics/collections'
import { toRadians } from '@core/math/scalar'
import { createTextureUse, uvTransformFromUpward, type TextureUse, type Wrap } from '@core/scene/material'
import type { ImportContext } from '../context'
import { ImageCollector } from '../images/collector'
import { uriCandidates } from '../references'
import type { XmlElement } from '../text/xml'
import { findExtra, nameOf, readNumber, type DaeDocument } from './document'

const WRAP_MODES: Record<string, Wrap | undefined> = {
  MIRROR: 'mirror',
  MIRROR_ONCE: 'mirror',
  CLAMP: 'clamp',
  BORDER: 'clamp',
}

/** Reads a number or a boolean of Maya's texture placement from a <texture>'s <extra>. Other programs write it too. */
function readPlacement(texture: XmlElement, name: string, defaultValue: number): number {
  const element = findExtra(texture, name)
  const text = element?.text.trim().toUpperCase()
  if (text === 'TRUE') return 1
  if (text === 'FALSE') return 0
  return readNumber(element) ?? defaultValue
}

/** Reads one axis's wrap mode from the sampler, or from Maya's placement if the sampler neither clamps nor mirrors. */
function readWrap(texture: XmlElement, sampler: XmlElement | undefined, axis: 'U' | 'V'): Wrap {
  const samplerWrap = WRAP_MODES[sampler?.child(axis === 'U' ? 'wrap_s' : 'wrap_t')?.text.trim() ?? '']
  if (samplerWrap) return samplerWrap
  if (readPlacement(texture, `mirror${axis}`, 0)) return 'mirror'
  return readPlacement(texture, `wrap${axis}`, 1) ? 'repeat' : 'clamp'
}

/** Reads the repeat, rotation and offset of Maya's placement. The rotation is about the middle of the image. */
function readUvTransform(texture: XmlElement): TextureUse['uvTransform'] {
  const repeatU = readPlacement(texture, 'repeatU', 1)
  const repeatV = readPlacement(texture, 'repeatV', 1)
  const radians = toRadians(readPlacement(texture, 'rotateUV', 0))
  const cos = Math.cos(radians)
  const sin = Math.sin(radians)
  return uvTransformFromUpward(
    [cos * repeatU, sin * repeatV, readPlacement(texture, 'offsetU', 0) + (1 - cos - sin) / 2],
    [-sin * repeatU, cos * repeatV, readPlacement(texture, 'offsetV', 0) + (1 + sin - cos) / 2],
  )
}

/** Converts <texture> elements, and collects the images that they use. */
export class DaeTextures {
  readonly images: ImageCollector
  private readonly embeddedImages = new Map<XmlElement, number | null>()

  constructor(
    private readonly document: DaeDocument,
    context: ImportContext,
  ) {
    this.images = new ImageCollector(context)
  }

  /**
   * Converts a <texture> of an <effect>, or returns undefined if its image cannot be used. A texture names a sampler,
   * which names a surface, which names an image. A file may skip the sampler, the surface or both.
   */
  readTexture(texture: XmlElement, effect: XmlElement, uvSet: number): TextureUse | undefined {
    const findParam = (sid: string | undefined, kind: string): XmlElement | undefined =>
      [...effect.walk()]
        .find(({ name, attributes }) => name === 'newparam' && attributes.sid === sid?.trim())
        ?.child(kind)
    const sampler = findParam(texture.attributes.texture, 'sampler2D')
    const surfaceSid = sampler?.child('source')?.text ?? texture.attributes.texture
    const imageId =
      sampler?.child('instance_image')?.attributes.url ??
      findParam(surfaceSid, 'surface')?.child('init_from')?.text ??
      surfaceSid
    const imageElement = this.document.find(imageId, ['image'])
    if (!imageElement) {
      this.document.warn(`The image "${imageId?.trim()}" is not in the file.`)
      return undefined
    }
    const image = this.addImage(imageElement)
    if (image === null) return undefined
    return createTextureUse(image, {
      uvSet,
      wrap: [readWrap(texture, sampler, 'U'), readWrap(texture, sampler, 'V')],
      nearest: sampler?.child('magfilter')?.text.trim() === 'NEAREST',
      uvTransform: readUvTransform(texture),
    })
  }

  /** Adds an <image>, which names a file or holds one in hexadecimal. Returns its index, or null if it is unusable. */
  private addImage(element: XmlElement): number | null {
    const initFrom = element.child('init_from')
    const hex = initFrom?.child('hex') ?? element.child('data')
    if (!hex) {
      const uri = (initFrom?.child('ref') ?? initFrom)?.text.trim() || nameOf(element)
      return this.images.addFile(uriCandidates(uri))
    }
    return getOrCreate(this.embeddedImages, element, () =>
      this.images.addBytes(nameOf(element), () => Buffer.from(hex.text.replace(/\s/g, ''), 'hex')),
    )
  }
}
