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
import { chooseLayers, Compositor } from './passes/compositor'
import { drawModel, type ModelPass } from './passes/draw-model'
import type { FrameContext } from './passes/frame-context'
import { GroundShadowPass, type GroundShadowMap } from './passes/ground-shadow'
import { drawGuide } from './passes/guides'
import { OverlayPass } from './passes/overlays'
import { SilhouettePass } from './passes/silhouettes'
import { antialiasingSamples, PictureTarget } from './picture-target'
import { definesOf, type ShaderInputs } from './programs'
import type { Refiner } from './refine/refiner'
import type { Background, RenderRequest } from './render-request'
import type { RenderTarget } from './render-target'
import { clipFromScaledView, depthViewUniforms } from './uniforms'

/** This colour shows on the dark background and on the light one. */
const WIREFRAME_STYLE = { color: 0x8496b0, opacity: 1 }
/** The period of the stripes on a material whose texture is missing, in CSS pixels. */
const STRIPE_PIXELS = 22

/** One side of the wipe, or the whole picture if there is no wipe. */
interface WipeSide {
  camera: Camera
  model: PosedModel | null
  picture: PictureTarget
  background: Background
  groundShadow: GroundShadowMap | null
  band?: Band
}

/** Copies a finished picture, or its band, to a target of the whole picture's size. Null stands for the canvas. */
type Present = (destination: RenderTarget | null) => void

/** Puts a picture together from its passes: the backdrop, the model, the post-processing, and the overlays. */
export class PictureRenderer {
  private readonly environment: EnvironmentLight
  private readonly groundShadow: GroundShadowPass
  private readonly overlays: OverlayPass
  private readonly silhouettes: SilhouettePass
  private readonly compositor: Compositor
  /** One target for each side of the wipe, since their depth formats may differ. */
  private readonly pictures: PictureTarget[]
  /** The same for drafts, without multisampling. */
  private readonly drafts: PictureTarget[]

  constructor(
    private readonly device: Device,
    private readonly report: GpuReport,
    private readonly refiner: Refiner,
  ) {
    const { gl } = device
    const samples = antialiasingSamples(gl)
    this.environment = new EnvironmentLight(gl)
    this.groundShadow = new GroundShadowPass(device)
    this.overlays = new OverlayPass(device)
    this.silhouettes = new SilhouettePass(device)
    this.compositor = new Compositor(device)
    this.pictures = [new PictureTarget(gl, samples), new PictureTarget(gl, samples)]
    this.drafts = [new PictureTarget(gl, 0), new PictureTarget(gl, 0)]
  }

