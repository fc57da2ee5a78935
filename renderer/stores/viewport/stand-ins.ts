import { defineStore } from 'pinia'
import { elementCount, type Primitive, type Scene } from '@core/scene/scene'
import type { PosedModel } from '../../gl/gpu-scene'
import { useAnalyst } from '../model/analyst'
import { useModel } from '../model/model'

/** For all stand-ins together. */
const STAND_IN_ELEMENTS = 60_000
/** Many small parts need more to keep their shapes than one surface does. */
const MERGED_BOOST = 3
/** A smaller primitive, such as a decal, is left as it is. */
const MIN_REPLACED = 2000

/** Has the worker make a heavy model's coarse copies, once. */
export const useStandIns = defineStore('stand-ins', () => {
  const analyst = useAnalyst()
  const model = useModel()
  let underWay: Scene | null = null

  async function make({ scene, drawables }: PosedModel): Promise<void> {
    if (model.standIns || underWay === scene || scene !== model.scene) return
    underWay = scene
    const large = new Set(
      drawables
        .map(({ part }) => part.source)
        .filter((each) => each.mode !== 'lines' && elementCount(each) >= MIN_REPLACED),
    )
    const merged = new Set(drawables.flatMap(({ members, part }) => (members ? part.source : [])))
    const share = STAND_IN_ELEMENTS / (scene.triangles + scene.points)
    const standIns = new Map<Primitive, Primitive>()
    for (const primitive of large) {
      const standIn = await analyst.worker
        .ask()
        ?.standInFor(primitive, merged.has(primitive) ? Math.min(1, MERGED_BOOST * share) : share)
        .catch(() => null)
      if (scene !== model.scene) return
      if (standIn) standIns.set(primitive, standIn)
    }
    underWay = null
    model.standIns = standIns
    model.isAtEase = true
  }

  return { make }
})
