import { decompose, recompose } from '../math/decompose'
import { quaternionFrom } from '../math/rotation'
import { tripleAt, ZERO } from '../math/vec3'
import type { SceneNode } from '../scene/scene'

export interface Keyframes {
  interpolation: 'step' | 'linear' | 'cubic'
  /** Seconds, never falling. Two keys at one time make a jump. */
  times: Float32Array
  /** For each key; in a cubic channel its incoming tangent, its value and its outgoing tangent. */
  values: Float32Array
}

export interface Channel extends Keyframes {
  node: number
  /** `visibility` is 0 where the node, and all below it, is hidden. */
  path: 'translation' | 'rotation' | 'scale' | 'shear' | 'weights' | 'visibility'
}

/** Changes some numbers of a material or a light. */
export interface Track extends Keyframes {
  list: 'materials' | 'lights'
  index: number
  /** For each of a key's values, the way to its number from the item, such as ['baseColor', '0']. */
  fields: string[][]
}

export interface Clip {
  name: string
  /** Seconds. */
  duration: number
  channels: Channel[]
  tracks?: Track[]
  /** That the author worked at, where the file says. */
  framesPerSecond?: number
}

/** The last key at or before a time, or the first key. */
export function keyIndexAt(times: ArrayLike<number>, time: number): number {
  let low = 0
  let high = times.length - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (times[middle] <= time) low = middle
    else high = middle - 1
  }
  return low
}

/** The cubic through two values with the given slopes, for t in 0..1. */
export const hermite = (from: number, outgoing: number, to: number, incoming: number, t: number): number =>
  (2 * t ** 3 - 3 * t ** 2 + 1) * from +
  (t ** 3 - 2 * t ** 2 + t) * outgoing +
  (3 * t ** 2 - 2 * t ** 3) * to +
  (t ** 3 - t ** 2) * incoming

/** Along the shorter arc, at an even pace. */
export function slerp(a: readonly number[], b: readonly number[], t: number): number[] {
  const cosine = a.reduce((sum, value, k) => sum + value * b[k], 0) / (Math.hypot(...a) * Math.hypot(...b) || 1)
  const angle = Math.acos(Math.min(1, Math.abs(cosine)))
  const [first, second] = [1 - t, t].map((share) => (angle < 1e-4 ? share : Math.sin(share * angle) / Math.sin(angle)))
  return a.map((value, k) => first * value + (cosine < 0 ? -second : second) * b[k])
}

/** Before the first key and after the last, the value holds. */
export function sampleKeyframes(
  { path, interpolation, times, values }: Keyframes & { path?: string },
  time: number,
): number[] {
  const perKey = interpolation === 'cubic' ? 3 : 1
  const size = values.length / times.length / perKey
  const item = (key: number, offset = 0): number[] => {
    const start = (key * perKey + (perKey >> 1) + offset) * size
    return Array.from(values.subarray(start, start + size))
  }
  const key = keyIndexAt(times, time)
  if (interpolation === 'step' || key === times.length - 1 || time <= times[key]) return item(key)
  const span = times[key + 1] - times[key]
  const t = (time - times[key]) / span
  const from = item(key)
  const to = item(key + 1)
  if (interpolation === 'linear')
    return path === 'rotation' ? slerp(from, to, t) : from.map((value, k) => value + (to[k] - value) * t)
  const outgoing = item(key, 1)
  const incoming = item(key + 1, -1)
  return from.map((value, k) => hermite(value, span * outgoing[k], to[k], span * incoming[k], t))
}

/** The nodes as a clip has them at a time. Those that it does not touch stay as they are. */
export function poseAt(nodes: readonly SceneNode[], { channels }: Clip, time: number): SceneNode[] {
  const sampled = new Map<number, Partial<Record<Channel['path'], number[]>>>()
  for (const channel of channels)
    sampled.set(channel.node, { ...sampled.get(channel.node), [channel.path]: sampleKeyframes(channel, time) })
  const posed = [...nodes]
  for (const [index, { translation, rotation, scale, shear, weights, visibility }] of sampled) {
    const node = nodes[index]
    posed[index] = {
      ...node,
      weights: weights ?? node.weights,
      ...(visibility && { isHidden: !visibility[0] }),
    }
    if (!translation && !rotation && !scale && !shear) continue
    const rest = translation && rotation && scale ? null : (node.trs ?? decompose(node.parentFromNode))
    posed[index].parentFromNode = recompose({
      translation: tripleAt(translation ?? rest?.translation ?? ZERO, 0),
      rotation: quaternionFrom(rotation ?? rest?.rotation ?? []),
      scale: tripleAt(scale ?? rest?.scale ?? ZERO, 0),
      shear: tripleAt(shear ?? ZERO, 0),
    })
  }
  return posed
}

/** Where no two clips move the same thing, as when each object has its own, the first choice is to play them all. */
export function playableClips(clips: readonly Clip[]): readonly Clip[] {
  const channels = clips.flatMap((clip) => clip.channels)
  const tracks = clips.flatMap((clip) => clip.tracks ?? [])
  const moved = [
    ...channels.map(({ node, path }) => `${node} ${path}`),
    ...tracks.flatMap(({ list, index, fields }) => fields.map((field) => `${list} ${index} ${field}`)),
  ]
  if (clips.length < 2 || new Set(moved).size < moved.length) return clips
  const duration = clips.reduce((most, clip) => Math.max(most, clip.duration), 0)
  return [{ ...clips[0], name: 'All together', duration, channels, tracks }, ...clips]
}

/** The first is for a clip whose keys do not tell. */
const COMMON_FRAME_RATES = [30, 24, 25, 60, 50, 48, 120, 30_000 / 1001, 24_000 / 1001]
const MAX_KEYS_TESTED = 500

/** The file's own, or else the first usual one on whose frames all the keys lie. glTF and DAE keep only seconds. */
export function frameRateOf({ framesPerSecond, channels }: Clip): number {
  if (framesPerSecond) return framesPerSecond
  const fits = (rate: number): boolean =>
    channels.every(({ times }) =>
      Array.from(times.slice(0, MAX_KEYS_TESTED)).every(
        (time) => Math.abs(time * rate - Math.round(time * rate)) < 0.02,
      ),
    )
  return COMMON_FRAME_RATES.find(fits) ?? COMMON_FRAME_RATES[0]
}
