// Builds a View from the command line's camera options.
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
  type CameraPose,
  type Lens,
  type Projection,
  type UpAxis,
  type View,
} from './view'

/** The parts of a View that a command line gave. */
export interface ViewOptions extends Partial<DepthSetup> {
  /** The view that the other options change: a preset, or the model's last view. Without one, the model is framed. */
  base?: View
  /** The engine whose depth set-up and planes apply, unless other options override them. */
  engine?: EngineId
  /** Overrides the file's own unit. */
  metresPerUnit?: number
  /** Where players see the model from, as stored for the model. */
  seenFrom?: SeenFrom
  eye?: Vec3
  target?: Vec3
  up?: Vec3
  projection?: Projection
  /** The vertical field of view in degrees. */
  fov?: number
  /** The height of an ortho picture in the model's units. Unless `projection` is given, this implies ortho. */
  height?: number
  near?: number
  far?: number | 'inf'
}

function throwIfProblem(problem: string | null): void {
  if (problem) throw new UserError(problem)
}

/** Returns the up axis that a vector points along, if it is within a few degrees of +Y or +Z. */
export const upAxisAlong = (up: Vec3): UpAxis | undefined =>
  (['y', 'z'] as const).find((axis) => dot(normalize(up), UP_VECTORS[axis]) > 0.999)

/** Applies the options for the lens, the depth set-up and the up axis to the base view, or to the default one. */
function applyLensAndDepth(options: ViewOptions, scene: Scene | null): View {
  const start = options.base ?? DEFAULT_VIEW
  const impliedProjection = options.height === undefined ? start.lens.projection : 'ortho'
  let view = withProjection(start, options.projection ?? impliedProjection)
  if (options.engine) {
    view = withEngine(view, ENGINES[options.engine], options.metresPerUnit ?? scene?.metresPerUnit ?? null)
  }
  const lens: Lens = {
    ...view.lens,
    fovYDegrees: options.fov ?? view.lens.fovYDegrees,
    height: options.height ?? view.lens.height,
    near: options.near ?? view.lens.near,
    far: options.far ?? view.lens.far,
  }
  const { range = view.depth.range, reversed = view.depth.reversed, format = view.depth.format } = options
  const upAxis = (options.up && upAxisAlong(options.up)) ?? options.base?.upAxis ?? scene?.upAxis ?? 'y'
  return { pose: view.pose, upAxis, lens, depth: { range, reversed, format } }
}

/**
 * Applies the eye, target and up options. A target alone slides the camera without turning it. An eye alone looks at
 * the base view's target, or else at the model's centre.
 */
function resolvePose(options: ViewOptions, { pose, upAxis }: View, scene: Scene | null): CameraPose {
  const up = options.up ?? (options.eye ? UP_VECTORS[upAxis] : pose.up)
  if (!options.eye && !options.target) return { ...pose, up }
  const defaultTarget = !options.base && scene?.bounds ? centre(scene.bounds) : pose.target
  const target = options.target ?? defaultTarget
  const eye = options.eye ?? add(pose.eye, subtract(target, pose.target))
  return { eye, target, up }
}

/**
 * Builds a View from the options, filling in the rest as the window would. `extent` is what to frame, by default the
 * scene's visible parts. Throws a UserError if no camera can have the options.
 */
export function resolveView(options: ViewOptions, scene: Scene | null, aspect: number, extent?: Extent): View {
  let view = applyLensAndDepth(options, scene)
  throwIfProblem(lensProblem(view.lens))
  if (!options.base) {
    view = lookFrom(view, 'home')
    if (scene) {
      const subject = extent ?? extentOfParts(withoutHiddenParts(savedParts(scene), scene.nodes))
      view = frameExtent(view, subject, aspect)
    }
  }
  const pose = resolvePose(options, view, scene)
  throwIfProblem(viewProblem({ ...view, pose }))

  let { height } = view.lens
  if (options.eye && !options.base) {
    // An ortho picture from a given eye is as large as the perspective one would be.
    height = heightAt({ ...view.lens, projection: 'perspective' }, targetDistance(pose)) || height
  }
  return { ...view, pose, lens: { ...view.lens, height: options.height ?? height } }
}
