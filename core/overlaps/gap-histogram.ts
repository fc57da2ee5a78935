// A histogram of an overlap's area by gap, in logarithmic bins, which reduces its many triangles to a few layers.
//
// It also tells a shell, such as cloth over a body, from two surfaces that only cross. Both are made of triangles that
// lean against each other. At a crossing, the area that is closer than some gap is a narrow band along the line of
// intersection, so it is small for the length of its rim. In a shell, that area is broad.
import { sumOf } from '../basics/collections'
import type { GapLayer } from './overlap'

const BINS_PER_OCTAVE = 4
/** Leaning area is a shell where it is this many times wider than its gap. Flat faces that cross at 3° just fail. */
const MIN_SHELL_WIDTH_IN_GAPS = 20
/** A shell must also hold this share of all the leaning area. */
const MIN_SHELL_SHARE = 0.1
/** Parallel area is incidental to a curved surface if it is below this share of the leaning area with a like gap. */
const INCIDENTAL_SHARE = 0.25
/** Gaps within this factor of each other are alike. */
const LIKE_GAP_FACTOR = 1.5

const binOf = (gap: number): number => Math.floor(Math.log2(gap) * BINS_PER_OCTAVE)
const binStart = (bin: number): number => Math.exp((bin * Math.LN2) / BINS_PER_OCTAVE)
const totalArea = (layers: readonly GapLayer[]): number => sumOf(layers, ({ area }) => area)
const byGap = (a: GapLayer, b: GapLayer): number => a.gap - b.gap

/** A bin of leaning area. Its `gap` is the mean by area. */
interface LeaningBin extends GapLayer {
  /** The length of the contour along which the gap has this value, which is the rim of the area that is closer. */
  rimLength: number
}

/** The gap of the layer at which the areas, summed from the first layer on, reach `area`. Null if they never do. */
function gapAtArea(layers: readonly GapLayer[], area: number): number | null {
  let remaining = area
  for (const layer of layers) {
    remaining -= layer.area
    if (remaining <= 0) return layer.gap
  }
  return null
}

export class GapHistogram {
  /** The smallest gap that has been added. */
  minGap = Infinity
  /** Each of these bins has the smallest gap that was added to it. */
  private readonly parallelBins = new Map<number, GapLayer>()
  private readonly leaningBins = new Map<number, LeaningBin>()

  /** Adds area that has one gap throughout. */
  addParallel(gap: number, area: number): void {
    const index = binOf(gap)
    const bin = this.parallelBins.get(index) ?? { gap, area: 0 }
    this.parallelBins.set(index, { gap: Math.min(bin.gap, gap), area: bin.area + area })
    this.minGap = Math.min(this.minGap, gap)
  }

  /** Adds area whose gap varies, and spreads it evenly over the gaps from `fromGap` to `toGap`. */
  addLeaning(fromGap: number, toGap: number, area: number, slope: number): void {
    // The range must not be empty, and must not start at zero, which has no logarithmic bin.
    const lowGap = Math.min(Math.max(fromGap, toGap / 64), toGap * 0.999)
    const lastIndex = binOf(toGap)
    for (let index = binOf(lowGap); index <= lastIndex; index++) {
      const floor = binStart(index)
      const ceiling = binStart(index + 1)
      const start = Math.max(lowGap, floor)
      const end = Math.min(toGap, ceiling)
      if (end <= start) continue
      const areaInBin = (area * (end - start)) / (toGap - lowGap)
      const bin = this.leaningBins.get(index) ?? { gap: 0, area: 0, rimLength: 0 }
      bin.area += areaInBin
      bin.gap += (((start + end) / 2 - bin.gap) * areaInBin) / bin.area
      // The bin's gaps lie in a strip that is (ceiling − floor) / slope wide, and its length is its area over that.
      bin.rimLength += (areaInBin * slope) / (ceiling - floor)
      this.leaningBins.set(index, bin)
    }
    this.minGap = Math.min(this.minGap, lowGap)
  }

  /**
   * Returns the layers with gaps of up to `maxGap`, closest first. If the leaning area is a shell, it is among them,
   * with no gap below `shellGap`. Otherwise it is left out, and `shellGap` is null.
   */
  toLayers(maxGap: number): { layers: GapLayer[]; shellGap: number | null } {
    const leaning = [...this.leaningBins.values()].filter(({ gap }) => gap <= maxGap).sort(byGap)
    const parallel = [...this.parallelBins.values()].filter(({ gap }) => gap <= maxGap)
    const isIncidental = ({ gap, area }: GapLayer): boolean => {
      const alike = leaning.filter((bin) => bin.gap > gap / LIKE_GAP_FACTOR && bin.gap < gap * LIKE_GAP_FACTOR)
      return area < INCIDENTAL_SHARE * totalArea(alike)
    }
    const layers = parallel.filter((layer) => !isIncidental(layer))
    const shellGap = this.findShellGap(leaning, maxGap)
    if (shellGap !== null) {
      const shell = [...leaning, ...parallel.filter(isIncidental)]
      for (const { gap, area } of shell) layers.push({ gap: Math.max(gap, shellGap), area })
    }
    return { layers: layers.sort(byGap), shellGap }
  }

  /** Returns the median gap of the closest leaning area that is broad enough to be a shell, or else null. */
  private findShellGap(sortedBins: readonly LeaningBin[], maxGap: number): number | null {
    if (sortedBins.length === 0) return null
    const minArea = MIN_SHELL_SHARE * totalArea(sortedBins)
    let closerArea = 0
    for (let index = binOf(sortedBins[0].gap); binStart(index + 1) <= maxGap; index++) {
      const bin = this.leaningBins.get(index)
      closerArea += bin?.area ?? 0
      const width = Math.min(Math.sqrt(closerArea), closerArea / (bin?.rimLength ?? 0))
      if (closerArea < minArea || width < MIN_SHELL_WIDTH_IN_GAPS * binStart(index + 1)) continue
      return gapAtArea(sortedBins, closerArea / 2)
    }
    return null
  }
}
