// Boils the many small pieces shared by two parts down to a few layers, and tells a shell from a crossing.
import type { GapLayer } from './overlap'

const BINS_PER_OCTAVE = 4
/** A leaning overlap counts where it is this many times wider than its gap. Flat faces crossing at 3° just fail. */
const MIN_WIDTH = 20
/** The share of the leaning area that must be that close before it counts. */
const MIN_SHARE = 0.1
/** Among leaning pieces with a like gap, parallel ones below this share are chance. */
const CHANCE_SHARE = 0.25

const binOf = (gap: number): number => Math.floor(Math.log2(gap) * BINS_PER_OCTAVE)
const floorOf = (bin: number): number => Math.exp((bin * Math.LN2) / BINS_PER_OCTAVE)
const areaOf = (layers: readonly GapLayer[]): number => layers.reduce((sum, { area }) => sum + area, 0)
const byGap = (a: GapLayer, b: GapLayer): number => a.gap - b.gap

interface LeaningBin extends GapLayer {
  /** The length of the line along which the gap has this value: the rim of what is closer. */
  rim: number
}

/** Area by gap. */
export class GapHistogram {
  private readonly parallel = new Map<number, GapLayer>()
  private readonly leaning = new Map<number, LeaningBin>()
  least = Infinity

  addParallel(gap: number, area: number): void {
    const bin = this.parallel.get(binOf(gap)) ?? { gap, area: 0 }
    this.parallel.set(binOf(gap), { gap: Math.min(bin.gap, gap), area: bin.area + area })
    this.least = Math.min(this.least, gap)
  }

  /** The area is spread evenly over its gaps. */
  addLeaning(from: number, to: number, area: number, slope: number): void {
    const low = Math.min(Math.max(from, to / 64), to * 0.999)
    for (let index = binOf(low), last = binOf(to); index <= last; index++) {
      const floor = floorOf(index)
      const ceiling = floorOf(index + 1)
      const start = Math.max(low, floor)
      const end = Math.min(to, ceiling)
      if (end <= start) continue
      const share = (area * (end - start)) / (to - low)
      const bin = this.leaning.get(index) ?? { gap: 0, area: 0, rim: 0 }
      bin.area += share
      bin.gap += (((start + end) / 2 - bin.gap) * share) / bin.area
      bin.rim += (share * slope) / (ceiling - floor)
      this.leaning.set(index, bin)
    }
    this.least = Math.min(this.least, low)
  }

  /** The layers with gaps up to `reach`, closest first, and the gap from which the leaning pieces count, if they do. */
  layers(reach: number): { layers: GapLayer[]; leaningGap: number | null } {
    const leaning = [...this.leaning.values()].filter(({ gap }) => gap <= reach).sort(byGap)
    const leaningGap = this.shellGap(leaning, reach)
    const parallel = [...this.parallel.values()].filter(({ gap }) => gap <= reach)
    const isChance = ({ gap, area }: GapLayer): boolean =>
      area < CHANCE_SHARE * areaOf(leaning.filter((bin) => bin.gap > gap / 1.5 && bin.gap < gap * 1.5))
    const shell =
      leaningGap === null
        ? []
        : [...leaning, ...parallel.filter(isChance)].map(({ gap, area }) => ({ gap: Math.max(gap, leaningGap), area }))
    return { layers: [...parallel.filter((layer) => !isChance(layer)), ...shell].sort(byGap), leaningGap }
  }

  /**
   * Where surfaces cross, what is closer than some gap is a narrow band along the crossing: little area for its rim.
   * Cloth over a body is broad. Returns the median gap of the closest broad region, or null if there is none.
   */
  private shellGap(bins: readonly LeaningBin[], reach: number): number | null {
    if (bins.length === 0) return null
    const total = areaOf(bins)
    let closer = 0
    for (let index = binOf(bins[0].gap); floorOf(index + 1) <= reach; index++) {
      const bin = this.leaning.get(index)
      closer += bin?.area ?? 0
      const width = Math.min(Math.sqrt(closer), closer / (bin?.rim ?? 0))
      if (closer < MIN_SHARE * total || width < MIN_WIDTH * floorOf(index + 1)) continue
      let rest = closer / 2
      return bins.find(({ area }) => (rest -= area) <= 0)?.gap ?? null
    }
    return null
  }
}
