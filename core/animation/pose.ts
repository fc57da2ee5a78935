import { UserError } from '../basics/errors'
import type { Scene, SceneNode } from '../scene/scene'
import { playableClips, poseAt, type Clip } from './clips'

export interface AnimationPose {
  /** Null is the pose that the file was saved in. */
  clip: Clip | null
  time: number
  /** Morph weights that the user has set, by node and then by target. They win over the clip's. */
  weights: ReadonlyMap<number, ReadonlyMap<number, number>>
}

export const SAVED_POSE: AnimationPose = { clip: null, time: 0, weights: new Map() }

export function posedNodes(nodes: readonly SceneNode[], { clip, time, weights }: AnimationPose): readonly SceneNode[] {
  const animated = clip ? poseAt(nodes, clip, time) : nodes
  if (weights.size === 0) return animated
  return animated.map((node, index) => {
    const own = weights.get(index)
    const length = Math.max(node.weights?.length ?? 0, ...[...(own?.keys() ?? [])].map((target) => target + 1))
    return own
      ? { ...node, weights: Array.from({ length }, (_, target) => own.get(target) ?? node.weights?.[target] ?? 0) }
      : node
  })
}

// A pose as the command line asks for it.

export interface PoseFlags {
  clip?: string
  /** Seconds from the clip's start. */
  time?: number
}

export function requireIndexOfName(name: string, names: readonly string[], kind: string): number {
  if (names.includes(name)) return names.indexOf(name)
  const known = names.length > 0 ? `There are: ${names.map((each) => `"${each}"`).join(', ')}.` : 'The model has none.'
  throw new UserError(`There is no ${kind} "${name}". ${known}`)
}

/** The saved pose if neither is given, or there is no clip to play. */
export function poseFromFlags({ clips: own }: Scene, { clip, time }: PoseFlags): AnimationPose {
  const clips = playableClips(own)
  const names = clips.map(({ name }) => name)
  const playing = clip === undefined ? time !== undefined && clips[0] : clips[requireIndexOfName(clip, names, 'clip')]
  return playing ? { ...SAVED_POSE, clip: playing, time: time ?? 0 } : SAVED_POSE
}
