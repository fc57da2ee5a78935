import type { Camera } from '@core/camera/camera'
import type { GpuReport } from '@core/ipc/job'
import { isDepthShading } from '@core/light/shading'
import { basisElements, IDENTITY, invertAffine } from '@core/math/mat4'
import type { Observation } from '@core/pipeline/observer'
import { drawBackdrop } from './backdrop'
import type { Band } from './bands'
import { Compositor, glows } from './compositor'
import { beginDepthTest, depthModeFor } from './depth-mode'
import type { Device } from './device'
import { drawModel, type ModelPass } from './draw-model'
import { inSight } from './drawable'
import type { Frame } from './frame'
import { screenCost, type Work } from './frames/work'
import { coarse, type PosedModel } from './gpu-scene'
import { GroundShadow, type Shadow } from './ground-shadow'
import { drawGuide } from './guides'
import { EnvironmentLight, lampShader, lampsOf } from './lights'
import { OverlayPainter } from './overlay-painter'
import { PictureTarget } from './picture-target'
import { definesOf, type Shader } from './programs'
import type { Refiner } from './refine/refiner'
import type { Background, Shot } from './shot'
import { Silhouettes } from './silhouettes'
import type { Target } from './target'
import { clipFromScaledView, depthViewUniforms } from './uniforms'

/** It shows on the dark background and on the light one. */
const WIREFRAME = { color: 0x8496b0, opacity: 1 }
const STRIPE_PIXELS = 22

/** One side of the wipe. */
interface Side {
  camera: Camera
  model: PosedModel | null
  picture: PictureTarget
}

/** Puts a picture together from its passes. */
export class Painter {
  private readonly light: EnvironmentLight
  private readonly shadow: GroundShadow
  private readonly overlays: OverlayPainter
  private readonly silhouettes: Silhouettes
  private readonly compositor: Compositor
  /** One for each side of the wipe, since their depth formats may differ. */
  private readonly pictures: PictureTarget[]
  private readonly drafts: PictureTarget[]

  constructor(
    private readonly device: Device,
    private readonly report: GpuReport,
    private readonly refiner: Refiner,
  ) {
    const { gl } = device
    const samples = Math.min(4, gl.getParameter(gl.MAX_SAMPLES))
    this.light = new EnvironmentLight(gl)
    this.shadow = new GroundShadow(device)
    this.overlays = new OverlayPainter(device)
    this.silhouettes = new Silhouettes(device)
    this.compositor = new Compositor(device)
    this.pictures = [new PictureTarget(gl, samples), new PictureTarget(gl, samples)]
    this.drafts = [new PictureTarget(gl, 0), new PictureTarget(gl, 0)]
  }

