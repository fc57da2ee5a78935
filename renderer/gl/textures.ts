import { isSrgbIn, TEXTURE_SLOTS, type TextureSlot, type TextureUse } from '@core/scene/material'
import { whenArrived } from '@core/scene/receiver'
import type { Scene, SceneImage } from '@core/scene/scene'
import { waitForGpu, type GpuTask } from './frames/gpu-task'
import type { Scheduler } from './frames/scheduler'
import { GL } from './gl-enums'
import { GpuResource } from './gpu-resource'

const WRAPS = { repeat: GL.REPEAT, clamp: GL.CLAMP_TO_EDGE, mirror: GL.MIRRORED_REPEAT }
/** By the kind of mipmaps: for blended texels, and for the nearest. */
const MIN_FILTERS = {
  none: [GL.LINEAR, GL.NEAREST],
  nearest: [GL.LINEAR_MIPMAP_NEAREST, GL.NEAREST_MIPMAP_NEAREST],
  linear: [GL.LINEAR_MIPMAP_LINEAR, GL.NEAREST_MIPMAP_LINEAR],
}
const ANISOTROPY = 8
/** Chromium copies each strip, and uses the same memory again only for copies of under a megabyte. */
const STRIP_TEXELS = 1 << 17

/** The texels are data: no colour profile is applied, and colour is kept where alpha is zero. */
const RAW_BITMAP_OPTIONS: ImageBitmapOptions = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' }

export async function decodeImage(
  { bytes, mimeType, size, isDecoded }: SceneImage,
  largestSide: number,
): Promise<ImageBitmap> {
  // Neither can be made of shared memory, so the bytes are copied.
  const source =
    isDecoded && size
      ? new ImageData(new Uint8ClampedArray(bytes), size.width)
      : new Blob([bytes.slice()], { type: mimeType })
  const bitmap = await createImageBitmap(source, RAW_BITMAP_OPTIONS)
  if (Math.max(bitmap.width, bitmap.height) <= largestSide) return bitmap
  const [resizeWidth, resizeHeight] = [bitmap.width, bitmap.height].map((side) => Math.min(side, largestSide))
  return createImageBitmap(bitmap, { ...RAW_BITMAP_OPTIONS, resizeWidth, resizeHeight, resizeQuality: 'high' }).finally(
    () => bitmap.close(),
  )
}

const textureKey = (image: number, isSrgb: boolean): string => `${image} ${isSrgb}`

export interface TextureBinding {
  texture: WebGLTexture
  sampler: WebGLSampler
}

/** A scene's images on the GPU, once for each colour space that they are used in. */
export class SceneTextures extends GpuResource {
  readonly warnings: string[] = []
  private readonly textures = new Map<string, WebGLTexture>()
  private readonly samplers = new Map<string, WebGLSampler>()
  private readonly colorSpacesByImage: Set<boolean>[]

  /** Each texture has its name at once, so that looks can be made before its texels are there. */
  constructor(
    private readonly gl: WebGL2RenderingContext,
    private readonly scene: Scene,
  ) {
    super()
    this.colorSpacesByImage = scene.images.map(() => new Set<boolean>())
    for (const { textures } of scene.materials) {
      for (const slot of TEXTURE_SLOTS)
        if (textures[slot]) this.colorSpacesByImage[textures[slot].image].add(isSrgbIn(textures[slot], slot))
    }
    scene.images.forEach(({ bytes }, image) => {
      if (bytes.length > 0)
        for (const isSrgb of this.colorSpacesByImage[image])
          this.textures.set(textureKey(image, isSrgb), gl.createTexture())
    })
  }

  /** The browser decodes on threads of its own. */
  async load(scheduler: Scheduler, signal?: AbortSignal): Promise<void> {
    if (this.textures.size === 0) return
    const largestSide: number = this.gl.getParameter(this.gl.MAX_TEXTURE_SIZE)
    // A few workers share one queue, so that only a few decoded images are in memory at a time.
    const queue = this.scene.images.entries()
    const work = async (): Promise<void> => {
      for (const [index, image] of queue) {
        await whenArrived(image.bytes)
        signal?.throwIfAborted()
        if (image.bytes.length === 0) continue
        const bitmap = await decodeImage(image, largestSide).catch(() => null)
        if (bitmap) await scheduler.run(this.uploadImage(index, bitmap), 'upload', signal).finally(() => bitmap.close())
        else this.discardImage(index)
      }
    }
    await Promise.all([work(), work(), work()])
  }

  /** Null if the image could not be decoded. */
  getBinding(use: TextureUse, slot: TextureSlot): TextureBinding | null {
    const texture = this.textures.get(textureKey(use.image, isSrgbIn(use, slot)))
    return texture ? { texture, sampler: this.getSampler(use) } : null
  }

  protected deleteObjects(): void {
    for (const texture of this.textures.values()) this.gl.deleteTexture(texture)
    for (const sampler of this.samplers.values()) this.gl.deleteSampler(sampler)
    this.textures.clear()
    this.samplers.clear()
  }

  private discardImage(image: number): void {
    this.warnings.push(`Texture "${this.scene.images[image].name}" is damaged, or too large to decode.`)
    for (const key of [textureKey(image, true), textureKey(image, false)]) {
      this.gl.deleteTexture(this.textures.get(key) ?? null)
      this.textures.delete(key)
    }
  }

  /** In strips, since the UI thread copies what it uploads. */
  private *uploadImage(image: number, bitmap: ImageBitmap): GpuTask {
    const { gl } = this
    const { width, height } = bitmap
    const rows = Math.ceil(STRIP_TEXELS / width)
    for (const isSrgb of this.colorSpacesByImage[image]) {
      const bind = (): void => gl.bindTexture(gl.TEXTURE_2D, this.textures.get(textureKey(image, isSrgb)) ?? null)
      bind()
      const levels = 1 + Math.floor(Math.log2(Math.max(width, height)))
      gl.texStorage2D(gl.TEXTURE_2D, levels, isSrgb ? gl.SRGB8_ALPHA8 : gl.RGBA8, width, height)
      for (let row = 0; row < height; row += rows) {
        gl.pixelStorei(gl.UNPACK_SKIP_ROWS, row)
        gl.texSubImage2D(
          gl.TEXTURE_2D,
          0,
          0,
          row,
          width,
          Math.min(rows, height - row),
          gl.RGBA,
          gl.UNSIGNED_BYTE,
          bitmap,
        )
        gl.pixelStorei(gl.UNPACK_SKIP_ROWS, 0)
        // The driver clears the texture before its first strip, and the next would hold the UI thread until then.
        yield row === 0 && height > rows ? waitForGpu(gl) : 0
        bind()
      }
      gl.generateMipmap(gl.TEXTURE_2D)
    }
  }

  private getSampler({ wrap, nearest, minify }: TextureUse): WebGLSampler {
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
