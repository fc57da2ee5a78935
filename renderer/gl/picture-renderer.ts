import type { Camera } from '@core/camera/camera'
import type { GpuReport } from '@core/ipc/job'
import { isDepthShading } from '@core/light/shading'
import { basisElements, IDENTITY, invertAffine } from '@core/math/mat4'
import type { Observation } from '@core/pipeline/observer'
import type { Band } from './bands'
import { beginDepthTest, depthModeFor } from './depth-mode'
import type { Device } from './device'
import { cullToFrustum } from './drawable'
import { fullScreenCost, type GpuTask } from './frames/gpu-task'
import { withProxies, type PosedModel } from './gpu-scene'
import { EnvironmentLight, getPunctualLights, punctualLightInputs } from './lights'
import { drawBackdrop } from './passes/backdrop'
import { Compositor, hasEmissiveParts } from './passes/compositor'
import { drawModel, type ModelPass } from './passes/draw-model'
import type { FrameContext } from './passes/frame-context'
import { GroundShadowPass, type GroundShadowMap } from './passes/ground-shadow'
import { drawGuide } from './passes/guides'
import { OverlayPass } from './passes/overlays'
import { SilhouettePass } from './passes/silhouettes'
import { PictureTarget } from './picture-target'
import { definesOf, type ShaderInputs } from './programs'
import type { Refiner } from './refine/refiner'
import type { Background, RenderRequest } from './render-request'
import type { RenderTarget } from './render-target'
import { clipFromScaledView, depthViewUniforms } from './uniforms'

/** It shows on the dark background and on the light one. */
const WIREFRAME = { color: 0x8496b0, opacity: 1 }
const STRIPE_PIXELS = 22

/** One side of the wipe. */
interface WipeSide {
  camera: Camera
  model: PosedModel | null
  picture: PictureTarget
}

