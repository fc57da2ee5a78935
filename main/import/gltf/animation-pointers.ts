// Bakes KHR_animation_pointer channels on materials and lights. At each time, the file's own description is changed and
// then converted again, so every property that can be read can also be animated.
import { sampleKeyframes, type Keyframes, type Track } from '@core/animation/clips'
import { withField } from '@core/animation/tracks'
import { bakeNumbers } from '../motion/bake'

/** A material or a light that a pointer can animate. */
export interface PointerTarget<Source = unknown> {
  /** The Scene's list that holds its copies. */
  list: Track['list']
  /** The indices in that list of the animated object's copies. */
  indices: number[]
  /** The animated object as the file describes it. */
  source: Source
  /** Converts a description into the Scene's form. */
  convert(source: Source): unknown
}

export interface PointerChannel {
  /** The property names that lead from the target's description to the animated value. */
  path: string[]
  keys: Keyframes
}

/** Tells whether a path can be set in the target's description, which needs every object along it to exist. */
export const hasProperty = ({ source }: PointerTarget, path: string[]): boolean => withField(source, path, 0) !== source

/** Collects all the numbers in a nested object. Each one's key is its path, joined with slashes. */
function flattenNumbers(value: unknown, path = '', numbers = new Map<string, number>()): Map<string, number> {
  if (typeof value === 'number') {
    numbers.set(path.slice(1), value)
  } else if (typeof value === 'object' && value !== null) {
    for (const [name, field] of Object.entries(value)) flattenNumbers(field, `${path}/${name}`, numbers)
  }
  return numbers
}

const distinctKeyTimes = (channels: readonly PointerChannel[]): number[] => [
  ...new Set(channels.flatMap(({ keys }) => [...keys.times])),
]

/**
 * Bakes a target's channels into one track for each of its copies. A track holds only those numbers of the converted
 * material or light that ever differ from their saved values.
 */
export function bakePointerTracks(target: PointerTarget, channels: readonly PointerChannel[]): Track[] {
  const { list, indices, source, convert } = target
  function numbersAt(time: number): Map<string, number> {
    let animatedSource = source
    for (const { path, keys } of channels) {
      const values = sampleKeyframes(keys, time)
      animatedSource = withField(animatedSource, path, values.length > 1 ? values : values[0])
    }
    return flattenNumbers(convert(animatedSource))
  }
  const keyTimes = distinctKeyTimes(channels).sort((a, b) => a - b)
  // Times between the keys are tried too, since a whole turn of a texture ends as it began.
  const timesBetweenKeys = keyTimes.slice(1).map((time, i) => 0.4 * time + 0.6 * keyTimes[i])
  const savedNumbers = flattenNumbers(convert(source))
  const animatedFields = new Set<string>()
  for (const time of [...keyTimes, ...timesBetweenKeys]) {
    for (const [field, value] of numbersAt(time)) {
      if (value !== savedNumbers.get(field)) animatedFields.add(field)
    }
  }
  if (animatedFields.size === 0) return []

  function rowAt(time: number): number[] {
    const numbers = numbersAt(time)
    return [...animatedFields].map((field) => numbers.get(field) ?? 0)
  }
  const jumps = distinctKeyTimes(channels.filter(({ keys }) => keys.interpolation === 'step'))
  const keyframes = bakeNumbers(rowAt, { keys: keyTimes, jumps })
  const fields = [...animatedFields].map((field) => field.split('/'))
  return indices.map((index) => ({ list, index, fields, ...keyframes }))
}
