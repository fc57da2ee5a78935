import type { Camera } from '@core/camera/camera'
import type { GpuReport } from '@core/ipc/job'
import { basisElements, IDENTITY, invertAffine, multiply, scaling } from '@core/math/mat4'
import type { Observation } from '@core/pipeline/observer'
import { isDepthShading } from '@core/shading'
import { drawBackdrop } from './backdrop'
import type { Band } from './bands'
import { beginDepthTest, depthModeFor } from './depth-mode'
import type { Device } from './device'
import { drawModel, type ModelPass } from './draw-model'
import { inSight } from './drawable'
import type { Frame } from './frame'
import { screenCost, type Work } from './frames/work'
import { coarse, type PosedModel } from './gpu-scene'
import { GroundShadow } from './ground-shadow'
import { drawGuide, GUIDE_COLORS } from './guides'
import { HighlightPainter } from './highlights'
import { EnvironmentLight, lampsOf } from './lights'
import { MarkPainter } from './marks'
import { PictureTarget } from './picture-target'
import type { Shader } from './programs'
import type { Background, Shot } from './shot'
import { Silhouettes } from './silhouettes'
import { Target } from './target'
import { depthViewUniforms, viewScaleOf } from './uniforms'

/** It shows on the dark background and on the light one. */
const WIREFRAME_COLOR = 0x8496b0

/** Puts a picture together from its passes. */
export class Painter {
  private readonly light: EnvironmentLight
  private readonly shadow: GroundShadow
  private readonly marks: MarkPainter
  private readonly highlights: HighlightPainter
  /** One for each side of the wipe, since their depth formats may differ. */
  private readonly pictures: PictureTarget[]
  private readonly drafts: PictureTarget[]
  private readonly behind: Target
  private readonly silhouettes: Silhouettes

  constructor(
    private readonly device: Device,
    private readonly report: GpuReport,
  ) {
    const { gl } = device
    const samples = Math.min(4, gl.getParameter(gl.MAX_SAMPLES))
    this.light = new EnvironmentLight(gl)
    this.shadow = new GroundShadow(device)
    this.marks = new MarkPainter(device)
    this.highlights = new HighlightPainter(device)
    this.pictures = [new PictureTarget(gl, samples), new PictureTarget(gl, samples)]
    this.drafts = [new PictureTarget(gl, 0), new PictureTarget(gl, 0)]
    this.behind = new Target(gl)
    this.silhouettes = new Silhouettes(device)
  }

  /** Gives what copies the finished picture, or that band of it, to a target. A null destination is the canvas. */
  *paint(shot: Shot, background: Background, band?: Band): Work<(destination: Target | null) => void> {
    const { device } = this
    const { gl } = device
    const { stage, pixelRatio, isDraft, shading = 'lit' } = shot
    const { width, height } = shot.camera.size
    const hasShadow = background !== 'transparent' && stage.lighting.groundShadow && shading === 'lit' && !shot.section
    const shadow = shot.model && hasShadow ? yield* this.shadow.of(shot.model, shot.camera.view.upAxis) : null
    const sides = [{ camera: shot.camera, edge: 0, model: null }, ...(shot.wipe ? [shot.wipe] : [])]
    const pictures = isDraft ? this.drafts : this.pictures
    if (!shot.wipe) pictures[1].dispose()
    for (const [i, { camera, model: own }] of sides.entries()) {
      const whole = own ?? shot.model
      const drawn = whole && isDraft ? coarse(whole) : whole
      const picture = pictures[i]
      const depthMode = depthModeFor(camera.mapping, this.report)
      const frame = {
        camera,
        pixelRatio,
        cut: shot.section,
        depthMode,
        bandStart: band?.start,
        resume: () => picture.resume(),
      }
      const model = drawn && { ...drawn, drawables: inSight(drawn.drawables, camera) }
      const drawCap = model ? yield* this.silhouettes.prepareCap(model, frame, shot.section) : undefined
      const drawOutline = model && (yield* this.silhouettes.prepareOutline(model, frame, shot.selected))
      yield screenCost(camera.size)
      picture.begin(camera.size, depthMode.attachment, band)
      const backdrop = {
        background: stage.lighting.background,
        light: this.light.shader(stage, camera),
        hasGrid: background === 'grid',
        shadow,
      }
      if (background !== 'transparent') drawBackdrop(device, camera, model?.bounds ?? null, backdrop, pixelRatio)
      if (model?.bounds) yield* this.paintModel(shot, model, { ...frame, drawCap }, picture)
      drawOutline?.()
    }
    return (destination) => {
      gl.enable(gl.SCISSOR_TEST)
      sides.forEach(({ edge }, i) => {
        gl.scissor(edge, 0, (sides[i + 1]?.edge ?? width) - edge, height)
        pictures[i].copyTo(destination)
      })
      gl.disable(gl.SCISSOR_TEST)
    }
  }

