// Turns the piece that two triangles share into shards of an overlap, keeping only what a camera could see.
import { addScaled, lerp, scale, tripleAt, type Vec3 } from '../math/vec3'
import { isSeeThrough } from '../scene/material'
import type { Surface, SurfaceSet, SurfaceTriangle } from '../spatial/surfaces'
import { OverlapAccumulator } from './accumulator'
import { OcclusionTest } from './occlusion'
import { RoundingError } from './rounding-error'
import { PARALLEL_SLOPE, type TriangleClipper } from './triangle-clipper'

/**
 * The first shards of each overlap are examined closely, and split where they are partly sealed. After that, those in
 * one cell of a grid across the smaller part share one answer.
 */
export const QUALITY = {
  exact: { examinedShards: 300, mostSplits: 3, cellsAcross: 96 },
  rough: { examinedShards: 24, mostSplits: 1, cellsAcross: 24 },
}
/** Marks are for the eye, and are the first thing to be left out of a huge overlap. */
const MAX_MARKS = 1_000_000
/** A shard costs about as much as this many box tests. */
const SHARD_WORK = 60
/** And a leaf or a triangle on a ray, with the way down to it, as this many. */
const RAY_WORK = 2

type Corners = [Vec3, Vec3, Vec3]

/** The sides, as signs of the footprint's z, from which a face is drawn. `way` is the side its corners turn left on. */
const drawnFrom = ({ material, winding }: Surface, way: number): number[] =>
  material.sides === 'double' || (material.sides === 'unspecified' && isSeeThrough(material))
    ? [way * winding, -way * winding]
    : [way * winding]

const isPlain = ({ material, part }: Surface): boolean =>
  !part.primitive.colors && !Object.values(material.textures).some(Boolean)

const blend = ([a, b, c]: Corners, u: number, v: number): Vec3 => addScaled(addScaled(scale(a, 1 - u - v), b, u), c, v)

export class OverlapCollector {
  readonly tallies = new Map<number, OverlapAccumulator>()
  private readonly rounding: RoundingError
  private readonly sight: OcclusionTest
  private shardCount = 0
  private markCount = 0

  constructor(
    set: SurfaceSet,
    private readonly footprint: TriangleClipper,
    private readonly care: typeof QUALITY.exact,
  ) {
    this.rounding = new RoundingError(set)
    this.sight = new OcclusionTest(set)
  }

  get work(): number {
    return RAY_WORK * this.sight.tracer.work + SHARD_WORK * this.shardCount
  }

  /** Takes the footprint's present piece, where `other` lies over `own`. False if they cannot fight there. */
  add(own: SurfaceTriangle, other: SurfaceTriangle): boolean {
    const { footprint, rounding } = this
    const otherSides = drawnFrom(other.surface, footprint.hasSameWinding ? 1 : -1)
    const sides = drawnFrom(own.surface, 1).filter((side) => otherSides.includes(side))
    // Where a format has no sidedness, backs are drawn too. They give way to fronts, but not to each other.
    if (sides.length === 1 && [own, other].every(({ surface }) => surface.material.sides === 'unspecified'))
      sides.push(-sides[0])
    if (sides.length === 0) return false

    const error = (axis: number): number => rounding.between(own, other, footprint.query.axes, axis * 3)
    const corners: Vec3[] = []
    let low = Infinity
    let high = -Infinity
    for (let i = 0; i < footprint.cornerCount; i++) {
      corners.push(tripleAt(footprint.polygon, i))
      low = Math.min(low, corners[i][2])
      high = Math.max(high, corners[i][2])
    }
    const widest = Math.max(-low, high)
    // Rounding makes slivers along shared edges, and so does looking at leaning faces along the normal of just one.
    if (!(footprint.polygonWidth() > error(0) + error(1) + widest * footprint.slope)) return false

    const tolerance = error(2)
    const isCoplanar = widest <= tolerance
    const isParallel =
      isCoplanar || high - low <= tolerance || (footprint.slope < PARALLEL_SLOPE && high - low < widest / 10)
    const tally = this.tallyOf(own.surface, other.surface, isCoplanar)
    tally.looksAlike &&=
      own.surface.material === other.surface.material && isPlain(own.surface) && isPlain(other.surface)
    const facts = { tally, sides, lift: 2 * tolerance, isCoplanar, slope: isParallel ? null : footprint.slope }
    for (let i = 2; i < corners.length; i++) this.addShard([corners[0], corners[i - 1], corners[i]], facts, 0)
    return true
  }

