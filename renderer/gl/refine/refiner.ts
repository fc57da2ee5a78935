import { sumOf } from '@core/basics/collections'
import type { Camera } from '@core/camera/camera'
import type { GpuReport } from '@core/ipc/job'
import { adaptationAt } from '@core/light/light-grid'
import { OCCLUDER_BRIGHTNESS } from '@core/light/light-samples'
import { diagonal, type Box } from '@core/math/box'
import { basisElements, IDENTITY, invertAffine, multiply } from '@core/math/mat4'
import { clamp } from '@core/math/scalar'
import { elementCount } from '@core/scene/scene'
import type { Device } from '../device'
import type { Drawable } from '../drawable'
import { areKeysEqual, identityOf, isSameCamera } from '../frames/change-detection'
import type { GpuTask } from '../frames/gpu-task'
import { shadowBounds, withProxies, type PosedModel } from '../gpu-scene'
import type { GroundShadowMap } from '../passes/ground-shadow'
import type { ShaderInputs } from '../programs'
import type { RenderRequest } from '../render-request'
import { RenderTarget } from '../render-target'
import { clipFromScaledView, scaledViewFromWorld } from '../uniforms'
import { ATLAS_TILES, ShadowAtlas, type ShadowCasters } from './shadow-atlas'
import { bakeViewShadows, type ViewShadows } from './view-shadows'
import { bakeWorldShadows, type WorldShadows } from './world-shadows'

type RefinableRequest = RenderRequest & { model: PosedModel & { bounds: Box } }

/** What a bake holds for. One for the same geometry under another light is still shown, until the next is ready. */
interface CacheKey {
  geometry: unknown[]
  light: unknown[]
}

/**
 * The limits on the samples of the environment for one bake, and on the triangles in all their shadow maps together.
 */
const HARDWARE_BUDGET = { minSamples: 96, maxSamples: 256, triangles: 400e6 }
const SOFTWARE_BUDGET = { minSamples: 64, maxSamples: 128, triangles: 8e6 }
const SOFTWARE_GPU_NAMES = /llvmpipe|swiftshader|basic render/i
/** What each part costs a shadow map besides its triangles, in triangles' worth. */
const COST_PER_PART = 200
/** A model that costs more than this for one shadow map casts all its shadows with its proxies. */
const MAX_CASTER_COST = 1_500_000
/** How far a proxy may stray from the true surface, as a share of the model's diagonal. */
const PROXY_ERROR_SHARE = 0.004
/** The values of `u_bakedMatch` in visibility.glsl. */
const BAKED_MATCH = { none: 0, otherView: 1, sameView: 2 }

const costOf = (drawables: readonly Drawable[]): number =>
  sumOf(drawables, ({ part }) => COST_PER_PART + elementCount(part.source))

const cacheKeyOf = ({ model, section, lightSetup: { environment, lighting }, camera }: RenderRequest): CacheKey => ({
  geometry: [model && identityOf(model.drawables), section ?? null],
  light: [environment, lighting.rotationDegrees, lighting.fileLights, camera.view.upAxis],
})

function isUpToDate(baked: CacheKey, request: RenderRequest): boolean {
  const { geometry, light } = cacheKeyOf(request)
  return areKeysEqual(baked.geometry, geometry) && areKeysEqual(baked.light, light)
}

/** The share of the light at the eye, and the gain that makes up for it. An ortho camera has no eye, and so no gain. */
const adaptationFor = ({ grid, meanShares }: WorldShadows, { view }: Camera): ReturnType<typeof adaptationAt> =>
  view.lens.projection === 'ortho' ? { share: 1, gain: 1 } : adaptationAt(grid, meanShares, view.pose.eye)

/** The value of `u_indoorAlbedo` in gather-view.frag. The more the eye has to adapt, the more surely it is indoors. */
function indoorAlbedoFor(worldShadows: WorldShadows, camera: Camera): number[] {
  const { share, gain } = adaptationFor(worldShadows, camera)
  return [share / OCCLUDER_BRIGHTNESS, clamp((gain - 2) / 2, 0, 0.85)]
}

function selectCasters({ model, section }: RefinableRequest, allowsProxies: boolean): ShadowCasters {
  const usesProxies = allowsProxies && Boolean(model.proxies?.size)
  const { drawables } = usesProxies ? withProxies(model) : model
  return {
    drawables: drawables.filter(({ part }) => part.source.mode === 'triangles'),
    sectionPlane: section ?? null,
    proxyError: usesProxies ? PROXY_ERROR_SHARE * diagonal(model.bounds) : 0,
  }
}

/**
 * Bakes shadows and occlusion from the environment and the model's own lights, in two stages: first what holds from any
 * viewpoint, and then what one camera sees, pixel by pixel. The results only scale the light in visibility.glsl, and
 * never change which surface is drawn.
 */
export class Refiner {
  private worldShadows: (CacheKey & WorldShadows) | null = null
  /** The bake's own camera has another depth set-up, and may be smaller, than the one that was requested. */
  private viewShadows: (CacheKey & ViewShadows & { requestedCamera: Camera }) | null = null
  /** One texel, which the shader's sampler is given until there are view shadows. */
  private readonly emptyTarget: RenderTarget