/** Puts a picture together from its passes. */
export class PictureRenderer {
  private readonly light: EnvironmentLight
  private readonly shadow: GroundShadowPass
  private readonly overlays: OverlayPass
  private readonly silhouettes: SilhouettePass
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
    this.shadow = new GroundShadowPass(device)
    this.overlays = new OverlayPass(device)
    this.silhouettes = new SilhouettePass(device)
    this.compositor = new Compositor(device)
    this.pictures = [new PictureTarget(gl, samples), new PictureTarget(gl, samples)]
    this.drafts = [new PictureTarget(gl, 0), new PictureTarget(gl, 0)]
  }

  /** Gives what copies the finished picture, or that band of it, to a target. A null destination is the canvas. */
  *render(
    shot: RenderRequest,
    background: Background,
    band?: Band,
  ): GpuTask<(destination: RenderTarget | null) => void> {
    const { gl } = this.device
    const { width, height } = shot.camera.size
    const shadow = background === 'transparent' ? null : yield* this.getGroundShadow(shot)
    const sides = [{ camera: shot.camera, edge: 0, model: null }, ...(shot.wipe ? [shot.wipe] : [])]
    const pictures = shot.isDraft ? this.drafts : this.pictures
    if (!shot.wipe) pictures[1].dispose()
    for (const [i, { camera, model: own }] of sides.entries()) {
      const whole = own ?? shot.model
      const model = whole && shot.isDraft ? withProxies(whole) : whole
      yield* this.renderSide(shot, { camera, model, picture: pictures[i] }, background, shadow, band)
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
  *renderObserved(shot: RenderRequest, { size, observerFromView, ndcLimit: keptWithin }: Observation): GpuTask {
    const { camera, pixelRatio } = shot
    const model = shot.model && withProxies(shot.model)
    const depthMode = depthModeFor({ range: 'gl', reversed: false, format: 'd32f' }, this.report)
    const picture = this.pictures[0].begin(size, depthMode.attachment)
    const uniforms = {
      u_observerFromView: observerFromView,
      u_clipLimits: [camera.mapping.range === 'gl' ? -1 : 0, Number.isFinite(keptWithin) ? keptWithin : 0],
    }
    if (model) {
      const shaders = [...this.litInputs(shot, model, camera), { defines: ['IS_OBSERVED'], uniforms }]
      yield* drawModel(this.device, model, {
        camera,
        pixelRatio,
        depthMode,
        bindTarget: () => picture.rebind(),
        program: 'lit',
        inputs: shaders,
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

  private *getGroundShadow(shot: RenderRequest): GpuTask<GroundShadowMap | null> {
    const { model, camera, lightSetup: stage, shading = 'lit' } = shot
    if (!model || !stage.lighting.groundShadow || shading !== 'lit' || shot.section) return null
    return this.refiner.shadowsFor(shot, camera)?.ground ?? (yield* this.shadow.get(model, camera.view.upAxis))
  }

  private *renderSide(
    shot: RenderRequest,
    side: WipeSide,
    background: Background,
    shadow: GroundShadowMap | null,
    band?: Band,
  ): GpuTask {
    const { device, compositor } = this
    const { camera, picture } = side
    const { lightSetup: stage, pixelRatio, pointSize, shading = 'lit' } = shot
    const model = side.model && { ...side.model, drawables: cullToFrustum(side.model.drawables, camera) }
    const mayBeLinear =
      device.hasFloatTargets && (shading === 'lit' || shading === 'base-color') && model && !model.isUntextured
    const hasBloom = mayBeLinear && shading === 'lit' && stage.lighting.bloom && hasEmissiveParts(model)
    const isLinear = Boolean(
      hasBloom ||
      (mayBeLinear && model.drawables.some(({ material: look }) => look.isGlass || look.source.alphaMode === 'blend')),
    )
    const depthMode = depthModeFor(camera.mapping, this.report)
    const frame = {
      camera,
      pixelRatio,
      pointSize,
      sectionPlane: shot.section,
      depthMode,
      isLinear,
      bandStart: band?.start,
      bindTarget: () => picture.rebind(),
    }
    const drawCap = model ? yield* this.silhouettes.prepareCap(model, frame, shot.section) : undefined
    const drawOutline = model && (yield* this.silhouettes.prepareOutline(model, frame, shot.selected))
    const bloom = hasBloom ? yield* compositor.drawGlow(model, frame) : undefined
    yield fullScreenCost(camera.size)
    const light = this.light.inputs(stage, camera)
    picture.begin(camera.size, depthMode.attachment, band, isLinear)
    const backdrop = { lightSetup: stage, light, hasGrid: background === 'grid', shadow, isLinear }
    if (background !== 'transparent') drawBackdrop(device, camera, model?.bounds ?? null, backdrop, pixelRatio)
    if (model?.bounds && shading === 'wireframe') {
      beginDepthTest(device, depthMode.setup)
      yield* drawGuide(device, model, frame, 'edges', WIREFRAME)
    } else if (model?.bounds)
      yield* drawModel(device, model, { ...this.createModelPass(shot, model, frame, picture), drawCap })
    if (isLinear) yield* compositor.finish(picture, frame, light, bloom)
    const isCloud = model && model.scene.points > model.scene.triangles
    if (isCloud && shading === 'lit' && stage.lighting.pointRelief) compositor.addRelief(picture, frame)
    if (model?.bounds) yield* this.overlays.draw(shot, model, frame)
    drawOutline?.()
  }

  private litInputs(shot: RenderRequest, model: PosedModel, camera: Camera): Partial<ShaderInputs>[] {
    const { lightSetup: stage, pixelRatio } = shot
    return [
      this.light.inputs(stage, camera),
      punctualLightInputs(getPunctualLights(model, stage.lighting), camera),
      this.refiner.shadowsFor(shot, camera)?.shader ?? {},
      {
        defines: definesOf({ MARKS_MISSING: stage.lighting.marksMissing && model.scene.missingFiles.length > 0 }),
        uniforms: { u_clipFromScaledView: clipFromScaledView(camera), u_stripeWidth: STRIPE_PIXELS * pixelRatio },
      },
    ]
  }

  private createModelPass(
    shot: RenderRequest,
    model: PosedModel,
    frame: FrameContext,
    picture: PictureTarget,
  ): ModelPass {
    const { camera } = frame
    const { shading = 'lit' } = shot
    const copyBehind = frame.isLinear ? () => this.compositor.copyBehind(picture, camera) : undefined
    if (shading === 'lit') return { ...frame, program: 'lit', inputs: this.litInputs(shot, model, camera), copyBehind }
    if (shading === 'base-color')
      return { ...frame, program: 'lit', inputs: [{ defines: ['IS_UNLIT', 'LIGHT_COUNT 0'] }] }
    // Both sides of a wipe share the first one's colour scale.
    if (isDepthShading(shading) && model.bounds)
      return {
        ...frame,
        program: 'depthView',
        inputs: [{ uniforms: depthViewUniforms(shading, shot.camera, model.bounds) }],
      }
    const uniforms = { u_worldFromView: basisElements(invertAffine(camera.viewFromWorld) ?? IDENTITY) }
    const shaders = [{ defines: [`VIEW_${shading.replace('-', '_')}`], uniforms }]
    return { ...frame, program: 'debugView', inputs: shaders, showsBackFaces: shading === 'face-orientation' }
  }
}
