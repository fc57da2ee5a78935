import { mergeParts, splitIntoMergeRuns } from '@core/scene/merge'
import { createDrawable, type Drawable } from './drawable'
import { GeometryStore } from './geometry'

/** With fewer parts than this, each is drawn with its own matrices, in the file's order. */
export const MIN_PARTS_TO_BATCH = 500
const MAX_PART_VERTICES = 2000
/** Merging copies every instance, so it stops here. */
const MAX_BATCHED_VERTICES = 8_000_000

const isSameMember = (a: Drawable, b: Drawable): boolean =>
  a.index === b.index &&
  a.material === b.material &&
  (a.part === b.part || a.part.worldFromPositions.every((value, i) => value === b.part.worldFromPositions[i]))

/** Merges small, solid, undeformed parts that look alike. A batch is kept for as long as its parts stay as they are. */
export class BatchCache {
  /** By the index of its first part. */
  private batches = new Map<number, Drawable>()
  private isDisposed = false

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /** Gives what to draw of the parts that are shown, one at a time, so that the caller may pause. */
  *update(drawables: readonly Drawable[], isShown: (drawable: Drawable) => boolean): Generator<Drawable> {
    let room = drawables.length >= MIN_PARTS_TO_BATCH ? MAX_BATCHED_VERTICES : 0
    const byLook = Map.groupBy(drawables, ({ part, material: look }) => {
      const vertices = part.primitive.positions.length / 3
      const isPlain = part.primitive === part.source && !look.isGlass && look.source.alphaMode !== 'blend'
      return isPlain && vertices <= MAX_PART_VERTICES && (room -= vertices) > 0 ? look : null
    })
    const unused = new Set(this.batches.keys())
    for (const [look, alike] of byLook) {
      if (!look) yield* alike.filter(isShown)
      for (const run of look ? splitIntoMergeRuns(alike) : []) {
        const members = run.filter(isShown)
        if (members.length < 2) yield* members
        else {
          unused.delete(members[0].index)
          yield this.getBatch(members)
        }
      }
    }
    for (const index of unused) {
      this.batches.get(index)?.geometry.dispose()
      this.batches.delete(index)
    }
  }

  dispose(): void {
    this.isDisposed = true
    for (const { geometry } of this.batches.values()) geometry.dispose()
  }

  private getBatch(members: readonly Drawable[]): Drawable {
    const [{ index, material: look }] = members
    const known = this.batches.get(index)
    if (
      known?.members?.length === members.length &&
      known.members.every((member, i) => isSameMember(member, members[i]))
    ) {
      return known
    }
    known?.geometry.dispose()
    const batch = {
      ...createDrawable(index, mergeParts(members.map(({ part }) => part)), look, new GeometryStore(this.gl)),
      members,
    }
    if (this.isDisposed) batch.geometry.dispose()
    this.batches.set(index, batch)
    return batch
  }
}
