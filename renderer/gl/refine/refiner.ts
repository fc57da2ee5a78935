import { sumOf } from '@core/basics/lists'
import type { Camera } from '@core/camera/camera'
import type { GpuReport } from '@core/ipc/job'
import { BLOCKER_LIT } from '@core/light/directions'
import { adaptationAt } from '@core/light/light-grid'
import { diagonal, type Box } from '@core/math/box'
import { basisElements, IDENTITY, invertAffine, multiply } from '@core/math/mat4'
import { clamp } from '@core/math/scalar'
import { elementCount } from '@core/scene/scene'
import type { Device } from '../device'
import type { Drawable } from '../drawable'
import { areEqual, isSameCamera, tokenOf } from '../frames/same-shot'
import type { Work } from '../frames/work'
import { coarse, reachOf, type PosedModel } from '../gpu-scene'
import type { Shadow } from '../ground-shadow'
import type { Shader } from '../programs'
import type { Shot } from '../shot'
import { Target } from '../target'
import { clipFromScaledView, scaledViewFromWorld } from '../uniforms'
import { ShadowAtlas, TILES, type Casters } from './shadow-atlas'
import { surround, type Surroundings } from './surroundings'
import { shadeView, type ViewShade } from './view-shade'

type Refinable = Shot & { model: PosedModel & { bounds: Box } }

/** What a result holds for. One for the same shapes under another light is still shown, until the next is ready. */
interface Made {
  shapes: unknown[]
  light: unknown[]
}

/** The samples of the environment for one view, and the triangles that all their maps together may have. */
const ON_A_CARD = { least: 96, most: 256, triangles: 400e6 }
const IN_SOFTWARE = { least: 64, most: 128, triangles: 8e6 }
/** A model with more casts its shadows with its coarse copy. */
const MOST_CAST = 1_500_000
/** How far a coarse copy strays, as a share of the model's size. */
const ROUGH_SHARE = 0.004

const costOf = (drawables: readonly Drawable[]): number =>
  sumOf(drawables, ({ part }) => 200 + elementCount(part.source))

const madeFor = ({ model, section, stage: { environment, lighting }, camera }: Shot): Made => ({
  shapes: [model && tokenOf(model.drawables), section ?? null],
  light: [environment, lighting.rotationDegrees, lighting.fileLights, camera.view.upAxis],
})

/** An ortho camera has no place from which it looks. */
const adaptationFor = ({ grid, means }: Surroundings, { view }: Camera): ReturnType<typeof adaptationAt> =>
  view.lens.projection === 'ortho' ? { share: 1, gain: 1 } : adaptationAt(grid, means, view.pose.eye)

/** Shadows and occlusion from the environment and the model's lamps. They add light only: see shade.glsl. */
export class Refiner {
  private around: (Made & Surroundings) | null = null
  private resting: (Made & ViewShade & { asked: Camera }) | null = null
  private readonly nothing: Target
  private readonly isPossible: boolean

  constructor(
    private readonly device: Device,
    private readonly report: GpuReport,
  ) {
    this.nothing = new Target(device.gl)
    this.nothing.bind({ width: 1, height: 1, color: device.gl.RGBA32UI })
    this.isPossible = device.hasFloatTargets
  }

  /** Whether the picture can still be improved. */
  hasWork(shot: Shot): boolean {
    return this.appliesTo(shot) && !(this.isSurrounded(shot) && this.isResting(shot))
  }

  /** Does the next stage: what does not depend on the camera, and then what does. */
  *advance(shot: Shot): Work {
    if (!this.appliesTo(shot)) return
    const { device } = this
    const { model, camera, stage } = shot
    const bounds = reachOf(model, camera.view.upAxis)
    const isSurrounded = this.isSurrounded(shot)
    const casters = castersOf(shot, !isSurrounded || costOf(model.drawables) > MOST_CAST)
    const { least, most, triangles } = /llvmpipe|swiftshader|basic render/i.test(this.report.gpu)
      ? IN_SOFTWARE
      : ON_A_CARD
    const affordable = TILES * Math.round(triangles / costOf(casters.drawables) / TILES)
    const samples = shot.isThumbnail ? least / 2 : clamp(affordable, least, most)
    const atlas = new ShadowAtlas(device)
    try {
      if (isSurrounded && this.around) {
        const { share, gain } = adaptationFor(this.around, camera)
        const indoors = [share / BLOCKER_LIT, clamp((gain - 2) / 2, 0, 0.85)]
        const made = yield* shadeView(device, this.report, atlas, {
          model,
          bounds,
          camera,
          stage,
          casters,
          samples,
          indoors,
        })
        this.resting?.target.dispose()
        this.resting = { ...made, ...madeFor(shot), asked: camera }
      } else {
        const made = yield* surround(device, atlas, casters, bounds, stage, camera.view.upAxis, samples)
        this.around?.dispose()
        this.around = { ...made, ...madeFor(shot) }
      }
    } finally {
      atlas.dispose()
    }
  }

  /** What there is for a shot so far: for shade.glsl, and for the ground. */
  shadeFor(shot: Shot, camera: Camera): { shader: Shader; ground: Shadow | null } | null {
    const { shapes } = madeFor(shot)
    const { around } = this
    if (!around || !this.appliesTo(shot) || !areEqual(around.shapes, shapes)) return null
    const resting = this.resting && areEqual(this.resting.shapes, shapes) ? this.resting : null
    const worldFromScaled = invertAffine(scaledViewFromWorld(camera)) ?? IDENTITY
    const uniforms = {
      u_grid: around.texture,
      u_gridFromView: multiply(around.grid.gridFromWorld, worldFromScaled),
      u_gridAxesFromView: basisElements(invertAffine(camera.viewFromWorld) ?? IDENTITY),
      u_adaptation: adaptationFor(around, camera).gain,
      u_restingShade: (resting?.target ?? this.nothing).textures.color,
      u_restingFromView: multiply(scaledViewFromWorld(resting?.camera ?? camera), worldFromScaled),
      u_restingClip: clipFromScaledView(resting?.camera ?? camera),
      u_restingFit: !resting ? 0 : isSameCamera(resting.asked, shot.camera) && !shot.isDraft ? 2 : 1,
    }
    return { shader: { defines: ['IS_SHADED'], uniforms }, ground: around.ground }
  }

  /** Gives back what holds for one view alone. */
  release(): void {
    this.resting?.target.dispose()
    this.resting = null
  }

  private appliesTo(shot: Shot): shot is Refinable {
    const { model, stage, shading = 'lit' } = shot
    if (!this.isPossible || !stage.lighting.shadows || shading !== 'lit' || !model?.bounds) return false
    return !model.isSketch && !model.isUntextured && model.scene.triangles > 0 && diagonal(model.bounds) > 0
  }

  private holds(made: Made | null, shot: Shot): boolean {
    const { shapes, light } = madeFor(shot)
    return made !== null && areEqual(made.shapes, shapes) && areEqual(made.light, light)
  }

  private isSurrounded(shot: Shot): boolean {
    return this.holds(this.around, shot)
  }

  private isResting(shot: Shot): boolean {
    return this.resting !== null && this.holds(this.resting, shot) && isSameCamera(this.resting.asked, shot.camera)
  }
}

function castersOf({ model, section }: Refinable, mayBeRough: boolean): Casters {
  const isRough = mayBeRough && Boolean(model.standIns?.size)
  const drawables = (isRough ? coarse(model) : model).drawables.filter(({ part }) => part.source.mode === 'triangles')
  return { drawables, cut: section ?? null, roughCopy: isRough ? ROUGH_SHARE * diagonal(model.bounds) : 0 }
}
