import { applyRepairToParts, type Repair } from '@core/flicker/repair'
import { filterDrawables, type Drawable } from './drawable'
import type { GeometryStore } from './geometry'
import type { PosedModel } from './gpu-scene'

/** As an engine draws it at worst: the later of two equal depths wins, and these parts come last. */
export function withWorstCaseOrder(model: PosedModel, last: ReadonlySet<number>): PosedModel {
  const drawables = [false, true].flatMap((isLast) =>
    filterDrawables(model.drawables, ({ index }) => last.has(index) === isLast),
  )
  return { ...model, drawables, laterWinsTies: true }
}

/** New geometry gets its buffers from `geometry`. */
export function withRepair(model: PosedModel, mend: Repair, geometry: GeometryStore): PosedModel {
  const parts = applyRepairToParts(model.parts, mend)
  const culled = mend.culledPart === null ? null : model.partDrawables[mend.culledPart].material.source
  const changed = (drawable: Drawable): Drawable => {
    const { index, material: look, members } = drawable
    return {
      ...drawable,
      ...(!members && mend.primitiveByPart.has(index) && { part: parts[index], geometry, deformation: undefined }),
      ...(look.source === culled && { material: { ...look, source: { ...culled, sides: 'single' } } }),
    }
  }
  const drawables = model.drawables.flatMap((drawable) =>
    drawable.members?.some(({ index }) => mend.primitiveByPart.has(index)) ? drawable.members : drawable,
  )
  return { ...model, parts, partDrawables: model.partDrawables.map(changed), drawables: drawables.map(changed) }
}