  /** Gives back the memory of its pictures. */
  release(): void {
    for (const target of [...this.pictures, ...this.drafts, this.behind]) target.dispose()
    this.silhouettes.release()
  }

  /** Draws on the canvas what an observer sees of the shot, on a transparent background. */
  *paintObserved(shot: Shot, { size, observerFromView, keptWithin }: Observation): Work {
    const { camera, pixelRatio } = shot
    const model = shot.model && coarse(shot.model)
    const frame = {
      camera,
      pixelRatio,
      depthMode: depthModeFor({ range: 'gl', reversed: false, format: 'd32f' }, this.report),
    }
    const picture = this.pictures[0].begin(size, frame.depthMode.attachment)
    const uniforms = {
      u_observerFromView: observerFromView,
      u_cube: [camera.mapping.range === 'gl' ? -1 : 0, Number.isFinite(keptWithin) ? keptWithin : 0],
    }
    if (model) {
      const shaders = [...this.lit(shot, model, camera), { defines: ['IS_OBSERVED'], uniforms }]
      yield* drawModel(this.device, model, { ...frame, resume: () => picture.resume(), program: 'lit', shaders })
    }
    picture.copyTo(null)
  }

  private lit({ stage }: Shot, model: PosedModel, camera: Camera): Partial<Shader>[] {
    const shrink = 1 / viewScaleOf(camera)
    const u_clipFromScaledView = multiply(camera.clipFromView, scaling([shrink, shrink, shrink]))
    return [
      this.light.shader(stage, camera),
      lampsOf(model, camera, stage.lighting),
      { uniforms: { u_clipFromScaledView } },
    ]
  }

  private copyBehind(picture: PictureTarget, { size }: Camera): WebGLTexture | undefined {
    const { gl } = this.device
    this.behind.bind({ ...size, color: gl.RGBA8, filter: 'mipmaps' })
    picture.copyTo(this.behind)
    picture.resume()
    gl.bindTexture(gl.TEXTURE_2D, this.behind.textures.color ?? null)
    gl.generateMipmap(gl.TEXTURE_2D)
    return this.behind.textures.color
  }

  private passFor(shot: Shot, model: PosedModel, frame: Frame, picture: PictureTarget): ModelPass {
    const { camera } = frame
    const { shading = 'lit' } = shot
    if (shading === 'lit')
      return {
        ...frame,
        program: 'lit',
        shaders: this.lit(shot, model, camera),
        copyBehind: () => this.copyBehind(picture, camera),
      }
    if (shading === 'base-color')
      return { ...frame, program: 'lit', shaders: [{ defines: ['IS_UNLIT', 'LAMP_COUNT 0'] }] }
    if (isDepthShading(shading) && model.bounds) {
      // Both sides of a wipe share the first one's colour scale.
      return {
        ...frame,
        program: 'depthView',
        shaders: [{ uniforms: depthViewUniforms(shading, shot.camera, model.bounds) }],
      }
    }
    const uniforms = { u_worldFromView: basisElements(invertAffine(camera.viewFromWorld) ?? IDENTITY) }
    const shaders = [{ defines: [`VIEW_${shading.replace('-', '_')}`], uniforms }]
    return { ...frame, program: 'debugView', shaders, showsBacks: shading === 'face-orientation' }
  }

  private *paintModel(
    shot: Shot,
    model: PosedModel,
    frame: Frame & Pick<ModelPass, 'drawCap'>,
    picture: PictureTarget,
  ): Work {
    const { device } = this
    const { shading, guides = [], marks } = shot
    if (shading === 'wireframe') {
      beginDepthTest(device, frame.depthMode.setup)
      yield* drawGuide(device, model, frame, 'edges', WIREFRAME_COLOR, 1)
    } else {
      yield* drawModel(device, model, this.passFor(shot, model, frame, picture))
    }
    for (const guide of guides) {
      if (guide !== 'edges' || shading !== 'wireframe')
        yield* drawGuide(device, model, frame, guide, GUIDE_COLORS[guide], guide === 'edges' ? 0.4 : 1)
    }
    if (marks) this.marks.draw(marks, frame)
    this.highlights.draw(shot.highlights ?? [], frame)
  }
}
