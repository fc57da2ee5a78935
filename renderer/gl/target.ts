import { setTextureParameters } from 'twgl.js'
import type { Size } from '@core/camera/camera'
import { UserError } from '@core/errors'

export interface TargetSpec extends Size {
  color: number
  depth?: number
  /** A multisampled target's attachments are renderbuffers. Otherwise they are textures. */
  samples?: number
  /** How the colour texture is read. Without it, by the nearest texel. */
  filter?: 'linear' | 'mipmaps'
}

/** An offscreen framebuffer, made again whenever it is asked for in another size or format. */
export class Target {
  framebuffer: WebGLFramebuffer | null = null
  textures: { color?: WebGLTexture; depth?: WebGLTexture } = {}
  private renderbuffers: WebGLRenderbuffer[] = []
  private key = ''

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /** Binds it for drawing and reading, and sets the viewport. */
  bind(spec: TargetSpec): void {
    const { gl } = this
    const key = [spec.width, spec.height, spec.color, spec.depth, spec.samples].join()
    if (key !== this.key) this.create(spec)
    this.key = key
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer)
    gl.viewport(0, 0, spec.width, spec.height)
  }

  /**
   * Copies its colour to another target or to the canvas, from row `start` of that on. The destination is left bound.
   * Samples can be resolved only at row 0.
   */
  copyTo(destination: Target | null, { width, height }: Size, start = 0): void {
    const { gl } = this
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, this.framebuffer)
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, destination?.framebuffer ?? null)
    gl.blitFramebuffer(0, 0, width, height, 0, start, width, start + height, gl.COLOR_BUFFER_BIT, gl.NEAREST)
    gl.bindFramebuffer(gl.FRAMEBUFFER, destination?.framebuffer ?? null)
  }

  dispose(): void {
    const { gl } = this
    gl.deleteFramebuffer(this.framebuffer)
    for (const texture of Object.values(this.textures)) gl.deleteTexture(texture)
    for (const renderbuffer of this.renderbuffers) gl.deleteRenderbuffer(renderbuffer)
    Object.assign(this, { framebuffer: null, textures: {}, renderbuffers: [], key: '' })
  }

  private create(spec: TargetSpec): void {
    const { gl } = this
    const { width, height, samples } = spec
    this.dispose()
    this.framebuffer = gl.createFramebuffer()
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer)
    for (const name of ['color', 'depth'] as const) {
      const format = spec[name]
      if (format === undefined) continue
      const point = name === 'color' ? gl.COLOR_ATTACHMENT0 : gl.DEPTH_ATTACHMENT
      if (samples) {
        const renderbuffer = gl.createRenderbuffer()
        this.renderbuffers.push(renderbuffer)
        gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer)
        gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples, format, width, height)
        gl.framebufferRenderbuffer(gl.FRAMEBUFFER, point, gl.RENDERBUFFER, renderbuffer)
      } else {
        const texture = (this.textures[name] = gl.createTexture())
        gl.bindTexture(gl.TEXTURE_2D, texture)
        const filter = name === 'color' ? spec.filter : undefined
        const levels = filter === 'mipmaps' ? 1 + Math.floor(Math.log2(Math.max(width, height))) : 1
        gl.texStorage2D(gl.TEXTURE_2D, levels, format, width, height)
        setTextureParameters(gl, texture, {
          min: filter === 'mipmaps' ? gl.LINEAR_MIPMAP_LINEAR : filter ? gl.LINEAR : gl.NEAREST,
          mag: filter ? gl.LINEAR : gl.NEAREST,
          wrap: gl.CLAMP_TO_EDGE,
        })
        gl.framebufferTexture2D(gl.FRAMEBUFFER, point, gl.TEXTURE_2D, texture, 0)
      }
    }
    if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE && !gl.isContextLost()) {
      throw new UserError(`The graphics driver cannot draw a picture of ${width}×${height} pixels.`)
    }
  }
}
