import { isSrgbIn, TEXTURE_SLOTS, type TextureSlot, type TextureUse } from '@core/scene/material'
import type { Scene, SceneImage } from '@core/scene/scene'

const GL = WebGL2RenderingContext
const WRAPS = { repeat: GL.REPEAT, clamp: GL.CLAMP_TO_EDGE, mirror: GL.MIRRORED_REPEAT }
/** By the kind of mipmaps: for blended texels, and for the nearest. */
const MIN_FILTERS = {
  none: [GL.LINEAR, GL.NEAREST],
  nearest: [GL.LINEAR_MIPMAP_NEAREST, GL.NEAREST_MIPMAP_NEAREST],
  linear: [GL.LINEAR_MIPMAP_LINEAR, GL.NEAREST_MIPMAP_LINEAR],
}
const ANISOTROPY = 8

/** The texels are data: no colour profile is applied, and colour is kept where alpha is zero. */
const AS_STORED: ImageBitmapOptions = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' }

export async function decodeImage(
  { bytes, mimeType, size, isDecoded }: SceneImage,
  largestSide: number,
): Promise<ImageBitmap> {
  // Neither can be made of shared memory, so the bytes are copied.
  const source =
    isDecoded && size
      ? new ImageData(new Uint8ClampedArray(bytes), size.width)
      : new Blob([bytes.slice()], { type: mimeType })
  const bitmap = await createImageBitmap(source, AS_STORED)
  if (Math.max(bitmap.width, bitmap.height) <= largestSide) return bitmap
  const [resizeWidth, resizeHeight] = [bitmap.width, bitmap.height].map((side) => Math.min(side, largestSide))
  return createImageBitmap(bitmap, { ...AS_STORED, resizeWidth, resizeHeight, resizeQuality: 'high' }).finally(() =>
    bitmap.close(),
  )
}

const keyOf = (image: number, isSrgb: boolean): string => `${image} ${isSrgb}`

export interface Binding {
  texture: WebGLTexture
  sampler: WebGLSampler
}

/** A scene's images on the GPU, once for each colour space that they are used in. */
export class SceneTextures {
  readonly warnings: string[] = []
  private readonly textures = new Map<string, WebGLTexture>()
  private readonly samplers = new Map<string, WebGLSampler>()

  constructor(private readonly gl: WebGL2RenderingContext) {}

  async upload(scene: Scene, signal?: AbortSignal): Promise<void> {
    const spacesByImage = scene.images.map(() => new Set<boolean>())
    for (const { textures } of scene.materials) {
      for (const slot of TEXTURE_SLOTS)
        if (textures[slot]) spacesByImage[textures[slot].image].add(isSrgbIn(textures[slot], slot))
    }
    const largestSide: number = this.gl.getParameter(GL.MAX_TEXTURE_SIZE)
    // A few workers share one queue, so that only a few decoded images are in memory at a time.
    const queue = scene.images.entries()
    const work = async (): Promise<void> => {
      for (const [index, image] of queue) {
        if (signal?.aborted) return
        if (image.bytes.length === 0) continue
        const bitmap = await decodeImage(image, largestSide).catch(() => null)
        if (!bitmap) this.warnings.push(`Texture "${image.name}" is damaged, or too large to decode.`)
        else for (const isSrgb of spacesByImage[index]) this.add(index, isSrgb, bitmap)
        bitmap?.close()
      }
    }
    await Promise.all([work(), work(), work()])
  }

  /** Null if the image could not be decoded. */
  binding(use: TextureUse, slot: TextureSlot): Binding | null {
    const texture = this.textures.get(keyOf(use.image, isSrgbIn(use, slot)))
    return texture ? { texture, sampler: this.sampler(use) } : null
  }

  dispose(): void {
    for (const texture of this.textures.values()) this.gl.deleteTexture(texture)
    for (const sampler of this.samplers.values()) this.gl.deleteSampler(sampler)
  }

  private add(image: number, isSrgb: boolean, bitmap: ImageBitmap): void {
    const { gl } = this
    const texture = gl.createTexture()
    this.textures.set(keyOf(image, isSrgb), texture)
    gl.bindTexture(gl.TEXTURE_2D, texture)
    gl.texImage2D(gl.TEXTURE_2D, 0, isSrgb ? gl.SRGB8_ALPHA8 : gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, bitmap)
    gl.generateMipmap(gl.TEXTURE_2D)
  }

  private sampler({ wrap, nearest, minify }: TextureUse): WebGLSampler {
    const minFilter = MIN_FILTERS[minify.mipmaps][Number(minify.nearest)]
    const key = [...wrap, nearest, minFilter].join()
    const known = this.samplers.get(key)
    if (known) return known
    const { gl } = this
    const sampler = gl.createSampler()
    gl.samplerParameteri(sampler, gl.TEXTURE_MIN_FILTER, minFilter)
    // Some drivers blend all texels once this is on.
    const isSmooth = !nearest && minFilter === gl.LINEAR_MIPMAP_LINEAR
    const anisotropic = isSmooth && gl.getExtension('EXT_texture_filter_anisotropic')
    if (anisotropic) gl.samplerParameterf(sampler, anisotropic.TEXTURE_MAX_ANISOTROPY_EXT, ANISOTROPY)
    gl.samplerParameteri(sampler, gl.TEXTURE_MAG_FILTER, nearest ? gl.NEAREST : gl.LINEAR)
    gl.samplerParameteri(sampler, gl.TEXTURE_WRAP_S, WRAPS[wrap[0]])
    gl.samplerParameteri(sampler, gl.TEXTURE_WRAP_T, WRAPS[wrap[1]])
    this.samplers.set(key, sampler)
    return sampler
  }
}
