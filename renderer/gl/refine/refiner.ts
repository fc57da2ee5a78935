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

/** What a result holds for. One for the same shapes under another light is still shown, until the next is ready. */
interface CacheKey {
  shapes: unknown[]
  light: unknown[]
}

/** The samples of the environment for one view, and the triangles that all their maps together may have. */
const HARDWARE_BUDGET = { least: 96, most: 256, triangles: 400e6 }
const SOFTWARE_BUDGET = { least: 64, most: 128, triangles: 8e6 }
/** A model with more casts its shadows with its coarse copy. */
const MAX_CASTER_COST = 1_500_000
/** How far a coarse copy strays, as a share of the model's size. */
const PROXY_ERROR_SHARE = 0.004

const costOf = (drawables: readonly Drawable[]): number =>
  sumOf(drawables, ({ part }) => 200 + elementCount(part.source))

const cacheKeyOf = ({ model, section, lightSetup: { environment, lighting }, camera }: RenderRequest): CacheKey => ({
  shapes: [model && identityOf(model.drawables), section ?? null],
  light: [environment, lighting.rotationDegrees, lighting.fileLights, camera.view.upAxis],
})

/** An ortho camera has no place from which it looks. */
const adaptationFor = ({ grid, means }: WorldShadows, { view }: Camera): ReturnType<typeof adaptationAt> =>
  view.lens.projection === 'ortho' ? { share: 1, gain: 1 } : adaptationAt(grid, means, view.pose.eye)

/** Shadows and occlusion from the environment and the model's lamps. They add light only: see visibility.glsl. */
export class Refiner {
  private worldShadows: (CacheKey & WorldShadows) | null = null
  private viewShadows: (CacheKey & ViewShadows & { asked: Camera }) | null = null
  private readonly emptyTarget: RenderTarget
  private readonly isPossible: boolean

  constructor(
    private readonly device: Device,
    private readonly report: GpuReport,
  ) {
    this.emptyTarget = new RenderTarget(device.gl)
    this.emptyTarget.bind({ width: 1, height: 1, color: device.gl.RGBA32UI })
    this.isPossible = device.hasFloatTargets
  }

  /** Whether the picture can still be improved. */
  hasWork(shot: RenderRequest): boolean {
    return this.appliesTo(shot) && !(this.isSurrounded(shot) && this.isResting(shot))
  }

  /** Does the next stage: what does not depend on the camera, and then what does. */
  *advance(shot: RenderRequest): GpuTask {
    if (!this.appliesTo(shot)) return
    const { device } = this
    const { model, camera, lightSetup: stage } = shot
    const bounds = shadowBounds(model, camera.view.upAxis)
    const isSurrounded = this.isSurrounded(shot)
    const casters = selectCasters(shot, !isSurrounded || costOf(model.drawables) > MAX_CASTER_COST)
    const { least, most, triangles } = /llvmpipe|swiftshader|basic render/i.test(this.report.gpu)
      ? SOFTWARE_BUDGET
      : HARDWARE_BUDGET
    const affordable = ATLAS_TILES * Math.round(triangles / costOf(casters.drawables) / ATLAS_TILES)
    const samples = shot.isThumbnail ? least / 2 : clamp(affordable, least, most)
    const atlas = new ShadowAtlas(device)
    try {
      if (isSurrounded && this.worldShadows) {
        const { share, gain } = adaptationFor(this.worldShadows, camera)
        const indoors = [share / OCCLUDER_BRIGHTNESS, clamp((gain - 2) / 2, 0, 0.85)]
        const made = yield* bakeViewShadows(device, this.report, atlas, {
          model,
          bounds,
          camera,
          lightSetup: stage,
          casters,
          samples,
          indoors,
        })
        this.viewShadows?.target.dispose()
        this.viewShadows = { ...made, ...cacheKeyOf(shot), asked: camera }
      } else {
        const made = yield* bakeWorldShadows(device, atlas, casters, bounds, stage, camera.view.upAxis, samples)
        this.worldShadows?.dispose()
        this.worldShadows = { ...made, ...cacheKeyOf(shot) }
      }
    } finally {
      atlas.dispose()
    }
  }

  /** What there is for a shot so far: for visibility.glsl, and for the ground. */
  shadowsFor(shot: RenderRequest, camera: Camera): { shader: ShaderInputs; ground: GroundShadowMap | null } | null {
    const { shapes } = cacheKeyOf(shot)
    const { worldShadows: around } = this
    if (!around || !this.appliesTo(shot) || !areKeysEqual(around.shapes, shapes)) return null
    const resting = this.viewShadows && areKeysEqual(this.viewShadows.shapes, shapes) ? this.viewShadows : null
    const worldFromScaled = invertAffine(scaledViewFromWorld(camera)) ?? IDENTITY
    const uniforms = {
      u_lightGrid: around.texture,
      u_gridFromView: multiply(around.grid.gridFromWorld, worldFromScaled),
      u_gridAxesFromView: basisElements(invertAffine(camera.viewFromWorld) ?? IDENTITY),
      u_adaptation: adaptationFor(around, camera).gain,
      u_bakedVisibility: (resting?.target ?? this.emptyTarget).textures.color,
      u_bakedFromView: multiply(scaledViewFromWorld(resting?.camera ?? camera), worldFromScaled),
      u_clipFromBaked: clipFromScaledView(resting?.camera ?? camera),
      u_bakedMatch: !resting ? 0 : isSameCamera(resting.asked, shot.camera) && !shot.isDraft ? 2 : 1,
    }
    return { shader: { defines: ['HAS_SHADOWS'], uniforms }, ground: around.ground }
  }

  /** Gives back what holds for one view alone. */
  release(): void {
    this.viewShadows?.target.dispose()
    this.viewShadows = null
  }

  private appliesTo(shot: RenderRequest): shot is RefinableRequest {
    const { model, lightSetup: stage, shading = 'lit' } = shot
    if (!this.isPossible || !stage.lighting.shadows || shading !== 'lit' || !model?.bounds) return false
    return !model.isLoadPreview && !model.isUntextured && model.scene.triangles > 0 && diagonal(model.bounds) > 0
  }

  private holds(made: CacheKey | null, shot: RenderRequest): boolean {
    const { shapes, light } = cacheKeyOf(shot)
    return made !== null && areKeysEqual(made.shapes, shapes) && areKeysEqual(made.light, light)
  }

  private isSurrounded(shot: RenderRequest): boolean {
    return this.holds(this.worldShadows, shot)
  }

  private isResting(shot: RenderRequest): boolean {
    return (
      this.viewShadows !== null &&
      this.holds(this.viewShadows, shot) &&
      isSameCamera(this.viewShadows.asked, shot.camera)
    )
  }
}

function selectCasters({ model, section }: RefinableRequest, mayBeRough: boolean): ShadowCasters {
  const isRough = mayBeRough && Boolean(model.proxies?.size)
  const drawables = (isRough ? withProxies(model) : model).drawables.filter(
    ({ part }) => part.source.mode === 'triangles',
  )
  return {
    drawables,
    sectionPlane: section ?? null,
    proxyError: isRough ? PROXY_ERROR_SHARE * diagonal(model.bounds) : 0,
  }
}
