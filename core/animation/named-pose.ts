// A pose as the command line asks for it.
import { UserError } from '../basics/errors'
import type { Scene } from '../scene/scene'
import { playableClips } from './clips'
import { SAVED_POSE, type Pose } from './pose'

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

/** The saved pose if neither is given, or there is no clip to play. */
export function namedPose({ clips: own }: Scene, { clip, time }: PoseFlags): Pose {
  const clips = playableClips(own)
  const names = clips.map(({ name }) => name)
  const playing = clip === undefined ? time !== undefined && clips[0] : clips[indexNamed(clip, names, 'clip')]
  return playing ? { ...SAVED_POSE, clip: playing, time: time ?? 0 } : SAVED_POSE
}
