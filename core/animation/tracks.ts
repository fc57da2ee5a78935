// Applies a clip's tracks to materials and lights, without changing the originals.
import { sampleKeyframes, type Clip, type Track } from './clips'

/** Returns a copy of `item` with `value` set at a path of keys, or `item` itself if the path leads nowhere. */
export function withField<Item>(item: Item, [key, ...restOfPath]: readonly string[], value: unknown): Item {
  if (key === undefined) return value as Item
  if (typeof item !== 'object' || item === null || key === '__proto__') return item
  const copy = (Array.isArray(item) ? [...item] : { ...item }) as Record<string, unknown>
  const field = withField(copy[key], restOfPath, value)
  if (restOfPath.length > 0 && field === copy[key]) return item
  copy[key] = field
  return copy as Item
}

/**
 * Returns a scene's materials or lights as a clip animates them at a time in seconds. An item that the clip does not
 * animate stays the same object.
 */
export function applyTracks<Item>(
  items: readonly Item[],
  list: Track['list'],
  clip: Clip | null,
  time: number,
): readonly Item[] {
  const tracks = clip?.tracks?.filter((track) => track.list === list) ?? []
  if (tracks.length === 0) return items
  const animated = [...items]
  for (const track of tracks) {
    for (const [component, value] of sampleKeyframes(track, time).entries()) {
      animated[track.index] = withField(animated[track.index], track.fields[component], value)
    }
  }
  return animated
}
