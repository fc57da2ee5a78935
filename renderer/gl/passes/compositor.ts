import type { Camera } from '@core/camera/camera'
import { heightAt } from '@core/camera/view'
import type { Lighting } from '@core/light/lighting'
import type { Shading } from '@core/light/shading'
import { drawFullScreen, FULL_SCREEN_DEPTH, type Device } from '../device'
import type { Drawable } from '../drawable'
import { fullScreenCost, type GpuTask } from '../frames/gpu-task'
import { withProxies, type PosedModel } from '../gpu-scene'
import { LAYER_FORMATS, type PictureTarget } from '../picture-target'
import type { ShaderInputs } from '../programs'
import { RenderTarget } from '../render-target'
import type { Uniforms } from '../uniforms'
import { drawModel } from './draw-model'
import { frameInputs, useProgram, type FrameContext, type FrameSettings } from './frame-context'

/** The glow has this many rows for a picture of any size, so that bloom spreads over the same share of it. */
const GLOW_ROWS = 512
const MAX_GLOW_COLUMNS = 4096
/** The copy that glass refracts is shrunk to at most this size. */
const MAX_BEHIND_PIXELS = 2 ** 23

const isEmissive = ({ material }: Drawable): boolean => material.source.emissive.some(Boolean)
const isTransparent = ({ material }: Drawable): boolean => material.isGlass || material.source.alphaMode === 'blend'

/** Whether a picture has bloom, and whether it needs the layers for linear light, which bloom and transparency do. */
export function chooseLayers(
  { hasFloatTargets }: Device,
  model: PosedModel | null,
  shading: Shading,
  lighting: Lighting,
): { isLinear: boolean; hasBloom: boolean } {
  const showsMaterials = shading === 'lit' || shading === 'base-color'
  if (!hasFloatTargets || !showsMaterials || !model || model.isUntextured) return { isLinear: false, hasBloom: false }
  const hasBloom = shading === 'lit' && lighting.bloom && model.drawables.some(isEmissive)
  return { isLinear: hasBloom || model.drawables.some(isTransparent), hasBloom }
}

/**
 * The steps between a picture's surfaces and its overlays: the copy that glass refracts, the tone mapping of what was
 * blended, bloom, and the relief of point clouds.
 */
export class Compositor {
  /** Copies of the picture's two linear layers. */
  private readonly behind: RenderTarget[]
  private readonly glow: RenderTarget

  constructor(private readonly device: Device) {
    this.behind = [new RenderTarget(device.gl), new RenderTarget(device.gl)]
    this.glow = new RenderTarget(device.gl)
  }

  /**
   * Copies a linear picture as it stands, and returns the copy as the uniforms of glass.glsl. Outside the present band,
   * the copy holds what the other bands last left there. The picture stays bound.
   */
  copyBehind(picture: PictureTarget, { size }: Camera): Uniforms {
    const { gl } = this.device
    const { band } = picture
    const factor = 1 / Math.ceil(Math.sqrt((size.width * size.height) / MAX_BEHIND_PIXELS))
    const shrink = (pixels: number): number => Math.round(factor * pixels)
    const width = shrink(size.width)
    const bottom = shrink(band.start)
    const top = shrink(band.start + band.height)
    const u_behind = this.behind.map((copy, i) => {
      const layer = i + 1
      const source = picture.resolve(layer)
      copy.bind({ width, height: shrink(size.height), color: LAYER_FORMATS[layer], filter: 'mipmaps' })
      gl.bindFramebuffer(gl.READ_FRAMEBUFFER, source.framebuffer)
      gl.blitFramebuffer(0, 0, size.width, band.height, 0, bottom, width, top, gl.COLOR_BUFFER_BIT, gl.LINEAR)
      return this.generateMipmaps(copy)
    })
    picture.rebind()
    return { u_behind }
  }

  /** Draws the model's emitted light into a target of its own, and returns the bloom's inputs for `composite`. */
  *drawGlow(model: PosedModel, frame: FrameSettings): GpuTask<ShaderInputs> {
    const { gl } = this.device
    const { width, height } = frame.camera.size
    const size = { width: Math.min(MAX_GLOW_COLUMNS, Math.ceil((GLOW_ROWS * width) / height)), height: GLOW_ROWS }
    const bindTarget = (): void =>
      this.glow.bind({ ...size, color: gl.RGBA16F, depth: frame.depthMode.attachment, filter: 'mipmaps' })
    // Plain glass is left out, so that what lies behind it glows through.
    const drawables = withProxies(model).drawables.filter(
      (drawable) => !drawable.material.isGlass || isEmissive(drawable),
    )
    bindTarget()
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    const glowFrame = { ...frame, camera: { ...frame.camera, size }, bandStart: 0, bindTarget }
    yield* drawModel(this.device, { ...model, drawables }, { ...glowFrame, program: 'glow' })
    return { defines: ['HAS_BLOOM'], uniforms: { u_glow: this.generateMipmaps(this.glow) } }
  }

  /** Puts a linear picture's layers together in its first, which the overlays are then drawn on. */
  *composite(picture: PictureTarget, frame: FrameContext, toneMapping: ShaderInputs, bloom?: ShaderInputs): GpuTask {
    const { size } = frame.camera
    yield fullScreenCost(size)
    const u_layers = LAYER_FORMATS.map((_, layer) => picture.resolve(layer).textures.color)
    picture.rebind()
    picture.setLayerCount(1)
    const uniforms = {
      u_layers,
      u_pictureSize: [size.width, size.height],
      u_bandStart: picture.band.start,
      u_ndcDepth: FULL_SCREEN_DEPTH,
    }
    useProgram(this.device, 'composite', toneMapping, bloom ?? {}, { uniforms })
    drawFullScreen(this.device)
  }

  /** Darkens a point cloud by its depths, which is known as eye-dome lighting. The picture's alpha is left as it is. */
  addRelief(picture: PictureTarget, frame: FrameContext): void {
    const { gl } = this.device
    const { view, mapping } = frame.camera
    const frameUniforms = frameInputs(frame).uniforms
    const uniforms = {
      u_depths: picture.resolveDepth(),
      u_depthRange: [mapping.range === 'gl' ? -1 : 0, mapping.reversed ? 0 : 1],
      u_viewHeight: heightAt(view.lens, 1),
      // The neighbours must lie beyond the point's own square.
      u_radiusPixels: Math.max(1.5 * frame.pixelRatio, 0.6 * Number(frameUniforms.u_pointSize)),
      u_ndcDepth: FULL_SCREEN_DEPTH,
    }
    useProgram(this.device, 'relief', { uniforms: frameUniforms }, { uniforms })
    gl.enable(gl.BLEND)
    gl.blendFunc(gl.ZERO, gl.ONE_MINUS_SRC_ALPHA)
    gl.colorMask(true, true, true, false)
    drawFullScreen(this.device)
    gl.colorMask(true, true, true, true)
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
    gl.disable(gl.BLEND)
  }

  /** Frees the targets. They are made again when they are next needed. */
  release(): void {
    for (const target of [...this.behind, this.glow]) target.dispose()
  }

  /** Returns the target's colour texture. */
  private generateMipmaps({ textures: { color } }: RenderTarget): WebGLTexture | undefined {
    const { gl } = this.device
    gl.bindTexture(gl.TEXTURE_2D, color ?? null)
    gl.generateMipmap(gl.TEXTURE_2D)
    return color
  }
}
