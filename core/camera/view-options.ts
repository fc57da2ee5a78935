import { UserError } from '../basics/errors'
import { ENGINES, withEngine, type EngineId } from '../depth/engines'
import type { DepthSetup } from '../depth/setup'
import type { SeenFrom } from '../flicker/targets'
import { centre, type Extent } from '../math/box'
import { add, dot, normalize, subtract, type Vec3 } from '../math/vec3'
import { extentOfParts, savedParts, withoutHiddenParts } from '../scene/parts'
import type { Scene } from '../scene/scene'
import { frameExtent, lookFrom, withProjection } from './navigate'
import {
  DEFAULT_VIEW,
  heightAt,
  lensProblem,
  targetDistance,
  UP_VECTORS,
  viewProblem,
  type Lens,
  type Projection,
  type UpAxis,
  type View,
} from './view'

/** The parts of a View that a command line gave. */
export interface ViewOptions extends Partial<DepthSetup> {
  /** What the other options change: a preset, or a model's last view. Without it the model is framed. */
  base?: View
  /** Sets the depth set-up and the planes, before the other options change them. */
  engine?: EngineId
  /** In the place of the file's own unit. */
  metresPerUnit?: number
  /** Of the model's players, as it was kept for the model. */
  seenFrom?: SeenFrom
  eye?: Vec3
  target?: Vec3
  up?: Vec3
  projection?: Projection
  fov?: number
  height?: number
  near?: number
  far?: number | 'inf'
}

function throwIfProblem(problem: string | null): void {
  if (problem) throw new UserError(problem)
}

export const upAxisAlong = (up: Vec3): UpAxis | undefined =>
  (['y', 'z'] as const).find((axis) => dot(normalize(up), UP_VECTORS[axis]) > 0.999)

/** Completes the options as the window would. Throws a UserError if no camera can have them. */
export function resolveView(options: ViewOptions, scene: Scene | null, aspect: number, extent?: Extent): View {
  const { base } = options
  const projection = options.projection ?? (options.height === undefined ? undefined : 'ortho')
  const start = base ?? DEFAULT_VIEW
  let view = withProjection(start, projection ?? start.lens.projection)
  if (options.engine)
    view = withEngine(view, ENGINES[options.engine], options.metresPerUnit ?? scene?.metresPerUnit ?? null)
  const lens: Lens = {
    ...view.lens,
    fovYDegrees: options.fov ?? view.lens.fovYDegrees,
    height: options.height ?? view.lens.height,
    near: options.near ?? view.lens.near,
    far: options.far ?? view.lens.far,
  }
  throwIfProblem(lensProblem(lens))
  const { range = view.depth.range, reversed = view.depth.reversed, format = view.depth.format } = options
  const upAxis = (options.up && upAxisAlong(options.up)) ?? base?.upAxis ?? scene?.upAxis ?? 'y'
  view = { pose: view.pose, upAxis, lens, depth: { range, reversed, format } }

  if (!base) view = lookFrom(view, 'home')
  if (!base && scene)
    view = frameExtent(view, extent ?? extentOfParts(withoutHiddenParts(savedParts(scene), scene.nodes)), aspect)

  const middle = options.eye && !base && scene?.bounds ? centre(scene.bounds) : view.pose.target
  const target = options.target ?? middle
  const eye = options.eye ?? add(view.pose.eye, subtract(target, view.pose.target))
  const up = options.up ?? (options.eye ? UP_VECTORS[upAxis] : view.pose.up)
  const pose = options.eye || options.target ? { eye, target, up } : { ...view.pose, up }
  throwIfProblem(viewProblem({ ...view, pose }))
  // An ortho picture from a given eye is as large as the perspective one would be.
  const fromEye = options.eye && !base && heightAt({ ...lens, projection: 'perspective' }, targetDistance(pose))
  return { ...view, pose, lens: { ...view.lens, height: options.height ?? (fromEye || view.lens.height) } }
}
