import { mended, type Mend } from '@core/flicker/mend'
import { drawablesWhere, type Drawable } from './drawable'
import type { GeometryStore } from './geometry'
import type { PosedModel } from './gpu-scene'

/** As an engine draws it at worst: the later of two equal depths wins, and these parts come last. */
export function inWorstOrder(model: PosedModel, last: ReadonlySet<number>): PosedModel {
  const drawables = [false, true].flatMap((isLast) =>
    drawablesWhere(model.drawables, ({ index }) => last.has(index) === isLast),
  )
  return { ...model, drawables, laterWinsTies: true }
}

/** New geometry gets its buffers from `geometry`. */
export function withMend(model: PosedModel, mend: Mend, geometry: GeometryStore): PosedModel {
  const parts = mended(model.parts, mend)
  const culled = mend.culledPart === null ? null : model.singles[mend.culledPart].look.material
  const changed = (drawable: Drawable): Drawable => {
    const { index, look, members } = drawable
    return {
      ...drawable,
      ...(!members && mend.shapes.has(index) && { part: parts[index], geometry, deforming: undefined }),
      ...(look.material === culled && { look: { ...look, material: { ...culled, sides: 'single' } } }),
    }
  }
  const drawables = model.drawables.flatMap((drawable) =>
    drawable.members?.some(({ index }) => mend.shapes.has(index)) ? drawable.members : drawable,
  )
  return { ...model, parts, singles: model.singles.map(changed), drawables: drawables.map(changed) }
}
