import { isSrgbIn, TEXTURE_SLOTS, type TextureSlot, type TextureUse } from '@core/scene/material'
import { whenArrived } from '@core/scene/receiver'
import type { Scene, SceneImage } from '@core/scene/scene'
import { waitForGpu, type GpuTask } from './frames/gpu-task'
import type { Scheduler } from './frames/scheduler'
import { GL } from './gl-enums'
import { GpuResource } from './gpu-resource'
import { mipmapLevelCount } from './render-target'

const WRAPS = { repeat: GL.REPEAT, clamp: GL.CLAMP_TO_EDGE, mirror: GL.MIRRORED_REPEAT }
/** GL's minification filters, by how the mipmaps are chosen, and then by how the texels within one are. */
const MIN_FILTERS = {
  none: { linear: GL.LINEAR, nearest: GL.NEAREST },
  nearest: { linear: GL.LINEAR_MIPMAP_NEAREST, nearest: GL.NEAREST_MIPMAP_NEAREST },
  linear: { linear: GL.LINEAR_MIPMAP_LINEAR, nearest: GL.NEAREST_MIPMAP_LINEAR },
}
const MAX_ANISOTROPY = 8
/** Chromium copies each strip of an upload, and reuses the memory only for copies of under a megabyte. */
const STRIP_TEXELS = 1 << 17
/** Only this many images are decoded at a time, so that few are in memory. */
const CONCURRENT_DECODES = 3

/** The texels are data: no colour profile is applied, and colour is kept where alpha is zero. */
const RAW_BITMAP_OPTIONS: ImageBitmapOptions = { premultiplyAlpha: 'none', colorSpaceConversion: 'none' }

/** Decodes an image on the browser's own threads. A side of more than `maxSide` texels is shrunk to that. */
export async function decodeImage(
  { bytes, mimeType, size, isDecoded }: SceneImage,
  maxSide: number,
): Promise<ImageBitmap> {
  // Neither an ImageData nor a Blob can be made of shared memory, so the bytes are copied.
  const source =
    isDecoded && size
      ? new ImageData(new Uint8ClampedArray(bytes), size.width)
      : new Blob([bytes.slice()], { type: mimeType })
  const bitmap = await createImageBitmap(source, RAW_BITMAP_OPTIONS)
  if (Math.max(bitmap.width, bitmap.height) <= maxSide) return bitmap
  try {
    return await createImageBitmap(bitmap, {
      ...RAW_BITMAP_OPTIONS,
      resizeWidth: Math.min(bitmap.width, maxSide),
      resizeHeight: Math.min(bitmap.height, maxSide),
      resizeQuality: 'high',
    })
  } finally {
    bitmap.close()
  }
}

const textureKey = (image: number, isSrgb: boolean): string => `${image} ${isSrgb}`

/** The value of a sampler uniform, as twgl.js takes it. */
export interface TextureBinding {
  texture: WebGLTexture
  sampler: WebGLSampler
}

/** A scene's images on the GPU, once for each colour space that they are used in. */
export class SceneTextures extends GpuResource {
  /** One for each image that could not be decoded. */
  readonly warnings: string[] = []
  private readonly textures = new Map<string, WebGLTexture>()
  private readonly samplers = new Map<string, WebGLSampler>()
  /** For each image, the colour spaces that it is used in: true for sRGB, and false for linear. */
  private readonly colorSpacesByImage: Set<boolean>[]

  /** Creates the texture objects at once, so that materials can refer to them before their texels are there. */
  constructor(
    private readonly gl: WebGL2RenderingContext,
    private readonly scene: Scene,
  ) {
    super()
    this.colorSpacesByImage = scene.images.map(() => new Set<boolean>())
    for (const material of scene.materials) {
      for (const slot of TEXTURE_SLOTS) {
        const use = material.textures[slot]
        if (use) this.colorSpacesByImage[use.image].add(isSrgbIn(use, slot))
      }
    }
    for (const [image, { bytes }] of scene.images.entries()) {
      if (bytes.length === 0) continue
      for (const isSrgb of this.colorSpacesByImage[image]) {
        this.textures.set(textureKey(image, isSrgb), gl.createTexture())
      }
    }
  }

