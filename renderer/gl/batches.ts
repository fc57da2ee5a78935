import { mergeParts, splitIntoMergeRuns } from '@core/scene/merge'
import { createDrawable, type Drawable } from './drawable'
import { GeometryStore } from './geometry'
import type { GpuMaterial } from './gpu-material'

/** With fewer parts than this, each is drawn with its own matrices, in the file's order. */
export const MIN_PARTS_TO_BATCH = 500
/** A part with more vertices is worth a draw call of its own. */
const MAX_PART_VERTICES = 2000
/** Merging copies every instance, so it stops at this many vertices in all. */
const MAX_BATCHED_VERTICES = 8_000_000

const isSameMember = (a: Drawable, b: Drawable): boolean =>
  a.index === b.index &&
  a.material === b.material &&
  (a.part === b.part || a.part.worldFromPositions.every((value, i) => value === b.part.worldFromPositions[i]))

const hasMembers = (batch: Drawable, members: readonly Drawable[]): boolean =>
  batch.members?.length === members.length && batch.members.every((member, i) => isSameMember(member, members[i]))

/** Groups the parts that may be merged by their material. The other parts are under null. */
function groupByBatchMaterial(drawables: readonly Drawable[]): Map<GpuMaterial | null, Drawable[]> {
  let verticesLeft = drawables.length >= MIN_PARTS_TO_BATCH ? MAX_BATCHED_VERTICES : 0
  return Map.groupBy(drawables, ({ part, material }) => {
    const vertices = part.primitive.positions.length / 3
    const isDeformed = part.primitive !== part.source
    const isTransparent = material.isGlass || material.source.alphaMode === 'blend'
    if (isDeformed || isTransparent || vertices > MAX_PART_VERTICES) return null
    verticesLeft -= vertices
    return verticesLeft > 0 ? material : null
  })
}

/**
 * Merges small, opaque, undeformed parts that share a material into batches, each of which takes one draw call. A batch
 * is cached for as long as its parts stay as they are.
 */
export class BatchCache {
  /** Each batch, by the index of its first part. */
  private readonly batches = new Map<number, Drawable>()
  private isDisposed = false

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /**
   * Yields what to draw for the parts that are shown: batches, and the parts that are in none. They come one at a time,
   * so that the caller may pause. The batches that are left over are disposed of at the end.
   */
  *update(drawables: readonly Drawable[], isShown: (drawable: Drawable) => boolean): Generator<Drawable> {
    const unused = new Set(this.batches.keys())
    for (const [material, group] of groupByBatchMaterial(drawables)) {
      if (!material) {
        yield* group.filter(isShown)
        continue
      }
      // Hidden parts count when the runs are formed, so that hiding one changes only its own batch.
      for (const run of splitIntoMergeRuns(group)) {
        const members = run.filter(isShown)
        if (members.length < 2) {
          yield* members
        } else {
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
    const [{ index, material }] = members
    const cached = this.batches.get(index)
    if (cached && hasMembers(cached, members)) return cached
    cached?.geometry.dispose()

    const geometry = new GeometryStore(this.gl)
    // A scene can still be posed after its disposal, and nothing would dispose of such a batch later.
    if (this.isDisposed) geometry.dispose()
    const merged = mergeParts(members.map(({ part }) => part))
    const batch = { ...createDrawable(index, merged, material, geometry), members }
    this.batches.set(index, batch)
    return batch
  }
}
