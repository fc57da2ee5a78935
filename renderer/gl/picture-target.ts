import type { Size } from '@core/camera/camera'
import type { Band } from './bands'
import { GL } from './gl-enums'
import { RenderTarget } from './render-target'

/** The formats of the three outputs of outputs.glsl: the finished colour, the scene's light, and the display colour. */
export const LAYER_FORMATS = [GL.RGBA8, GL.RGBA16F, GL.SRGB8_ALPHA8]

/** The samples for each pixel of an anti-aliased picture. */
export const antialiasingSamples = (gl: WebGL2RenderingContext): number => Math.min(4, gl.getParameter(gl.MAX_SAMPLES))

/**
 * The target, usually multisampled, that a picture is drawn into: all of it, or one band. The viewport is always the
 * whole picture's, moved so that the band falls on the target.
 */
export class PictureTarget {
  /** The rows of the picture that the target holds. */
  band: Band = { start: 0, height: 1 }
  private readonly target: RenderTarget
  private readonly resolvedLayers: RenderTarget[]
  private readonly resolvedDepth: RenderTarget
  /** The size of the whole picture. */
  private size: Size = { width: 1, height: 1 }
  private depthFormat = 0

  /** With `samples` of 0, it is not multisampled. */
  constructor(
    private readonly gl: WebGL2RenderingContext,
    private readonly samples: number,
  ) {
    this.target = new RenderTarget(gl)
    this.resolvedLayers = LAYER_FORMATS.map(() => new RenderTarget(gl))
    this.resolvedDepth = new RenderTarget(gl)
  }

  /**
   * Binds the target for a new picture, and clears its colour. A `depthFormat` of 0 gives it no depth buffer. A linear
   * picture has all three layers, and any other only the first.
   */
  begin(size: Size, depthFormat: number, band: Band = { start: 0, height: size.height }, isLinear = false): void {
    const { gl, samples } = this
    const formats = isLinear ? LAYER_FORMATS : LAYER_FORMATS.slice(0, 1)
    const [color, ...extraColors] = formats
    this.size = size
    this.band = band
    this.depthFormat = depthFormat
    this.target.bind({ ...this.bandSize, color, extraColors, depth: depthFormat, samples })
    this.rebind()
    this.setLayerCount(formats.length)
    for (let layer = 0; layer < formats.length; layer++) gl.clearBufferfv(gl.COLOR, layer, [0, 0, 0, 0])
  }

  /** Binds the target again, after a yield or a copy. */
  rebind(): void {
    this.gl.bindFramebuffer(this.gl.FRAMEBUFFER, this.target.framebuffer)
    this.gl.viewport(0, -this.band.start, this.size.width, this.size.height)
  }

  /** Has further drawing go to the first `count` layers only. The target must be bound. */
  setLayerCount(count: number): void {
    this.gl.drawBuffers(Array.from({ length: count }, (_, i) => this.gl.COLOR_ATTACHMENT0 + i))
  }

  /** Averages a layer's samples into a target of the band's size, which is returned, and left bound. */
  resolve(layer: number): RenderTarget {
    const resolved = this.resolvedLayers[layer]
    resolved.bind({ ...this.bandSize, color: LAYER_FORMATS[layer] })
    this.setReadLayer(layer)
    this.target.copyTo(resolved, this.bandSize)
    this.setReadLayer(0)
    return resolved
  }

  /** Copies the depth buffer to a texture. The picture's own target stays bound. */
  resolveDepth(): WebGLTexture | undefined {
    this.resolvedDepth.bind({ ...this.bandSize, depth: this.depthFormat })
    this.target.copyTo(this.resolvedDepth, this.bandSize, 0, this.gl.DEPTH_BUFFER_BIT)
    this.rebind()
    return this.resolvedDepth.textures.depth
  }

  /** Copies the first layer to its rows of a target of the whole picture's size, or of the canvas, and binds that. */
  copyTo(destination: RenderTarget | null): void {
    if (this.band.height === this.size.height) this.target.copyTo(destination, this.size)
    else this.resolve(0).copyTo(destination, this.bandSize, this.band.start)
  }

  /** Frees the GL objects. The next `begin` makes them again. */
  dispose(): void {
    for (const target of [this.target, this.resolvedDepth, ...this.resolvedLayers]) target.dispose()
  }

  private get bandSize(): Size {
    return { width: this.size.width, height: this.band.height }
  }

  private setReadLayer(layer: number): void {
    this.gl.bindFramebuffer(this.gl.READ_FRAMEBUFFER, this.target.framebuffer)
    this.gl.readBuffer(this.gl.COLOR_ATTACHMENT0 + layer)
  }
}
