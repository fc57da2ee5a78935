// The pose that a model is shown in: a time in a clip, and any morph weights that the user has set.
import { UserError } from '../basics/errors'
import type { Scene, SceneNode } from '../scene/scene'
import { playableClips, poseAt, type Clip } from './clips'

export interface AnimationPose {
  /** The clip to sample, or null for the pose that the file was saved in. */
  clip: Clip | null
  /** Seconds from the clip's start. */
  time: number
  /** Morph weights that the user has set, by node and then by target. They override the clip's. */
  weights: ReadonlyMap<number, ReadonlyMap<number, number>>
}

/** The pose that the file was saved in. */
export const SAVED_POSE: AnimationPose = { clip: null, time: 0, weights: new Map() }

/** Returns the nodes in a pose, without changing the given ones. */
export function posedNodes(nodes: readonly SceneNode[], { clip, time, weights }: AnimationPose): readonly SceneNode[] {
  const animated = clip ? poseAt(nodes, clip, time) : nodes
  if (weights.size === 0) return animated
  return animated.map((node, index) => {
    const overrides = weights.get(index)
    if (!overrides) return node
    const lastOverridden = Math.max(...overrides.keys())
    const length = Math.max(node.weights?.length ?? 0, lastOverridden + 1)
    const weightOf = (target: number): number => overrides.get(target) ?? node.weights?.[target] ?? 0
    return { ...node, weights: Array.from({ length }, (_, target) => weightOf(target)) }
  })
}

/** A pose as the command line's flags give it. */
export interface PoseFlags {
  /** The clip's name. */
  clip?: string
  /** Seconds from the clip's start. */
  time?: number
}

/** Finds `name` in `names`, or throws a UserError that lists the choices. `kind` is what they name, such as "clip". */
export function requireIndexOfName(name: string, names: readonly string[], kind: string): number {
  if (names.includes(name)) return names.indexOf(name)
  const choices = names.map((choice) => `"${choice}"`).join(', ')
  const hint = names.length > 0 ? `There are: ${choices}.` : 'The model has none.'
  throw new UserError(`There is no ${kind} "${name}". ${hint}`)
}

/**
 * Resolves the flags to a pose. A time alone is in the first clip. With neither flag, or no clip to play, the result is
 * the saved pose. Throws a UserError if the named clip does not exist.
 */
export function poseFromFlags(scene: Scene, { clip: clipName, time }: PoseFlags): AnimationPose {
  if (clipName === undefined && time === undefined) return SAVED_POSE
  const clips = playableClips(scene.clips)
  const names = clips.map(({ name }) => name)
  const clip = clips[clipName === undefined ? 0 : requireIndexOfName(clipName, names, 'clip')]
  return clip ? { ...SAVED_POSE, clip, time: time ?? 0 } : SAVED_POSE
}
