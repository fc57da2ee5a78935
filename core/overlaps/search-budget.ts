// Keeps the overlap search within limits of work and of overlaps found. Near a limit, the search narrows: it goes on,
// but for closer gaps only, since those flicker first. Past the last limit it is truncated. Work is counted in box and
// triangle tests, not in time, so that the result is the same on every machine.
import type { OverlapCollector } from './collector'

/** One allowance of work is the base, plus so much for each triangle, of which instances add only so much. */
const BASE_WORK = 50e6
const WORK_PER_TRIANGLE = 200
const MAX_WORK_FOR_INSTANCES = 30e6
/** The search narrows each time that it has used up an allowance, and stops when it has used this many. */
const ALLOWANCE_COUNT = 4
/** Each narrowing divides the widest gap by this. */
const NARROWING_FACTOR = 8
/** Narrowing ends at gaps of this share of the model's size. */
const NARROWEST_GAP_SHARE = 1e-5
/** A rough search also narrows each time that its collector has done this much work, and stops after so many times. */
const ROUGH_COLLECTOR_WORK = 2e6
const MAX_ROUGH_NARROWINGS = 12
const MAX_OVERLAPS = 10_000

export interface ModelMeasures {
  /** The diagonal of the model's bounds. */
  size: number
  /** The triangles of each primitive, counted once. */
  storedTriangles: number
  /** The triangles of each primitive, counted for every instance. */
  drawnTriangles: number
}

export class SearchBudget {
  /** Whether the search must stop. */
  isTruncated = false
  private readonly allowance: number
  private readonly narrowestGap: number
  private allowancesUsed = 0
  private roughNarrowings = 0

  constructor(
    /** The widest gap that is still to be searched. */
    public maxGap: number,
    { size, storedTriangles, drawnTriangles }: ModelMeasures,
    private readonly collector: OverlapCollector,
    private readonly isRough: boolean,
  ) {
    const forInstances = Math.min(WORK_PER_TRIANGLE * (drawnTriangles - storedTriangles), MAX_WORK_FOR_INSTANCES)
    this.allowance = BASE_WORK + WORK_PER_TRIANGLE * storedTriangles + forInstances
    this.narrowestGap = size * NARROWEST_GAP_SHARE
  }

  /** The work of all the allowances together. */
  get maxWork(): number {
    return ALLOWANCE_COUNT * this.allowance
  }

  /** Narrows or truncates the search if it is over a limit. `work` is all that it has done so far. */
  enforce(work: number): void {
    if (work > (this.allowancesUsed + 1) * this.allowance) {
      this.allowancesUsed++
      this.isTruncated = this.allowancesUsed === ALLOWANCE_COUNT
      if (!this.isTruncated) this.narrow()
    }
    if (this.isRough && this.collector.work > (this.roughNarrowings + 1) * ROUGH_COLLECTOR_WORK) {
      this.roughNarrowings++
      this.isTruncated ||= this.roughNarrowings === MAX_ROUGH_NARROWINGS
      this.narrow()
    }
    if (this.collector.accumulators.size > MAX_OVERLAPS) this.reduceOverlaps()
  }

  /** Drops the overlaps whose gaps are beyond the search. If too many remain, it narrows, unless that cannot help. */
  private reduceOverlaps(): void {
    const { accumulators } = this.collector
    for (const [key, { minGap }] of accumulators) {
      if (minGap > this.maxGap) accumulators.delete(key)
    }
    if (accumulators.size < 0.8 * MAX_OVERLAPS) return
    const tooCloseToDrop = [...accumulators.values()].filter(({ minGap }) => minGap <= this.narrowestGap)
    if (tooCloseToDrop.length > MAX_OVERLAPS / 2) this.isTruncated = true
    else this.narrow()
  }

  private narrow(): void {
    this.maxGap = Math.max(this.maxGap / NARROWING_FACTOR, Math.min(this.maxGap, this.narrowestGap))
  }
}
