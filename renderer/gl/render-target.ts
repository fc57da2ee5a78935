import { setTextureParameters } from 'twgl.js'
import { UserError } from '@core/basics/errors'
import type { Size } from '@core/camera/camera'
import { GL } from './gl-enums'

/** A target's size in pixels, and GL's internal formats for its attachments. */
export interface RenderTargetSpec extends Size {
  color?: number
  /** The formats of further colour attachments. */
  extraColors?: readonly number[]
  depth?: number
  /** A multisampled target's attachments are renderbuffers. Otherwise they are textures. */
  samples?: number
  /** How the colour textures are sampled. The default is by the nearest texel. */
  filter?: keyof typeof FILTERS
}

const FILTERS = {
  nearest: { min: GL.NEAREST, mag: GL.NEAREST },
  linear: { min: GL.LINEAR, mag: GL.LINEAR },
  mipmaps: { min: GL.LINEAR_MIPMAP_LINEAR, mag: GL.LINEAR },
}

/** The number of levels in a full chain of mipmaps. */
export const mipmapLevelCount = ({ width, height }: Size): number => 1 + Math.floor(Math.log2(Math.max(width, height)))

/**
 * An offscreen framebuffer, which is made anew whenever it is bound in another size or format. A new one holds zeros.
 */
export class RenderTarget {
  framebuffer: WebGLFramebuffer | null = null
  /** The first colour attachment and the depth attachment, unless the target is multisampled. */
  textures: { color?: WebGLTexture; depth?: WebGLTexture } = {}
  /** All the colour textures, in the order of their attachments. */
  colors: WebGLTexture[] = []
  private renderbuffers: WebGLRenderbuffer[] = []
  private specKey = ''

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /** Binds the target for drawing and reading, and sets the viewport to all of it. */
  bind(spec: RenderTargetSpec): void {
    const { gl } = this
    const specKey = [spec.width, spec.height, spec.color, spec.extraColors, spec.depth, spec.samples].join()
    if (specKey !== this.specKey) this.create(spec)
    this.specKey = specKey
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer)
    gl.viewport(0, 0, spec.width, spec.height)
  }

  /**
   * Copies the colour, or the buffers in `mask`, to another target or (for null) to the canvas, from `startRow` of that
   * on. The destination is left bound. A multisampled target can be copied only to row 0.
   */
  copyTo(
    destination: RenderTarget | null,
    { width, height }: Size,
    startRow = 0,
    mask: number = this.gl.COLOR_BUFFER_BIT,
  ): void {
    const { gl } = this
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, this.framebuffer)
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, destination?.framebuffer ?? null)
    gl.blitFramebuffer(0, 0, width, height, 0, startRow, width, startRow + height, mask, gl.NEAREST)
    gl.bindFramebuffer(gl.FRAMEBUFFER, destination?.framebuffer ?? null)
  }

  /** Frees the GL objects. The next `bind` makes them again. */
  dispose(): void {
    const { gl } = this
    gl.deleteFramebuffer(this.framebuffer)
    for (const texture of [...this.colors, this.textures.depth]) gl.deleteTexture(texture ?? null)
    for (const renderbuffer of this.renderbuffers) gl.deleteRenderbuffer(renderbuffer)
    this.framebuffer = null
    this.textures = {}
    this.colors = []
    this.renderbuffers = []
    this.specKey = ''
  }

  private create(spec: RenderTargetSpec): void {
    const { gl } = this
    this.dispose()
    this.framebuffer = gl.createFramebuffer()
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer)
    const formats = spec.color ? [spec.color, ...(spec.extraColors ?? [])] : []
    this.colors = formats.flatMap((format, i) => this.attach(gl.COLOR_ATTACHMENT0 + i, format, spec) ?? [])
    const depth = spec.depth ? this.attach(gl.DEPTH_ATTACHMENT, spec.depth, { ...spec, filter: 'nearest' }) : undefined
    this.textures = { color: this.colors[0], depth }
    gl.drawBuffers(formats.map((_, i) => gl.COLOR_ATTACHMENT0 + i))
    if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE && !gl.isContextLost()) {
      throw new UserError(`The graphics driver cannot draw a picture of ${spec.width}×${spec.height} pixels.`)
    }
  }

  /** Makes one attachment of the bound framebuffer. Returns it if it is a texture. */
  private attach(attachment: number, format: number, spec: RenderTargetSpec): WebGLTexture | undefined {
    const { gl } = this
    const { width, height, samples, filter = 'nearest' } = spec
    if (samples) {
      const renderbuffer = gl.createRenderbuffer()
      this.renderbuffers.push(renderbuffer)
      gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer)
      gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples, format, width, height)
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, renderbuffer)
      return undefined
    }
    const texture = gl.createTexture()
    gl.bindTexture(gl.TEXTURE_2D, texture)
    gl.texStorage2D(gl.TEXTURE_2D, filter === 'mipmaps' ? mipmapLevelCount(spec) : 1, format, width, height)
    setTextureParameters(gl, texture, { ...FILTERS[filter], wrap: gl.CLAMP_TO_EDGE })
    gl.framebufferTexture2D(gl.FRAMEBUFFER, attachment, gl.TEXTURE_2D, texture, 0)
    return texture
  }
}
