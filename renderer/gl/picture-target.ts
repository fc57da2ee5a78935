import type { Size } from '@core/camera/camera'
import type { Band } from './bands'
import { Target } from './target'

const GL = WebGL2RenderingContext

/** Of the outputs in outputs.glsl. */
export const LAYER_FORMATS = [GL.RGBA8, GL.RGBA16F, GL.SRGB8_ALPHA8]

/** What a picture is drawn into: all of it, or one band. The viewport is always the whole picture's. */
export class PictureTarget {
  band: Band = { start: 0, height: 1 }
  private readonly target: Target
  private readonly resolved: Target[]
  private readonly depths: Target
  private size: Size = { width: 1, height: 1 }
  private depth = 0

  constructor(
    private readonly gl: WebGL2RenderingContext,
    private readonly samples: number,
  ) {
    this.target = new Target(gl)
    this.resolved = LAYER_FORMATS.map(() => new Target(gl))
    this.depths = new Target(gl)
  }

  /** Binds it and clears its colour. A linear one has all the layers. */
  begin(size: Size, depth: number, band: Band = { start: 0, height: size.height }, isLinear = false): this {
    const { gl, samples } = this
    const [color, ...more] = isLinear ? LAYER_FORMATS : LAYER_FORMATS.slice(0, 1)
    Object.assign(this, { size, band, depth })
    this.target.bind({ ...this.bandSize, color, more, depth, samples })
    this.resume()
    this.drawTo(1 + more.length)
    for (let layer = 0; layer <= more.length; layer++) gl.clearBufferfv(gl.COLOR, layer, [0, 0, 0, 0])
    return this
  }

  /** Binds it again, after a copy. */
  resume(): void {
    this.gl.bindFramebuffer(this.gl.FRAMEBUFFER, this.target.framebuffer)
    this.gl.viewport(0, -this.band.start, this.size.width, this.size.height)
  }

  /** From now on, to so many of its layers. It is bound. */
  drawTo(layers: number): void {
    this.gl.drawBuffers(Array.from({ length: layers }, (_, i) => this.gl.COLOR_ATTACHMENT0 + i))
  }

  /** A layer's samples averaged, in a target of the band's size. That is left bound. */
  resolve(layer: number): Target {
    const { gl, target } = this
    const resolved = this.resolved[layer]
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
  resolveDepths(): WebGLTexture | undefined {
    this.depths.bind({ ...this.bandSize, depth: this.depth })
    this.target.copyTo(this.depths, this.bandSize, 0, this.gl.DEPTH_BUFFER_BIT)
    this.resume()
    return this.depths.textures.depth
  }

  /** To its own rows of a target of the whole picture's size, or of the canvas. That is left bound. */
  copyTo(destination: Target | null): void {
    if (this.band.height === this.size.height) this.target.copyTo(destination, this.size)
    else this.resolve(0).copyTo(destination, this.bandSize, this.band.start)
  }

  dispose(): void {
    for (const each of [this.target, this.depths, ...this.resolved]) each.dispose()
  }

  private get bandSize(): Size {
    return { width: this.size.width, height: this.band.height }
  }
}
