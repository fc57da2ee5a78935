// Runs searches for flicker in the worker. A search yields often, so that messages get in and a later one can
// take over.
import { downsampleTexels, type Texels } from '@core/flicker/color-sampler'
import { FlickerFinder } from '@core/flicker/finder'
import type { Place, Verdict } from '@core/flicker/place'
import type { Viewing } from '@core/flicker/viewing'
import type { Part } from '@core/scene/parts'
import type { Scene, SceneImage } from '@core/scene/scene'
import { gatherSurfaces } from '@core/spatial/surfaces'
import type { SearchInput } from './search-input'
import { decodeTexels } from './texels'

/** How long a search runs before it yields to the worker's other messages. */
const SLICE_MS = 60

/** Receives the fraction of the search that is done, and the places found since the last call. */
export type ProgressListener = (fraction: number, newPlaces: Place[]) => void

export interface SearchedModel extends Pick<Scene, 'materials' | 'images'> {
  parts: readonly Part[]
}

/** Each change of the pose, and each cure, needs the same images again. */
const texelCache = new WeakMap<SceneImage, Promise<Texels | null>>()

function cachedTexels(image: SceneImage): Promise<Texels | null> {
  const texels = texelCache.get(image) ?? decodeTexels(image).then((full) => full && downsampleTexels(full))
  texelCache.set(image, texels)
  return texels
}

/** Runs one search at a time. */
export class FlickerSearcher {
  private running: AbortController | null = null
  private cached: { inputId: number; finder: FlickerFinder } | null = null

  /** Resolves to null if another search, or `cancel`, ended this one. */
  async search(
    model: SearchedModel,
    input: SearchInput,
    viewing: Viewing,
    onProgress?: ProgressListener,
  ): Promise<Verdict | null> {
    this.cancel()
    this.running = new AbortController()
    const { signal } = this.running
    const newPlaces: Place[] = []
    let sliceStart = performance.now()
    async function pause(fraction: number): Promise<void> {
      if (performance.now() - sliceStart >= SLICE_MS) {
        onProgress?.(fraction, newPlaces.splice(0))
        await new Promise((resolve) => setTimeout(resolve))
        sliceStart = performance.now()
      }
      signal.throwIfAborted()
    }
    try {
      return await this.finderFor(model, input).judge(viewing, { pause, onPlace: (place) => newPlaces.push(place) })
    } catch (error) {
      if (signal.aborted) return null
      throw error
    }
  }

  cancel(): void {
    this.running?.abort()
  }

  private finderFor({ parts, materials, images }: SearchedModel, input: SearchInput): FlickerFinder {
    if (this.cached?.inputId !== input.id) {
      const surfaces = gatherSurfaces(parts, materials, input)
      const finder = new FlickerFinder(surfaces, (image) => cachedTexels(images[image]), input)
      this.cached = { inputId: input.id, finder }
    }
    return this.cached.finder
  }
}
