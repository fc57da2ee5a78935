// Changed copies of a posed model, which show a flickering place at its worst, and with a cure applied.
import { applyRepairToParts, type Repair } from '@core/flicker/repair'
import { filterDrawables, type Drawable } from './drawable'
import type { GeometryStore } from './geometry'
import type { PosedModel } from './gpu-scene'

/** The model as an engine draws it at worst: the later of two equal depths wins, and `lastParts` are drawn last. */
export function withWorstCaseOrder(model: PosedModel, lastParts: ReadonlySet<number>): PosedModel {
  const first = filterDrawables(model.drawables, ({ index }) => !lastParts.has(index))
  const last = filterDrawables(model.drawables, ({ index }) => lastParts.has(index))
  return { ...model, drawables: [...first, ...last], laterWinsTies: true }
}

/** The model with a repair applied. The repaired parts keep their buffers in `geometry`, which the caller owns. */
export function withRepair(model: PosedModel, repair: Repair, geometry: GeometryStore): PosedModel {
  const parts = applyRepairToParts(model.parts, repair)
  const culledMaterial = repair.culledPart === null ? null : model.partDrawables[repair.culledPart].material.source
  const isReshaped = ({ index }: Drawable): boolean => repair.primitiveByPart.has(index)

  function applyRepair(drawable: Drawable): Drawable {
    const { index, material, members } = drawable
    const repaired = { ...drawable }
    if (!members && isReshaped(drawable)) {
      repaired.part = parts[index]
      repaired.geometry = geometry
      repaired.deformation = undefined
    }
    if (material.source === culledMaterial) {
      repaired.material = { ...material, source: { ...culledMaterial, sides: 'single' } }
    }
    return repaired
  }

  // A batch that holds a reshaped part is drawn part by part.
  const drawables = model.drawables.flatMap((drawable) =>
    drawable.members?.some(isReshaped) ? drawable.members : drawable,
  )
  return { ...model, parts, partDrawables: model.partDrawables.map(applyRepair), drawables: drawables.map(applyRepair) }
}
