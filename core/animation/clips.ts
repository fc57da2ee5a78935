// Animation clips: their keyframes, how those are interpolated, and the pose that a clip gives at a time.
import { decompose, recompose } from '../math/decompose'
import type { Mat4, Quaternion } from '../math/mat4'
import { quaternionFrom } from '../math/rotation'
import { tripleAt, ZERO, type Vec3 } from '../math/vec3'

/** A value that changes over time, laid out as in a glTF animation sampler. */
export interface Keyframes {
  interpolation: 'step' | 'linear' | 'cubic'
  /** The time of each key in seconds, in ascending order. Two keys at one time make a jump. */
  times: Float32Array
  /** The value of each key. A cubic key has three: its incoming tangent, its value and its outgoing tangent. */
  values: Float32Array
}

/** Keyframes that animate one property of a node. */
export interface Channel extends Keyframes {
  node: number
  /** The animated property. `visibility` is 0 while the node and its descendants are hidden. */
  path: 'translation' | 'rotation' | 'scale' | 'shear' | 'weights' | 'visibility'
}

/** Keyframes that animate some numbers of a material or a light. */
export interface Track extends Keyframes {
  list: 'materials' | 'lights'
  /** The index of the animated item in the scene's `list`. */
  index: number
  /** For each component of a key, the path from the item to the number that it sets, such as ['baseColor', '0']. */
  fields: string[][]
}

/** A named animation, whose channels and tracks play together. */
export interface Clip {
  name: string
  /** The clip's length in seconds. */
  duration: number
  channels: Channel[]
  tracks?: Track[]
  /** The frame rate that the author worked at, if the file states it. */
  framesPerSecond?: number
}

/** The properties of a scene node that a clip can change. */
export interface AnimatableNode {
  parentFromNode: Mat4
  /** The transform's factors as the file states them, so that a clip can replace some and keep the others. */
  trs?: { translation: Vec3; rotation: Quaternion; scale: Vec3 }
  /** The weight of each morph target of the node's mesh. */
  weights?: readonly number[]
  /** Whether the file hides the node and its descendants, which are not counted or judged until the user shows them. */
  isHidden?: boolean
}

/** Finds, by binary search, the last key at or before `time`. Returns 0 for a time before the first key. */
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

/** Cubic Hermite interpolation between two values for `t` in 0..1. The tangents are slopes per unit of `t`. */
export const hermite = (from: number, outgoing: number, to: number, incoming: number, t: number): number =>
  (2 * t ** 3 - 3 * t ** 2 + 1) * from +
  (t ** 3 - 2 * t ** 2 + t) * outgoing +
  (3 * t ** 2 - 2 * t ** 3) * to +
  (t ** 3 - t ** 2) * incoming

/** Below this angle in radians, slerp's sines are too small to divide by, and a linear blend takes its place. */
const MIN_SLERP_ANGLE = 1e-4

/** Interpolates between two quaternions along the shorter arc, at a constant angular speed. */
export function slerp(a: readonly number[], b: readonly number[], t: number): number[] {
  const dotProduct = a.reduce((sum, value, k) => sum + value * b[k], 0)
  const cosine = dotProduct / (Math.hypot(...a) * Math.hypot(...b) || 1)
  const angle = Math.acos(Math.min(1, Math.abs(cosine)))
  const weightOf = (share: number): number =>
    angle < MIN_SLERP_ANGLE ? share : Math.sin(share * angle) / Math.sin(angle)
  const weightA = weightOf(1 - t)
  const weightB = cosine < 0 ? -weightOf(t) : weightOf(t)
  return a.map((value, k) => weightA * value + weightB * b[k])
}

