import { Growable } from '../basics/growable'
import { boxAround, diagonal, EMPTY_BOX, union, type Box } from '../math/box'
import { add, cross, length, lerp, subtract, type Vec3 } from '../math/vec3'
import type { Surface } from '../spatial/surfaces'
import { GapHistogram } from './gap-histogram'
import type { Overlap, OverlapKind } from './overlap'

/** A triangle of an overlap that is open to view, in local space. */
export interface OverlapTriangle {
  corners: [Vec3, Vec3, Vec3]
  /** Signed, at each corner. */
  gaps: Vec3
  /** Towards the side that it is seen from. */
  normal: Vec3
  /** How steeply the two surfaces lean against each other, or null where they are parallel. */
  slope: number | null
}

/** No one would see a speck that is under a few pixels across, or a hairline that is under one wide. */
const SPECK_PIXELS = 5
/** A small part is looked at so closely that it spans this many. */
const PIXELS_ACROSS = 5000

const middleOf = ([a, b, c]: OverlapTriangle['corners']): Vec3 => lerp(lerp(a, b, 0.5), c, 1 / 3)

/** The shards of one class, as far as showing them goes. */
class Patch {
  readonly marks = new Growable(Float32Array)
  bounds: Box = EMPTY_BOX
  spot: Overlap['spot'] | null = null
  spotGap = Infinity
  /** Of its broadest shard. */
  width = 0

  add({ corners, gaps, normal }: OverlapTriangle, area: number, markOrigin: Vec3 | null): void {
    const gap = Math.max(...gaps.map(Math.abs))
    const size = Math.sqrt(area)
    // The closest layer is the one to show, and of like ones the largest.
    if (!this.spot || size * this.spotGap ** 2 > this.spot.size * gap ** 2 || (gap === 0 && size > this.spot.size)) {
      this.spot = { point: middleOf(corners), normal, size }
      this.spotGap = gap
    }
    const box = boxAround(corners)
    this.bounds = union(this.bounds, box)
    this.width = Math.max(this.width, area / diagonal(box))
    if (!markOrigin) return
    corners.forEach((corner, i) => {
      for (let k = 0; k < 3; k++) this.marks.push(corner[k] - markOrigin[k])
      this.marks.push(Math.abs(gaps[i]))
    })
  }
}

/** All that two parts share of one kind. */
export class OverlapAccumulator {
  shardCount = 0
  looksAlike = true
  /** Whether each cell of space is sealed, once there are too many shards to ask for each. */
  readonly sealedCells = new Map<number, boolean>()
  private readonly histogram = new GapHistogram()
  private readonly parallel = new Patch()
  private readonly leaning = new Patch()
  private area = 0
  private markOrigin: Vec3 | null = null

  constructor(
    readonly smaller: Surface,
    private readonly larger: Surface,
    private readonly kind: OverlapKind,
  ) {}

  /** Infinite while nothing is open to view. */
  get leastGap(): number {
    return this.kind === 'coplanar' && this.area > 0 ? 0 : this.histogram.least
  }

  add(shard: OverlapTriangle, isMarked: boolean): void {
    const { corners, gaps, slope } = shard
    const area = length(cross(subtract(corners[1], corners[0]), subtract(corners[2], corners[0]))) / 2
    if (!(area > 0)) return
    const sizes = gaps.map(Math.abs)
    const crosses = Math.min(...gaps) < 0 && Math.max(...gaps) > 0
    this.area += area
    if (slope !== null) this.histogram.addLeaning(crosses ? 0 : Math.min(...sizes), Math.max(...sizes), area, slope)
    else if (this.kind === 'precision') this.histogram.addParallel((sizes[0] + sizes[1] + sizes[2]) / 3, area)
    this.markOrigin ??= corners[0]
    ;(slope === null ? this.parallel : this.leaning).add(shard, area, isMarked ? this.markOrigin : null)
  }

  /**
   * Null if what was gathered is only a crossing or a speck. `origin` is that of local space, and
   * `widestPixel` is what a pixel covers from as near as a player gets.
   */
  finish(origin: Vec3, reach: number, widestPixel: number): Overlap | null {
    const { smaller, larger, kind } = this
    const pixel = Math.min(widestPixel, smaller.size / PIXELS_ACROSS)
    const found =
      kind === 'coplanar' ? { layers: [{ gap: 0, area: this.area }], leaningGap: null } : this.histogram.layers(reach)
    let closer = 0
    const gap = found.layers.find(({ area }) => (closer += area) > (SPECK_PIXELS * pixel) ** 2)?.gap
    if (gap === undefined || !this.markOrigin) return null

    const patches = [this.parallel, ...(found.leaningGap === null ? [] : [this.leaning])]
    const { min, max } = patches.reduce((box, { bounds }) => union(box, bounds), EMPTY_BOX)
    const area = found.layers.reduce((sum, layer) => sum + layer.area, 0)
    if (Math.max(area / diagonal({ min, max }), ...patches.map(({ width }) => width)) < pixel) return null

    const corners = new Float32Array(patches.reduce((sum, { marks }) => sum + marks.length, 0))
    patches.forEach(({ marks }, i) => corners.set(marks.view(), i * this.parallel.marks.length))
    for (let at = 3; at < corners.length; at += 4) {
      corners[at] = Math.max(corners[at], at < this.parallel.marks.length ? gap : (found.leaningGap ?? 0))
    }
    const spot = gap === found.leaningGap ? this.leaning.spot : (this.parallel.spot ?? this.leaning.spot)
    return (
      spot && {
        parts: [smaller.index, larger.index],
        names: [smaller.part.name, larger.part.name],
        kind,
        looksAlike: this.looksAlike && found.leaningGap === null,
        gap,
        layers: found.layers.map((layer) => ({ gap: Math.max(layer.gap, gap), area: layer.area })),
        spot: { ...spot, point: add(spot.point, origin) },
        bounds: { min: add(min, origin), max: add(max, origin) },
        marks: { origin: add(this.markOrigin, origin), corners },
      }
    )
  }
}
