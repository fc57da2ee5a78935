import { setTextureParameters } from 'twgl.js'
import { UserError } from '@core/basics/errors'
import type { Size } from '@core/camera/camera'

export interface RenderTargetSpec extends Size {
  color?: number
  /** The formats of further colour attachments. */
  extraColors?: readonly number[]
  depth?: number
  /** A multisampled target's attachments are renderbuffers. Otherwise they are textures. */
  samples?: number
  /** How the colour textures are read. Without it, by the nearest texel. */
  filter?: 'linear' | 'mipmaps'
}

/** An offscreen framebuffer, made again whenever it is asked for in another size or format. A new one holds zeros. */
export class RenderTarget {
  framebuffer: WebGLFramebuffer | null = null
  textures: { color?: WebGLTexture; depth?: WebGLTexture } = {}
  /** All its colour textures. */
  colors: WebGLTexture[] = []
  private renderbuffers: WebGLRenderbuffer[] = []
  private key = ''

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /** Binds it for drawing and reading, and sets the viewport. */
  bind(spec: RenderTargetSpec): void {
    const { gl } = this
    const key = [spec.width, spec.height, spec.color, spec.extraColors, spec.depth, spec.samples].join()
    if (key !== this.key) this.create(spec)
    this.key = key
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer)
    gl.viewport(0, 0, spec.width, spec.height)
  }

  /**
   * Copies its colour to another target or to the canvas, from row `start` of that on. The destination is left bound.
   * Samples can be resolved only at row 0.
   */
  copyTo(
    destination: RenderTarget | null,
    { width, height }: Size,
    start = 0,
    bits: number = this.gl.COLOR_BUFFER_BIT,
  ): void {
    const { gl } = this
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, this.framebuffer)
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, destination?.framebuffer ?? null)
    gl.blitFramebuffer(0, 0, width, height, 0, start, width, start + height, bits, gl.NEAREST)
    gl.bindFramebuffer(gl.FRAMEBUFFER, destination?.framebuffer ?? null)
  }

  dispose(): void {
    const { gl } = this
    gl.deleteFramebuffer(this.framebuffer)
    for (const texture of [...this.colors, this.textures.depth]) gl.deleteTexture(texture ?? null)
    for (const renderbuffer of this.renderbuffers) gl.deleteRenderbuffer(renderbuffer)
    Object.assign(this, { framebuffer: null, textures: {}, colors: [], renderbuffers: [], key: '' })
  }

  private create(spec: RenderTargetSpec): void {
    const { gl } = this
    this.dispose()
    this.framebuffer = gl.createFramebuffer()
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer)
    const formats = spec.color ? [spec.color, ...(spec.extraColors ?? [])] : []
    this.colors = formats.flatMap((format, i) => this.attach(gl.COLOR_ATTACHMENT0 + i, format, spec) ?? [])
    const depth = spec.depth ? this.attach(gl.DEPTH_ATTACHMENT, spec.depth, { ...spec, filter: undefined }) : undefined
    this.textures = { color: this.colors[0], depth }
    gl.drawBuffers(formats.map((_, i) => gl.COLOR_ATTACHMENT0 + i))
    if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE && !gl.isContextLost()) {
      throw new UserError(`The graphics driver cannot draw a picture of ${spec.width}×${spec.height} pixels.`)
    }
  }

  private attach(
    point: number,
    format: number,
    { width, height, samples, filter }: RenderTargetSpec,
  ): WebGLTexture | undefined {
    const { gl } = this
    if (samples) {
      const renderbuffer = gl.createRenderbuffer()
      this.renderbuffers.push(renderbuffer)
      gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer)
      gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples, format, width, height)
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, point, gl.RENDERBUFFER, renderbuffer)
      return undefined
    }
    const texture = gl.createTexture()
    gl.bindTexture(gl.TEXTURE_2D, texture)
    const levels = filter === 'mipmaps' ? 1 + Math.floor(Math.log2(Math.max(width, height))) : 1
    gl.texStorage2D(gl.TEXTURE_2D, levels, format, width, height)
    setTextureParameters(gl, texture, {
      min: filter === 'mipmaps' ? gl.LINEAR_MIPMAP_LINEAR : filter ? gl.LINEAR : gl.NEAREST,
      mag: filter ? gl.LINEAR : gl.NEAREST,
      wrap: gl.CLAMP_TO_EDGE,
    })
    gl.framebufferTexture2D(gl.FRAMEBUFFER, point, gl.TEXTURE_2D, texture, 0)
    return texture
  }
}
