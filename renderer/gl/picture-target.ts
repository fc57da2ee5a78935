import type { Size } from '@core/camera/camera'
import type { Band } from './bands'
import { Target } from './target'

/** What a picture is drawn into: all of it, or one band. The viewport is always the whole picture's. */
export class PictureTarget {
  private readonly target: Target
  private readonly resolved: Target
  private size: Size = { width: 1, height: 1 }
  private band: Band = { start: 0, height: 1 }

  constructor(
    private readonly gl: WebGL2RenderingContext,
    private readonly samples: number,
  ) {
    this.target = new Target(gl)
    this.resolved = new Target(gl)
  }

  /** Binds it and clears its colour. */
  begin(size: Size, depth: number, band: Band = { start: 0, height: size.height }): this {
    const { gl, samples } = this
    Object.assign(this, { size, band })
    this.target.bind({ width: size.width, height: band.height, color: gl.RGBA8, depth, samples })
    this.resume()
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    return this
  }

  /** Binds it again, after a copy. */
  resume(): void {
    this.gl.bindFramebuffer(this.gl.FRAMEBUFFER, this.target.framebuffer)
    this.gl.viewport(0, -this.band.start, this.size.width, this.size.height)
  }

  /** To its own rows of a target of the whole picture's size, or of the canvas. That is left bound. */
  copyTo(destination: Target | null): void {
    const { target, resolved, size, band } = this
    if (band.height === size.height) return target.copyTo(destination, size)
    const own = { width: size.width, height: band.height }
    resolved.bind({ ...own, color: this.gl.RGBA8 })
    target.copyTo(resolved, own)
    resolved.copyTo(destination, own, band.start)
  }

  dispose(): void {
    this.target.dispose()
    this.resolved.dispose()
  }
}