  constructor(
    private readonly device: Device,
    private readonly report: GpuReport,
  ) {
    this.emptyTarget = new RenderTarget(device.gl)
    this.emptyTarget.bind({ width: 1, height: 1, color: device.gl.RGBA32UI })
  }

  /** Whether a stage is still to be baked for a request. */
  hasWork(request: RenderRequest): boolean {
    return this.appliesTo(request) && !(this.currentWorldShadows(request) && this.hasViewShadows(request))
  }

  /** Bakes the next stage for a request. If the task is dropped, the earlier results stay as they are. */
  *advance(request: RenderRequest): GpuTask {
    if (!this.appliesTo(request)) return
    const { device, report } = this
    const { model, camera, lightSetup } = request
    const { upAxis } = camera.view
    const worldShadows = this.currentWorldShadows(request)
    // The first stage is so coarse that proxies always do for it.
    const casters = selectCasters(request, !worldShadows || costOf(model.drawables) > MAX_CASTER_COST)
    const sampleCount = this.chooseSampleCount(request, casters)
    const job = { bounds: shadowBounds(model, upAxis), lightSetup, upAxis, casters, sampleCount }
    const atlas = new ShadowAtlas(device)
    try {
      if (worldShadows) {
        const indoorAlbedo = indoorAlbedoFor(worldShadows, camera)
        const baked = yield* bakeViewShadows(device, report, atlas, { ...job, model, camera, indoorAlbedo })
        this.viewShadows?.target.dispose()
        this.viewShadows = { ...baked, ...cacheKeyOf(request), requestedCamera: camera }
      } else {
        const baked = yield* bakeWorldShadows(device, atlas, job)
        this.worldShadows?.dispose()
        this.worldShadows = { ...baked, ...cacheKeyOf(request) }
      }
    } finally {
      atlas.dispose()
    }
  }

  /**
   * What has been baked so far for a request's geometry, or null if nothing has: the inputs of visibility.glsl for a
   * camera, which may be that of the wipe, and the shadow on the ground.
   */
  shadowsFor(request: RenderRequest, camera: Camera): { inputs: ShaderInputs; ground: GroundShadowMap | null } | null {
    const { geometry } = cacheKeyOf(request)
    const world = this.worldShadows
    if (!world || !this.appliesTo(request) || !areKeysEqual(world.geometry, geometry)) return null
    const view = this.viewShadows && areKeysEqual(this.viewShadows.geometry, geometry) ? this.viewShadows : null
    let match = BAKED_MATCH.none
    if (view) {
      // A draft's proxies do not lie on the baked surfaces, even from the same camera.
      const isSameView = isSameCamera(view.requestedCamera, request.camera) && !request.isDraft
      match = isSameView ? BAKED_MATCH.sameView : BAKED_MATCH.otherView
    }
    const bakedCamera = view?.camera ?? camera
    const worldFromScaledView = invertAffine(scaledViewFromWorld(camera)) ?? IDENTITY
    const uniforms = {
      u_lightGrid: world.texture,
      u_gridFromView: multiply(world.grid.gridFromWorld, worldFromScaledView),
      u_gridAxesFromView: basisElements(invertAffine(camera.viewFromWorld) ?? IDENTITY),
      u_adaptation: adaptationFor(world, camera).gain,
      u_bakedVisibility: (view?.target ?? this.emptyTarget).textures.color,
      u_bakedFromView: multiply(scaledViewFromWorld(bakedCamera), worldFromScaledView),
      u_clipFromBaked: clipFromScaledView(bakedCamera),
      u_bakedMatch: match,
    }
    return { inputs: { defines: ['HAS_SHADOWS'], uniforms }, ground: world.ground }
  }

  /** Frees the view shadows, which are large and hold for one camera alone. The world shadows are kept. */
  release(): void {
    this.viewShadows?.target.dispose()
    this.viewShadows = null
  }

  private appliesTo(request: RenderRequest): request is RefinableRequest {
    const { model, lightSetup, shading = 'lit' } = request
    if (!this.device.hasFloatTargets || !lightSetup.lighting.shadows || shading !== 'lit' || !model?.bounds) {
      return false
    }
    return !model.isLoadPreview && !model.isUntextured && model.scene.triangles > 0 && diagonal(model.bounds) > 0
  }

  /** As many samples as the budget pays for, in whole atlases. */
  private chooseSampleCount({ isThumbnail }: RenderRequest, casters: ShadowCasters): number {
    const budget = SOFTWARE_GPU_NAMES.test(this.report.gpu) ? SOFTWARE_BUDGET : HARDWARE_BUDGET
    if (isThumbnail) return budget.minSamples / 2
    const affordable = ATLAS_TILES * Math.round(budget.triangles / costOf(casters.drawables) / ATLAS_TILES)
    return clamp(affordable, budget.minSamples, budget.maxSamples)
  }

  /** The world shadows, if they were baked for this request's geometry and light. */
  private currentWorldShadows(request: RenderRequest): WorldShadows | null {
    return this.worldShadows && isUpToDate(this.worldShadows, request) ? this.worldShadows : null
  }

  private hasViewShadows(request: RenderRequest): boolean {
    const view = this.viewShadows
    return view !== null && isUpToDate(view, request) && isSameCamera(view.requestedCamera, request.camera)
  }
}
