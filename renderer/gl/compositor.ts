// The steps between a picture's surfaces and its overlays: what glass sees, the tone-mapping of blends, bloom and relief.
import type { Camera } from '@core/camera/camera'
import { heightAt } from '@core/camera/view'
import { drawScreen, type Device } from './device'
import { drawModel } from './draw-model'
import { frameShader, useProgram, type Frame } from './frame'
import { screenCost, type Work } from './frames/work'
import { coarse, type PosedModel } from './gpu-scene'
import { LAYER_FORMATS, type PictureTarget } from './picture-target'
import type { Shader } from './programs'
import { Target } from './target'
import type { Uniforms } from './uniforms'

/** Bloom is as wide, beside the picture, at any size. */
const GLOW_ROWS = 512
/** Behind glass, a larger picture is seen at this size. */
const MOST_BEHIND_PIXELS = 2 ** 23

export const glows = ({ drawables }: PosedModel): boolean =>
  drawables.some(({ look }) => look.material.emissive.some(Boolean))

export class Compositor {
  private readonly behind: Target[]
  private readonly glow: Target

  constructor(private readonly device: Device) {
    this.behind = [new Target(device.gl), new Target(device.gl)]
    this.glow = new Target(device.gl)
  }

  /** For glass.glsl: the picture so far. Of other bands it has what they last left there. */
  copyBehind(picture: PictureTarget, { size }: Camera): Uniforms {
    const { gl } = this.device
    const { start, height } = picture.band
    const shrink = 1 / Math.ceil(Math.sqrt((size.width * size.height) / MOST_BEHIND_PIXELS))
    const scaled = (pixels: number): number => Math.round(shrink * pixels)
    const u_behind = this.behind.map((copy, i) => {
      const source = picture.resolve(i + 1)
      copy.bind({
        width: scaled(size.width),
        height: scaled(size.height),
        color: LAYER_FORMATS[i + 1],
        filter: 'mipmaps',
      })
      gl.bindFramebuffer(gl.READ_FRAMEBUFFER, source.framebuffer)
      gl.blitFramebuffer(
        0,
        0,
        size.width,
        height,
        0,
        scaled(start),
        scaled(size.width),
        scaled(start + height),
        gl.COLOR_BUFFER_BIT,
        gl.LINEAR,
      )
      return this.withMipmaps(copy)
    })
    picture.resume()
    return { u_behind }
  }

  /** It changes the bound target. Gives what `finish` needs for the bloom. */
  *drawGlow(model: PosedModel, frame: Omit<Frame, 'resume'>): Work<Shader> {
    const { gl } = this.device
    const { size: whole } = frame.camera
    const size = { width: Math.min(4096, Math.ceil((GLOW_ROWS * whole.width) / whole.height)), height: GLOW_ROWS }
    const resume = (): void =>
      this.glow.bind({ ...size, color: gl.RGBA16F, depth: frame.depthMode.attachment, filter: 'mipmaps' })
    const drawables = coarse(model).drawables.filter(
      ({ look }) => !look.isGlass || look.material.emissive.some(Boolean),
    )
    resume()
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    const camera = { ...frame.camera, size }
    yield* drawModel(this.device, { ...model, drawables }, { ...frame, camera, bandStart: 0, resume, program: 'glow' })
    return { defines: ['HAS_BLOOM'], uniforms: { u_glow: this.withMipmaps(this.glow) } }
  }

  /** Puts a linear picture's layers together in its first, which overlays are then drawn on. */
  *finish(picture: PictureTarget, frame: Frame, tone: Shader, bloom?: Shader): Work {
    const { size } = frame.camera
    yield screenCost(size)
    const u_layers = LAYER_FORMATS.map((_, layer) => picture.resolve(layer).textures.color)
    picture.resume()
    picture.drawTo(1)
    const uniforms = {
      u_layers,
      u_pictureSize: [size.width, size.height],
      u_bandStart: picture.band.start,
      u_depth: 0.5,
    }
    useProgram(this.device, 'composite', tone, bloom ?? {}, { uniforms })
    drawScreen(this.device)
  }

  /** Shades a cloud of points by its depths. */
  addRelief(picture: PictureTarget, frame: Frame): void {
    const { gl } = this.device
    const { view, mapping } = frame.camera
    const { uniforms } = frameShader(frame)
    const own = {
      u_depths: picture.resolveDepths(),
      u_range: [mapping.range === 'gl' ? -1 : 0, mapping.reversed ? 0 : 1],
      u_span: heightAt(view.lens, 1),
      u_reach: Math.max(1.5 * frame.pixelRatio, 0.6 * Number(uniforms.u_pointSize)),
      u_depth: 0.5,
    }
    useProgram(this.device, 'relief', { uniforms }, { uniforms: own })
    gl.enable(gl.BLEND)
    gl.blendFunc(gl.ZERO, gl.ONE_MINUS_SRC_ALPHA)
    gl.colorMask(true, true, true, false)
    drawScreen(this.device)
    gl.colorMask(true, true, true, true)
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
    gl.disable(gl.BLEND)
  }

  release(): void {
    for (const target of [...this.behind, this.glow]) target.dispose()
  }

  private withMipmaps({ textures: { color } }: Target): WebGLTexture | undefined {
    const { gl } = this.device
    gl.bindTexture(gl.TEXTURE_2D, color ?? null)
    gl.generateMipmap(gl.TEXTURE_2D)
    return color
  }
}
