// The steps between a picture's surfaces and its overlays: what glass sees, the tone-mapping of blends, bloom and relief.
import type { Camera } from '@core/camera/camera'
import { heightAt } from '@core/camera/view'
import { drawFullScreen, type Device } from '../device'
import { fullScreenCost, type GpuTask } from '../frames/gpu-task'
import { withProxies, type PosedModel } from '../gpu-scene'
import { LAYER_FORMATS, type PictureTarget } from '../picture-target'
import type { ShaderInputs } from '../programs'
import { RenderTarget } from '../render-target'
import type { Uniforms } from '../uniforms'
import { drawModel } from './draw-model'
import { frameInputs, useProgram, type FrameContext } from './frame-context'

/** Bloom is as wide, beside the picture, at any size. */
const GLOW_ROWS = 512
/** Behind glass, a larger picture is seen at this size. */
const MAX_BEHIND_PIXELS = 2 ** 23

export const hasEmissiveParts = ({ drawables }: PosedModel): boolean =>
  drawables.some(({ material: look }) => look.source.emissive.some(Boolean))

export class Compositor {
  private readonly behind: RenderTarget[]
  private readonly glow: RenderTarget

  constructor(private readonly device: Device) {
    this.behind = [new RenderTarget(device.gl), new RenderTarget(device.gl)]
    this.glow = new RenderTarget(device.gl)
  }

  /** For glass.glsl: the picture so far. Of other bands it has what they last left there. */
  copyBehind(picture: PictureTarget, { size }: Camera): Uniforms {
    const { gl } = this.device
    const { start, height } = picture.band
    const shrink = 1 / Math.ceil(Math.sqrt((size.width * size.height) / MAX_BEHIND_PIXELS))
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
    picture.rebind()
    return { u_behind }
  }

  /** It changes the bound target. Gives what `finish` needs for the bloom. */
  *drawGlow(model: PosedModel, frame: Omit<FrameContext, 'bindTarget'>): GpuTask<ShaderInputs> {
    const { gl } = this.device
    const { size: whole } = frame.camera
    const size = { width: Math.min(4096, Math.ceil((GLOW_ROWS * whole.width) / whole.height)), height: GLOW_ROWS }
    const resume = (): void =>
      this.glow.bind({ ...size, color: gl.RGBA16F, depth: frame.depthMode.attachment, filter: 'mipmaps' })
    const drawables = withProxies(model).drawables.filter(
      ({ material: look }) => !look.isGlass || look.source.emissive.some(Boolean),
    )
    resume()
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    const camera = { ...frame.camera, size }
    yield* drawModel(
      this.device,
      { ...model, drawables },
      { ...frame, camera, bandStart: 0, bindTarget: resume, program: 'glow' },
    )
    return { defines: ['HAS_BLOOM'], uniforms: { u_glow: this.withMipmaps(this.glow) } }
  }

  /** Puts a linear picture's layers together in its first, which overlays are then drawn on. */
  *finish(picture: PictureTarget, frame: FrameContext, tone: ShaderInputs, bloom?: ShaderInputs): GpuTask {
    const { size } = frame.camera
    yield fullScreenCost(size)
    const u_layers = LAYER_FORMATS.map((_, layer) => picture.resolve(layer).textures.color)
    picture.rebind()
    picture.setLayerCount(1)
    const uniforms = {
      u_layers,
      u_pictureSize: [size.width, size.height],
      u_bandStart: picture.band.start,
      u_ndcDepth: 0.5,
    }
    useProgram(this.device, 'composite', tone, bloom ?? {}, { uniforms })
    drawFullScreen(this.device)
  }

  /** Shades a cloud of points by its depths. */
  addRelief(picture: PictureTarget, frame: FrameContext): void {
    const { gl } = this.device
    const { view, mapping } = frame.camera
    const { uniforms } = frameInputs(frame)
    const own = {
      u_depths: picture.resolveDepth(),
      u_depthRange: [mapping.range === 'gl' ? -1 : 0, mapping.reversed ? 0 : 1],
      u_viewHeight: heightAt(view.lens, 1),
      u_radiusPixels: Math.max(1.5 * frame.pixelRatio, 0.6 * Number(uniforms.u_pointSize)),
      u_ndcDepth: 0.5,
    }
    useProgram(this.device, 'relief', { uniforms }, { uniforms: own })
    gl.enable(gl.BLEND)
    gl.blendFunc(gl.ZERO, gl.ONE_MINUS_SRC_ALPHA)
    gl.colorMask(true, true, true, false)
    drawFullScreen(this.device)
    gl.colorMask(true, true, true, true)
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
    gl.disable(gl.BLEND)
  }

  release(): void {
    for (const target of [...this.behind, this.glow]) target.dispose()
  }

  private withMipmaps({ textures: { color } }: RenderTarget): WebGLTexture | undefined {
    const { gl } = this.device
    gl.bindTexture(gl.TEXTURE_2D, color ?? null)
    gl.generateMipmap(gl.TEXTURE_2D)
    return color
  }
}