  private tallyOf(a: Surface, b: Surface, isCoplanar: boolean): OverlapAccumulator {
    const key =
      Math.min(a.part.node, b.part.node) * 2 ** 27 + Math.max(a.part.node, b.part.node) * 2 + Number(isCoplanar)
    let tally = this.tallies.get(key)
    if (!tally) {
      const [smaller, larger] = (a.size - b.size || a.index - b.index) <= 0 ? [a, b] : [b, a]
      this.tallies.set(key, (tally = new OverlapAccumulator(smaller, larger, isCoplanar ? 'coplanar' : 'precision')))
    }
    return tally
  }

  /** A shard that is partly sealed is split in four. */
  private addShard(corners: Corners, facts: PieceFacts, splits: number): void {
    const { tally } = facts
    this.shardCount++
    const isExamined = tally.shardCount++ < this.care.examinedShards || splits > 0
    const side = this.openSide(blend(corners, 1 / 3, 1 / 3), facts, !isExamined)
    const differs = (u: number, v: number): boolean => !this.openSide(blend(corners, u, v), facts, false) !== !side
    if (isExamined && splits < this.care.mostSplits && (differs(0.1, 0.1) || differs(0.8, 0.1) || differs(0.1, 0.8))) {
      const [a, b, c] = corners
      const ab = lerp(a, b, 0.5)
      const bc = lerp(b, c, 0.5)
      const ca = lerp(c, a, 0.5)
      const quarters: Corners[] = [
        [a, ab, ca],
        [ab, b, bc],
        [ca, bc, c],
        [ab, bc, ca],
      ]
      for (const quarter of quarters) this.addShard(quarter, facts, splits + 1)
    } else if (side) {
      const [a, b, c] = corners
      const gaps: Vec3 = facts.isCoplanar ? [0, 0, 0] : [a[2], b[2], c[2]]
      const shown: Corners = [this.inFront(a, side, 0), this.inFront(b, side, 0), this.inFront(c, side, 0)]
      tally.add({ corners: shown, gaps, normal: this.normal(side), slope: facts.slope }, this.markCount++ < MAX_MARKS)
    }
  }

  /** The first side from which a point of the piece can be seen, or 0. */
  private openSide(point: Vec3, { tally, sides, lift }: PieceFacts, mayShare: boolean): number {
    const isOpen = (side: number): boolean => {
      const start = this.inFront(point, side, lift)
      const normal = this.normal(side)
      if (!mayShare) return !this.sight.isSealed(start, normal)
      const cell = start.reduce((key, value, k) => {
        const place = Math.floor((value / tally.smaller.size) * this.care.cellsAcross)
        return (Math.imul(key, 4099) + place * 3 + Math.round(normal[k])) | 0
      }, 0)
      if (!tally.sealedCells.has(cell)) tally.sealedCells.set(cell, this.sight.isSealed(start, normal))
      return !tally.sealedCells.get(cell)
    }
    return sides.find(isOpen) ?? 0
  }

  private normal(side: number): Vec3 {
    return scale(tripleAt(this.footprint.query.axes, 2), side)
  }

  /** In local space, on whichever of the two surfaces is in front from that side, and `lift` further out. */
  private inFront([x, y, height]: Vec3, side: number, lift: number): Vec3 {
    const { axes, origin } = this.footprint.query
    const z = side * (Math.max(0, side * height) + lift)
    const coordinate = (k: number): number => origin[k] + axes[k] * x + axes[k + 3] * y + axes[k + 6] * z
    return [coordinate(0), coordinate(1), coordinate(2)]
  }
}

/** What the shards of one piece have in common. */
interface PieceFacts {
  tally: OverlapAccumulator
  sides: number[]
  /** How far off the surface a line of sight starts. */
  lift: number
  isCoplanar: boolean
  slope: number | null
}
