// A pose as the command line asks for it.
import { UserError } from '../errors'
import type { Scene, SceneNode } from '../scene/scene'
import { playableClips, poseAt } from './clips'

export interface PoseFlags {
  clip?: string
  /** Seconds from the clip's start. */
  time?: number
}

export function indexNamed(name: string, names: readonly string[], kind: string): number {
  if (names.includes(name)) return names.indexOf(name)
  const known = names.length > 0 ? `There are: ${names.map((each) => `"${each}"`).join(', ')}.` : 'The model has none.'
  throw new UserError(`There is no ${kind} "${name}". ${known}`)
}

/** The scene's own nodes if neither is given, or there is no clip to play. */
export function nodesAt({ nodes, clips: own }: Scene, { clip, time }: PoseFlags): SceneNode[] {
  const clips = playableClips(own)
  const names = clips.map(({ name }) => name)
  const playing = clip === undefined ? time !== undefined && clips[0] : clips[indexNamed(clip, names, 'clip')]
  return playing ? poseAt(nodes, playing, time ?? 0) : nodes
}
