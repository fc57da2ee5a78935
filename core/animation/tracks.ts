import { sampleKeyframes, type Clip, type Track } from './clips'

/** A copy of an item with another value at the end of a way through its fields. It is the same item if there is no such way. */
export function withField<Item>(item: Item, [step, ...rest]: readonly string[], value: unknown): Item {
  if (step === undefined) return value as Item
  if (typeof item !== 'object' || item === null || step === '__proto__') return item
  const copy = (Array.isArray(item) ? [...item] : { ...item }) as Record<string, unknown>
  const changed = withField(copy[step], rest, value)
  return rest.length > 0 && changed === copy[step] ? item : (Object.assign(copy, { [step]: changed }) as Item)
}

/** A scene's materials or lights as a clip has them at a time. Those that it does not touch stay the same objects. */
export function applyTracks<Item>(
  items: readonly Item[],
  list: Track['list'],
  clip: Clip | null,
  time: number,
): readonly Item[] {
  const tracks = clip?.tracks?.filter((track) => track.list === list) ?? []
  if (tracks.length === 0) return items
  const result = [...items]
  for (const track of tracks)
    sampleKeyframes(track, time).forEach(
      (value, i) => (result[track.index] = withField(result[track.index], track.fields[i], value)),
    )
  return result
}
