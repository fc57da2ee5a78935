// The worker's searches for flicker. They pause often, so that messages get in and a later search can take over.
import { downsampleTexels, type Texels } from '@core/flicker/color-sampler'
import { FlickerFinder } from '@core/flicker/finder'
import type { Place, Verdict } from '@core/flicker/place'
import type { Circumstances } from '@core/flicker/targets'
import type { Viewing } from '@core/flicker/viewing'
import type { Part } from '@core/scene/parts'
import type { Scene, SceneImage } from '@core/scene/scene'
import { gatherSurfaces, type SurfaceOptions } from '@core/spatial/surfaces'
import { texelsOf } from './texels'

const SLICE_MS = 60

/** The model as it is to be judged. Questions with the same `id` share what they can. */
export interface Subject extends SurfaceOptions, Pick<Circumstances, 'upAxis' | 'metresPerUnit'> {
  id: number
}

/** Is told the share that is done, and the places that are new. */
export type Report = (fraction: number, places: Place[]) => void

/** Each change of the pose, and each cure, needs the same images again. */
const texels = new WeakMap<SceneImage, Promise<Texels | null>>()

function decoded(image: SceneImage): Promise<Texels | null> {
  const known = texels.get(image) ?? texelsOf(image).then((whole) => whole && downsampleTexels(whole))
  texels.set(image, known)
  return known
}

class Overtaken extends Error {}

/** Answers one question at a time. */
export class Judging {
  private latest = 0
  private held: { id: number; finder: FlickerFinder } | null = null

  /** Null if another question, or `cancel`, took its place. */
  async judge(
    { parts, materials, images }: Pick<Scene, 'materials' | 'images'> & { parts: readonly Part[] },
    subject: Subject,
    viewing: Viewing,
    report?: Report,
  ): Promise<Verdict | null> {
    const own = ++this.latest
    if (this.held?.id !== subject.id) {
      const set = gatherSurfaces(parts, materials, subject)
      this.held = { id: subject.id, finder: new FlickerFinder(set, (image) => decoded(images[image]), subject) }
    }
    const news: Place[] = []
    let sliceStart = performance.now()
    const pause = async (fraction: number): Promise<void> => {
      if (performance.now() - sliceStart >= SLICE_MS) {
        report?.(fraction, news.splice(0))
        await new Promise((resolve) => setTimeout(resolve))
        sliceStart = performance.now()
      }
      if (own !== this.latest) throw new Overtaken()
    }
    try {
      return await this.held.finder.judge(viewing, { pause, onPlace: (place) => news.push(place) })
    } catch (error) {
      if (error instanceof Overtaken) return null
      throw error
    }
  }

  cancel(): void {
    this.latest++
  }
}
