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

export class DaeTextures {
  readonly images: ImageCollector
  private readonly known = new Map<XmlElement, number | null>()

  constructor(
    private readonly document: DaeDocument,
    context: ImportContext,
  ) {
    this.images = new ImageCollector(context)
  }

  /** A <texture> leads to its image by a sampler and a surface, or by some of those. */
  readTexture(texture: XmlElement, effect: XmlElement, uvSet: number): TextureUse | undefined {
    const named = (sid: string | undefined, kind: string): XmlElement | undefined =>
      [...effect.walk()]
        .find(({ name, attributes }) => name === 'newparam' && attributes.sid === sid?.trim())
        ?.child(kind)
    const sampler = named(texture.attributes.texture, 'sampler2D')
    const surface = sampler?.child('source')?.text ?? texture.attributes.texture
    const id =
      sampler?.child('instance_image')?.attributes.url ?? named(surface, 'surface')?.child('init_from')?.text ?? surface
    const element = this.document.find(id, ['image'])
    if (!element) return void this.document.warn(`The image "${id?.trim()}" is not in the file.`)
    const image = this.image(element)
    if (image === null) return undefined

    // Maya's placement, which other programs write too.
    const placed = (name: string, usual: number): number => {
      const text = findExtra(texture, name)?.text.trim().toUpperCase()
      return text === 'TRUE' ? 1 : text === 'FALSE' ? 0 : (readNumber(findExtra(texture, name)) ?? usual)
    }
    const [wrapU, wrapV] = ['sU', 'tV'].map(
      ([own, axis]): Wrap =>
        WRAP_MODES[sampler?.child(`wrap_${own}`)?.text.trim() ?? ''] ??
        (placed(`mirror${axis}`, 0) ? 'mirror' : placed(`wrap${axis}`, 1) ? 'repeat' : 'clamp'),
    )
    const timesU = placed('repeatU', 1)
    const timesV = placed('repeatV', 1)
    const radians = toRadians(placed('rotateUV', 0))
    const cos = Math.cos(radians)
    const sin = Math.sin(radians)
    return createTextureUse(image, {
      uvSet,
      wrap: [wrapU, wrapV],
      nearest: sampler?.child('magfilter')?.text.trim() === 'NEAREST',
      // It turns about the image's middle.
      uvTransform: uvTransformFromUpward(
        [cos * timesU, sin * timesV, placed('offsetU', 0) + (1 - cos - sin) / 2],
        [-sin * timesU, cos * timesV, placed('offsetV', 0) + (1 + sin - cos) / 2],
      ),
    })
  }

  private image(element: XmlElement): number | null {
    const from = element.child('init_from')
    const hex = from?.child('hex') ?? element.child('data')
    if (!hex) return this.images.addFile(uriCandidates((from?.child('ref') ?? from)?.text.trim() || nameOf(element)))
    if (!this.known.has(element))
      this.known.set(
        element,
        this.images.addBytes(nameOf(element), () => Buffer.from(hex.text.replace(/\s/g, ''), 'hex')),
      )
    return this.known.get(element) ?? null
  }
}