/** Interpolates keyframes at a time in seconds. Before the first key and after the last, the value is held. */
export function sampleKeyframes(keyframes: Keyframes & { path?: string }, time: number): number[] {
  const { path, interpolation, times, values } = keyframes
  const slotsPerKey = interpolation === 'cubic' ? 3 : 1
  const valueSlot = interpolation === 'cubic' ? 1 : 0
  const size = values.length / times.length / slotsPerKey
  const readSlot = (key: number, slot: number): number[] => {
    const start = (key * slotsPerKey + slot) * size
    return Array.from(values.subarray(start, start + size))
  }
  const key = keyIndexAt(times, time)
  const from = readSlot(key, valueSlot)
  if (interpolation === 'step' || key === times.length - 1 || time <= times[key]) return from

  const to = readSlot(key + 1, valueSlot)
  const seconds = times[key + 1] - times[key]
  const t = (time - times[key]) / seconds
  if (interpolation === 'linear') {
    return path === 'rotation' ? slerp(from, to, t) : from.map((value, k) => value + (to[k] - value) * t)
  }
  const outgoing = readSlot(key, valueSlot + 1)
  const incoming = readSlot(key + 1, valueSlot - 1)
  return from.map((value, k) => hermite(value, seconds * outgoing[k], to[k], seconds * incoming[k], t))
}

/**
 * Returns the nodes as a clip poses them at a time in seconds. A node that it does not animate stays the same object.
 */
export function poseAt<Item extends AnimatableNode>(nodes: readonly Item[], { channels }: Clip, time: number): Item[] {
  const samplesByNode = new Map<number, Partial<Record<Channel['path'], number[]>>>()
  for (const channel of channels) {
    samplesByNode.set(channel.node, {
      ...samplesByNode.get(channel.node),
      [channel.path]: sampleKeyframes(channel, time),
    })
  }
  const posed = [...nodes]
  for (const [index, { translation, rotation, scale, shear, weights, visibility }] of samplesByNode) {
    const node = nodes[index]
    posed[index] = {
      ...node,
      weights: weights ?? node.weights,
      ...(visibility && { isHidden: !visibility[0] }),
    }
    if (!translation && !rotation && !scale && !shear) continue
    const restPose = translation && rotation && scale ? null : (node.trs ?? decompose(node.parentFromNode))
    posed[index].parentFromNode = recompose({
      translation: tripleAt(translation ?? restPose?.translation ?? ZERO, 0),
      rotation: quaternionFrom(rotation ?? restPose?.rotation ?? []),
      scale: tripleAt(scale ?? restPose?.scale ?? ZERO, 0),
      shear: tripleAt(shear ?? ZERO, 0),
    })
  }
  return posed
}

/**
 * Lists the clips that the user can choose from. If no two clips animate the same property, as when each object has a
 * clip of its own, the list starts with one that plays them all together.
 */
export function playableClips(clips: readonly Clip[]): readonly Clip[] {
  const channels = clips.flatMap((clip) => clip.channels)
  const tracks = clips.flatMap((clip) => clip.tracks ?? [])
  const animatedProperties = [
    ...channels.map(({ node, path }) => `${node} ${path}`),
    ...tracks.flatMap(({ list, index, fields }) => fields.map((field) => `${list} ${index} ${field}`)),
  ]
  if (clips.length < 2 || new Set(animatedProperties).size < animatedProperties.length) return clips
  const duration = clips.reduce((longest, clip) => Math.max(longest, clip.duration), 0)
  return [{ ...clips[0], name: 'All together', duration, channels, tracks }, ...clips]
}

/** The frame rates that `frameRateOf` tries, in order. The first is also its fallback. */
const COMMON_FRAME_RATES = [30, 24, 25, 60, 50, 48, 120, 30_000 / 1001, 24_000 / 1001]
/** How far from a whole frame, in frames, a key may lie and still count as on it. */
const FRAME_TOLERANCE = 0.02
const MAX_KEYS_TESTED = 500

/**
 * Returns a clip's frames per second. glTF and DAE store only seconds, so where the file states no rate, this is the
 * first common one at which every key falls on a frame.
 */
export function frameRateOf({ framesPerSecond, channels }: Clip): number {
  if (framesPerSecond) return framesPerSecond
  const isWhole = (frame: number): boolean => Math.abs(frame - Math.round(frame)) < FRAME_TOLERANCE
  const fits = (rate: number): boolean =>
    channels.every(({ times }) => Array.from(times.slice(0, MAX_KEYS_TESTED)).every((time) => isWhole(time * rate)))
  return COMMON_FRAME_RATES.find(fits) ?? COMMON_FRAME_RATES[0]
}
