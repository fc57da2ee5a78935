// KHR_animation_pointer on materials and lights. The file's own description is changed and converted again at each
// time, so whatever can be read can be animated.
import { sampleKeyframes, type Keyframes, type Track } from '@core/animation/clips'
import { withField } from '@core/animation/tracks'
import { bakeNumbers } from '../motion/bake'

/** A material or a light as the file describes it, and its copies in the scene. */
export interface PointerTarget<Source = unknown> {
  list: Track['list']
  indices: number[]
  source: Source
  convert(source: Source): unknown
}

export interface PointerChannel {
  /** From its subject. */
  path: string[]
  keys: Keyframes
}

export const hasProperty = ({ source }: PointerTarget, way: string[]): boolean => withField(source, way, 0) !== source

/** By the way to each, joined with slashes. */
function flattenNumbers(item: unknown, way = '', found = new Map<string, number>()): Map<string, number> {
  if (typeof item === 'number') found.set(way.slice(1), item)
  else if (typeof item === 'object' && item !== null)
    for (const [name, field] of Object.entries(item)) flattenNumbers(field, `${way}/${name}`, found)
  return found
}

export function bakePointerTracks(
  { list, indices, source, convert }: PointerTarget,
  pointed: readonly PointerChannel[],
): Track[] {
  function numbersAt(time: number): Map<string, number> {
    const changed = pointed.reduce((item, { path: way, keys }) => {
      const values = sampleKeyframes(keys, time)
      return withField(item, way, values.length > 1 ? values : values[0])
    }, source)
    return flattenNumbers(convert(changed))
  }
  const timesOf = (some: readonly PointerChannel[]): number[] => [
    ...new Set(some.flatMap(({ keys }) => [...keys.times])),
  ]
  const keys = timesOf(pointed).sort((a, b) => a - b)
  const saved = flattenNumbers(convert(source))
  const changing = new Set<string>()
  // Between the keys too, since a whole turn of a texture ends as it began.
  for (const time of [...keys, ...keys.slice(1).map((time, i) => 0.4 * time + 0.6 * keys[i])])
    for (const [field, value] of numbersAt(time)) if (value !== saved.get(field)) changing.add(field)
  if (changing.size === 0) return []
  const rowAt = (time: number): number[] => {
    const numbers = numbersAt(time)
    return [...changing].map((field) => numbers.get(field) ?? 0)
  }
  const baked = bakeNumbers(rowAt, {
    keys,
    jumps: timesOf(pointed.filter(({ keys }) => keys.interpolation === 'step')),
  })
  return indices.map((index) => ({ list, index, fields: [...changing].map((field) => field.split('/')), ...baked }))
}
