import type { Size } from '@core/camera/camera'
import type { Band } from './bands'
import { GL } from './gl-enums'
import { RenderTarget } from './render-target'

/** Of the outputs in outputs.glsl. */
export const LAYER_FORMATS = [GL.RGBA8, GL.RGBA16F, GL.SRGB8_ALPHA8]

/** What a picture is drawn into: all of it, or one band. The viewport is always the whole picture's. */
export class PictureTarget {
  band: Band = { start: 0, height: 1 }
  private readonly target: RenderTarget
  private readonly resolvedLayers: RenderTarget[]
  private readonly resolvedDepth: RenderTarget
  private size: Size = { width: 1, height: 1 }
  private depthFormat = 0

  constructor(
    private readonly gl: WebGL2RenderingContext,
    private readonly samples: number,
  ) {
    this.target = new RenderTarget(gl)
    this.resolvedLayers = LAYER_FORMATS.map(() => new RenderTarget(gl))
    this.resolvedDepth = new RenderTarget(gl)
  }

  /** Binds it and clears its colour. A linear one has all the layers. */
  begin(size: Size, depth: number, band: Band = { start: 0, height: size.height }, isLinear = false): this {
    const { gl, samples } = this
    const [color, ...more] = isLinear ? LAYER_FORMATS : LAYER_FORMATS.slice(0, 1)
    Object.assign(this, { size, band, depthFormat: depth })
    this.target.bind({ ...this.bandSize, color, extraColors: more, depth, samples })
    this.rebind()
    this.setLayerCount(1 + more.length)
    for (let layer = 0; layer <= more.length; layer++) gl.clearBufferfv(gl.COLOR, layer, [0, 0, 0, 0])
    return this
  }

  /** Binds it again, after a copy. */
  rebind(): void {
    this.gl.bindFramebuffer(this.gl.FRAMEBUFFER, this.target.framebuffer)
    this.gl.viewport(0, -this.band.start, this.size.width, this.size.height)
  }

  /** From now on, to so many of its layers. It is bound. */
  setLayerCount(layers: number): void {
    this.gl.drawBuffers(Array.from({ length: layers }, (_, i) => this.gl.COLOR_ATTACHMENT0 + i))
  }

  /** A layer's samples averaged, in a target of the band's size. That is left bound. */
  resolve(layer: number): RenderTarget {
    const { gl, target } = this
    const resolved = this.resolvedLayers[layer]
    resolved.bind({ ...this.bandSize, color: LAYER_FORMATS[layer] })
    const readFrom = (index: number): void => {
      gl.bindFramebuffer(gl.READ_FRAMEBUFFER, target.framebuffer)
      gl.readBuffer(gl.COLOR_ATTACHMENT0 + index)
    }
    readFrom(layer)
    target.copyTo(resolved, this.bandSize)
    readFrom(0)
    return resolved
  }

  /** A copy of its depths. It stays bound itself. */
  resolveDepth(): WebGLTexture | undefined {
    this.resolvedDepth.bind({ ...this.bandSize, depth: this.depthFormat })
    this.target.copyTo(this.resolvedDepth, this.bandSize, 0, this.gl.DEPTH_BUFFER_BIT)
    this.rebind()
    return this.resolvedDepth.textures.depth
  }

  /** To its own rows of a target of the whole picture's size, or of the canvas. That is left bound. */
  copyTo(destination: RenderTarget | null): void {
    if (this.band.height === this.size.height) this.target.copyTo(destination, this.size)
    else this.resolve(0).copyTo(destination, this.bandSize, this.band.start)
  }

  dispose(): void {
    for (const each of [this.target, this.resolvedDepth, ...this.resolvedLayers]) each.dispose()
  }

  private get bandSize(): Size {
    return { width: this.size.width, height: this.band.height }
  }
}