  /** Decodes and uploads the images, as they arrive. An image that cannot be decoded adds a warning. */
  async load(scheduler: Scheduler, signal?: AbortSignal): Promise<void> {
    if (this.textures.size === 0) return
    const maxSide: number = this.gl.getParameter(this.gl.MAX_TEXTURE_SIZE)
    // The loops all draw from this one iterator, so each image is taken once.
    const queue = this.scene.images.entries()
    const loadFromQueue = async (): Promise<void> => {
      for (const [index, image] of queue) {
        await whenArrived(image.bytes)
        signal?.throwIfAborted()
        if (image.bytes.length === 0) continue
        const bitmap = await decodeImage(image, maxSide).catch(() => null)
        if (bitmap) await scheduler.run(this.uploadImage(index, bitmap), 'upload', signal).finally(() => bitmap.close())
        else this.discardImage(index)
      }
    }
    await Promise.all(Array.from({ length: CONCURRENT_DECODES }, loadFromQueue))
  }

  /** The texture and the sampler for a slot's map, or null if its image is empty or could not be decoded. */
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

  /** Uploads an image in strips, since the UI thread copies whatever it uploads. */
  private *uploadImage(image: number, bitmap: ImageBitmap): GpuTask {
    const { gl } = this
    const { width, height } = bitmap
    const stripRows = Math.ceil(STRIP_TEXELS / width)
    for (const isSrgb of this.colorSpacesByImage[image]) {
      const bind = (): void => gl.bindTexture(gl.TEXTURE_2D, this.textures.get(textureKey(image, isSrgb)) ?? null)
      bind()
      gl.texStorage2D(gl.TEXTURE_2D, mipmapLevelCount(bitmap), isSrgb ? gl.SRGB8_ALPHA8 : gl.RGBA8, width, height)
      for (let row = 0; row < height; row += stripRows) {
        const rows = Math.min(stripRows, height - row)
        gl.pixelStorei(gl.UNPACK_SKIP_ROWS, row)
        gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, row, width, rows, gl.RGBA, gl.UNSIGNED_BYTE, bitmap)
        gl.pixelStorei(gl.UNPACK_SKIP_ROWS, 0)
        // The driver clears the texture before its first strip, and the next would block the UI thread until then.
        yield row === 0 && height > stripRows ? waitForGpu(gl) : 0
        bind()
      }
      gl.generateMipmap(gl.TEXTURE_2D)
    }
  }

  private getSampler({ wrap, nearest, minify }: TextureUse): WebGLSampler {
    const minFilter = MIN_FILTERS[minify.mipmaps][minify.nearest ? 'nearest' : 'linear']
    const key = [...wrap, nearest, minFilter].join()
    const cached = this.samplers.get(key)
    if (cached) return cached
    const { gl } = this
    const sampler = gl.createSampler()
    gl.samplerParameteri(sampler, gl.TEXTURE_MIN_FILTER, minFilter)
    // With anisotropic filtering some drivers blend all texels, so only a sampler that blends them anyway gets it.
    const isTrilinear = !nearest && minFilter === gl.LINEAR_MIPMAP_LINEAR
    const anisotropic = isTrilinear && gl.getExtension('EXT_texture_filter_anisotropic')
    if (anisotropic) gl.samplerParameterf(sampler, anisotropic.TEXTURE_MAX_ANISOTROPY_EXT, MAX_ANISOTROPY)
    gl.samplerParameteri(sampler, gl.TEXTURE_MAG_FILTER, nearest ? gl.NEAREST : gl.LINEAR)
    gl.samplerParameteri(sampler, gl.TEXTURE_WRAP_S, WRAPS[wrap[0]])
    gl.samplerParameteri(sampler, gl.TEXTURE_WRAP_T, WRAPS[wrap[1]])
    this.samplers.set(key, sampler)
    return sampler
  }
}