  /** Draws a picture offscreen, or one band of it, and returns the function that presents it. */
  *render(request: RenderRequest, background: Background, band?: Band): GpuTask<Present> {
    const { gl } = this.device
    const { width, height } = request.camera.size
    const groundShadow = background === 'transparent' ? null : yield* this.getGroundShadow(request)
    const sides = [{ camera: request.camera, edge: 0, model: null }, ...(request.wipe ? [request.wipe] : [])]
    const pictures = request.isDraft ? this.drafts : this.pictures
    if (!request.wipe) pictures[1].dispose()
    for (const [i, { camera, model: sideModel }] of sides.entries()) {
      const fullModel = sideModel ?? request.model
      const model = fullModel && request.isDraft ? withProxies(fullModel) : fullModel
      yield* this.renderSide(request, { camera, model, picture: pictures[i], background, groundShadow, band })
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

  /** Draws on the canvas what an observer sees of the request's model, on a transparent background. */
  *renderObserved(request: RenderRequest, { size, observerFromView, ndcLimit }: Observation): GpuTask {
    const { camera, pixelRatio } = request
    const model = request.model && withProxies(request.model)
    const depthMode = depthModeFor({ range: 'gl', reversed: false, format: 'd32f' }, this.report)
    const picture = this.pictures[0]
    picture.begin(size, depthMode.attachment)
    if (model) {
      const uniforms = {
        u_observerFromView: observerFromView,
        u_clipLimits: [camera.mapping.range === 'gl' ? -1 : 0, Number.isFinite(ndcLimit) ? ndcLimit : 0],
      }
      const inputs = [...this.litInputs(request, model, camera), { defines: ['IS_OBSERVED'], uniforms }]
      const bindTarget = (): void => picture.rebind()
      yield* drawModel(this.device, model, { camera, pixelRatio, depthMode, bindTarget, program: 'lit', inputs })
    }
    picture.copyTo(null)
  }

  /** Frees the targets that are as large as a picture. The next picture makes them again. */
  release(): void {
    for (const target of [...this.pictures, ...this.drafts]) target.dispose()
    this.silhouettes.release()
    this.compositor.release()
  }

  /** The refined shadow on the ground if there is one, and otherwise the quick one of an overcast sky. */
  private *getGroundShadow(request: RenderRequest): GpuTask<GroundShadowMap | null> {
    const { model, camera, lightSetup, shading = 'lit' } = request
    if (!model || !lightSetup.lighting.groundShadow || shading !== 'lit' || request.section) return null
    return this.refiner.shadowsFor(request, camera)?.ground ?? (yield* this.groundShadow.get(model, camera.view.upAxis))
  }

  private *renderSide(request: RenderRequest, side: WipeSide): GpuTask {
    const { device, compositor, silhouettes } = this
    const { camera, picture, background, groundShadow, band } = side
    const { lightSetup, pixelRatio, pointSize, section, shading = 'lit' } = request
    const model = side.model && { ...side.model, drawables: cullToFrustum(side.model.drawables, camera) }
    const { isLinear, hasBloom } = chooseLayers(device, model, shading, lightSetup.lighting)
    const depthMode = depthModeFor(camera.mapping, this.report)
    const frame: FrameContext = {
      camera,
      pixelRatio,
      pointSize,
      sectionPlane: section,
      depthMode,
      isLinear,
      bandStart: band?.start,
      bindTarget: () => picture.rebind(),
    }

    // These passes draw into targets of their own, so they come before the picture is begun.
    const drawCap = model ? yield* silhouettes.prepareCap(model, frame, section) : undefined
    const drawOutline = model ? yield* silhouettes.prepareOutline(model, frame, request.selected) : undefined
    const bloom = model && hasBloom ? yield* compositor.drawGlow(model, frame) : undefined

    yield fullScreenCost(camera.size)
    const environment = this.environment.inputs(lightSetup, camera)
    picture.begin(camera.size, depthMode.attachment, band, isLinear)
    if (background !== 'transparent') {
      const backdrop = { lightSetup, environment, hasGrid: background === 'grid', groundShadow, isLinear }
      drawBackdrop(device, camera, model?.bounds ?? null, backdrop, pixelRatio)
    }
    if (model?.bounds && shading === 'wireframe') {
      beginDepthTest(device, depthMode.setup)
      yield* drawGuide(device, model, frame, 'edges', WIREFRAME_STYLE)
    } else if (model?.bounds) {
      yield* drawModel(device, model, { ...this.createModelPass(request, model, frame, picture), drawCap })
    }

    if (isLinear) yield* compositor.composite(picture, frame, environment, bloom)
    const isPointCloud = model && model.scene.points > model.scene.triangles
    if (isPointCloud && shading === 'lit' && lightSetup.lighting.pointRelief) compositor.addRelief(picture, frame)
    if (model?.bounds) yield* this.overlays.draw(request, model, frame)
    drawOutline?.()
  }

  /** The inputs of the lit program that are the same for every part. */
  private litInputs(request: RenderRequest, model: PosedModel, camera: Camera): Partial<ShaderInputs>[] {
    const { lightSetup, pixelRatio } = request
    const { lighting } = lightSetup
    return [
      this.environment.inputs(lightSetup, camera),
      punctualLightInputs(getPunctualLights(model, lighting), camera),
      this.refiner.shadowsFor(request, camera)?.inputs ?? {},
      {
        defines: definesOf({ MARKS_MISSING: lighting.marksMissing && model.scene.missingFiles.length > 0 }),
        uniforms: { u_clipFromScaledView: clipFromScaledView(camera), u_stripeWidth: STRIPE_PIXELS * pixelRatio },
      },
    ]
  }

  /** Chooses the program and its inputs for the request's shading. */
  private createModelPass(
    request: RenderRequest,
    model: PosedModel,
    frame: FrameContext,
    picture: PictureTarget,
  ): ModelPass {
    const { camera } = frame
    const { shading = 'lit' } = request
    if (shading === 'lit') {
      const copyBehind = frame.isLinear ? () => this.compositor.copyBehind(picture, camera) : undefined
      return { ...frame, program: 'lit', inputs: this.litInputs(request, model, camera), copyBehind }
    }
    if (shading === 'base-color') {
      return { ...frame, program: 'lit', inputs: [{ defines: ['IS_UNLIT', 'LIGHT_COUNT 0'] }] }
    }
    if (isDepthShading(shading) && model.bounds) {
      // Both sides of a wipe share the first one's colour scale.
      const uniforms = depthViewUniforms(shading, request.camera, model.bounds)
      return { ...frame, program: 'depthView', inputs: [{ uniforms }] }
    }
    const uniforms = { u_worldFromView: basisElements(invertAffine(camera.viewFromWorld) ?? IDENTITY) }
    const inputs = [{ defines: [`VIEW_${shading.replace('-', '_')}`], uniforms }]
    return { ...frame, program: 'debugView', inputs, showsBackFaces: shading === 'face-orientation' }
  }
}