  /** Gives what copies the finished picture, or that band of it, to a target. A null destination is the canvas. */
  *paint(shot: Shot, background: Background, band?: Band): Work<(destination: Target | null) => void> {
    const { gl } = this.device
    const { width, height } = shot.camera.size
    const shadow = background === 'transparent' ? null : yield* this.shadowOf(shot)
    const sides = [{ camera: shot.camera, edge: 0, model: null }, ...(shot.wipe ? [shot.wipe] : [])]
    const pictures = shot.isDraft ? this.drafts : this.pictures
    if (!shot.wipe) pictures[1].dispose()
    for (const [i, { camera, model: own }] of sides.entries()) {
      const whole = own ?? shot.model
      const model = whole && shot.isDraft ? coarse(whole) : whole
      yield* this.paintSide(shot, { camera, model, picture: pictures[i] }, background, shadow, band)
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

  /** Draws on the canvas what an observer sees of the shot, on a transparent background. */
  *paintObserved(shot: Shot, { size, observerFromView, keptWithin }: Observation): Work {
    const { camera, pixelRatio } = shot
    const model = shot.model && coarse(shot.model)
    const depthMode = depthModeFor({ range: 'gl', reversed: false, format: 'd32f' }, this.report)
    const picture = this.pictures[0].begin(size, depthMode.attachment)
    const uniforms = {
      u_observerFromView: observerFromView,
      u_cube: [camera.mapping.range === 'gl' ? -1 : 0, Number.isFinite(keptWithin) ? keptWithin : 0],
    }
    if (model) {
      const shaders = [...this.lit(shot, model, camera), { defines: ['IS_OBSERVED'], uniforms }]
      yield* drawModel(this.device, model, {
        camera,
        pixelRatio,
        depthMode,
        resume: () => picture.resume(),
        program: 'lit',
        shaders,
      })
    }
    picture.copyTo(null)
  }

  /** Gives back the memory of its pictures. */
  release(): void {
    for (const target of [...this.pictures, ...this.drafts]) target.dispose()
    this.silhouettes.release()
    this.compositor.release()
  }

  private *shadowOf(shot: Shot): Work<Shadow | null> {
    const { model, camera, stage, shading = 'lit' } = shot
    if (!model || !stage.lighting.groundShadow || shading !== 'lit' || shot.section) return null
    return this.refiner.shadeFor(shot, camera)?.ground ?? (yield* this.shadow.of(model, camera.view.upAxis))
  }

  private *paintSide(shot: Shot, side: Side, background: Background, shadow: Shadow | null, band?: Band): Work {
    const { device, compositor } = this
    const { camera, picture } = side
    const { stage, pixelRatio, pointSize, shading = 'lit' } = shot
    const model = side.model && { ...side.model, drawables: inSight(side.model.drawables, camera) }
    const mayBeLinear =
      device.hasFloatTargets && (shading === 'lit' || shading === 'base-color') && model && !model.isUntextured
    const hasBloom = mayBeLinear && shading === 'lit' && stage.lighting.bloom && glows(model)
    const isLinear = Boolean(
      hasBloom ||
      (mayBeLinear && model.drawables.some(({ look }) => look.isGlass || look.material.alphaMode === 'blend')),
    )
    const depthMode = depthModeFor(camera.mapping, this.report)
    const frame = {
      camera,
      pixelRatio,
      pointSize,
      cut: shot.section,
      depthMode,
      isLinear,
      bandStart: band?.start,
      resume: () => picture.resume(),
    }
    const drawCap = model ? yield* this.silhouettes.prepareCap(model, frame, shot.section) : undefined
    const drawOutline = model && (yield* this.silhouettes.prepareOutline(model, frame, shot.selected))
    const bloom = hasBloom ? yield* compositor.drawGlow(model, frame) : undefined
    yield screenCost(camera.size)
    const light = this.light.shader(stage, camera)
    picture.begin(camera.size, depthMode.attachment, band, isLinear)
    const backdrop = { stage, light, hasGrid: background === 'grid', shadow, isLinear }
    if (background !== 'transparent') drawBackdrop(device, camera, model?.bounds ?? null, backdrop, pixelRatio)
    if (model?.bounds && shading === 'wireframe') {
      beginDepthTest(device, depthMode.setup)
      yield* drawGuide(device, model, frame, 'edges', WIREFRAME)
    } else if (model?.bounds) yield* drawModel(device, model, { ...this.passFor(shot, model, frame, picture), drawCap })
    if (isLinear) yield* compositor.finish(picture, frame, light, bloom)
    const isCloud = model && model.scene.points > model.scene.triangles
    if (isCloud && shading === 'lit' && stage.lighting.pointRelief) compositor.addRelief(picture, frame)
    if (model?.bounds) yield* this.overlays.paint(shot, model, frame)
    drawOutline?.()
  }

  private lit(shot: Shot, model: PosedModel, camera: Camera): Partial<Shader>[] {
    const { stage, pixelRatio } = shot
    return [
      this.light.shader(stage, camera),
      lampShader(lampsOf(model, stage.lighting), camera),
      this.refiner.shadeFor(shot, camera)?.shader ?? {},
      {
        defines: definesOf({ MARKS_MISSING: stage.lighting.marksMissing && model.scene.missingFiles.length > 0 }),
        uniforms: { u_clipFromScaledView: clipFromScaledView(camera), u_stripeWidth: STRIPE_PIXELS * pixelRatio },
      },
    ]
  }

  private passFor(shot: Shot, model: PosedModel, frame: Frame, picture: PictureTarget): ModelPass {
    const { camera } = frame
    const { shading = 'lit' } = shot
    const copyBehind = frame.isLinear ? () => this.compositor.copyBehind(picture, camera) : undefined
    if (shading === 'lit') return { ...frame, program: 'lit', shaders: this.lit(shot, model, camera), copyBehind }
    if (shading === 'base-color')
      return { ...frame, program: 'lit', shaders: [{ defines: ['IS_UNLIT', 'LAMP_COUNT 0'] }] }
    // Both sides of a wipe share the first one's colour scale.
    if (isDepthShading(shading) && model.bounds)
      return {
        ...frame,
        program: 'depthView',
        shaders: [{ uniforms: depthViewUniforms(shading, shot.camera, model.bounds) }],
      }
    const uniforms = { u_worldFromView: basisElements(invertAffine(camera.viewFromWorld) ?? IDENTITY) }
    const shaders = [{ defines: [`VIEW_${shading.replace('-', '_')}`], uniforms }]
    return { ...frame, program: 'debugView', shaders, showsBacks: shading === 'face-orientation' }
  }
}
