import type { Part } from '@core/scene/parts'
import { drawablesWhere } from './drawable'
import type { GeometryStore } from './geometry'
import type { PosedModel } from './gpu-scene'

/** As an engine draws it at worst: the later of two equal depths wins, and these parts come last. */
export function inWorstOrder(model: PosedModel, last: ReadonlySet<number>): PosedModel {
  const drawables = [false, true].flatMap((isLast) =>
    drawablesWhere(model.drawables, ({ index }) => last.has(index) === isLast),
  )
  return { ...model, drawables, laterWinsTies: true }
}

/** With other geometry for some of its parts, whose buffers go into `geometry`. */
export function withParts(model: PosedModel, parts: readonly Part[], geometry: GeometryStore): PosedModel {
  const isChanged = (index: number): boolean => parts[index] !== model.parts[index]
  const singles = model.singles.map((each) =>
    isChanged(each.index) ? { ...each, part: parts[each.index], geometry } : each,
  )
  const drawables = model.drawables.flatMap((drawable) => {
    const members = drawable.members ?? [drawable]
    return members.some(({ index }) => isChanged(index)) ? members.map(({ index }) => singles[index]) : drawable
  })
  return { ...model, parts, singles, drawables }
}
