// Counts the pixels that go visibly wrong in a player's frame. Rays are dense at the middle of the screen, and thin out
// in square rings towards its edge.
import { basisOf, type CameraBasis } from '../camera/basis'
import { stepAt } from '../depth/steps'
import { corners, distanceToBox, type Box } from '../math/box'
import { createRandom } from '../math/random'
import { addScaled, dot, length, scale, subtract, type Vec3 } from '../math/vec3'
import type { RayHit } from '../spatial/ray-tracer'
import { NOTICEABLE_DELTA_E } from './color-sampler'
import { DepthTest } from './depth-test'
import { LINE_WEIGHT } from './pixel-estimate'
import { partsKey, type Spot } from './spots'
import { FOCAL_PIXELS, SCREEN, snapErrorAt, type Viewing } from './viewing'
import type { Viewpoint } from './viewpoint-search'
import type { Visibility } from './visibility'

export interface WrongPixelCount {
  /** In the whole frame, and near enough to its middle to be seen there. */
  pixels: number
  central: number
  /** The share of a pixel that each counts for: less where they make thin lines. */
  boldness: number
  contrast: number
  /** The pixels at which both surfaces are within reach and differ, whether or not the wrong one ever wins. */
  contested: number
}

/** Each ring is three times as wide as the last, and has this many cells a side. The first has one for each pixel. */
const CELLS = 12
const CENTRAL_RINGS = 4
/** A ring with fewer finds than this is counted again more finely, since each stands for many pixels. */
const MIN_FINDS = 8
const MAX_EDGE_TESTS = 12

class Frame {
  readonly basis: CameraBasis
  private readonly random = createRandom(2)
  private readonly test: DepthTest
  private readonly boxes = new Map<number, Box[]>()
  private readonly isCoplanar: boolean
  private readonly reach: (depth: number) => number

  constructor(
    private readonly sight: Visibility,
    private readonly viewing: Viewing,
    private readonly lookout: Viewpoint,
    spots: readonly Spot[],
  ) {
    this.basis = basisOf({ eye: lookout.eye, target: lookout.point, up: viewing.up })
    this.test = new DepthTest(viewing.mapping, this.random)
    this.isCoplanar = lookout.spot.kind === 'coplanar'
    // A GPU's own arithmetic is out by a step or so at 24 bits.
    const steps = viewing.mapping.format === 'd16' ? 1.1 : 2
    this.reach = (depth) => steps * stepAt(viewing.mapping, depth) + 3 * snapErrorAt(depth)
    for (const { front, back, box } of spots) {
      const key = partsKey(front, back)
      if (!this.boxes.get(key)?.push(box)) this.boxes.set(key, [box])
    }
  }

  /** The greatest distance from the middle of the screen, in pixels along x or y, at which a spot may lie. */
  extent(): number {
    const { right, up, forward } = this.basis
    let extent = 0
    for (const corner of [...this.boxes.values()].flat().flatMap(corners)) {
      const offset = subtract(corner, this.lookout.eye)
      const aside = Math.max(Math.abs(dot(offset, right)), Math.abs(dot(offset, up)))
      extent = Math.max(extent, (FOCAL_PIXELS * aside) / Math.max(dot(offset, forward), 0))
    }
    return extent
  }

  /** Adds up a ring, whose middle third is left to the rings within. */
  ring(
    side: number,
    cells: number,
    wrongAt: [number, number][],
  ): Omit<WrongPixelCount, 'central' | 'boldness'> & { finds: number } {
    const sum = { pixels: 0, contrast: 0, contested: 0, finds: 0 }
    const size = side / cells
    const isWithin = (cell: number): boolean => side > CELLS && cell >= cells / 3 && cell < (2 * cells) / 3
    for (let cell = 0; cell < cells * cells; cell++) {
      const column = cell % cells
      const row = Math.floor(cell / cells)
      const x = (column + this.random()) * size - side / 2
      const y = (row + this.random()) * size - side / 2
      if ((isWithin(column) && isWithin(row)) || Math.abs(x) > SCREEN.width / 2 || Math.abs(y) > SCREEN.height / 2)
        continue
      const fight = this.fightAt(x, y)
      if (!fight) continue
      sum.contested += size * size
      sum.pixels += fight.wrong * size * size
      sum.contrast += fight.wrong * size * size * fight.contrast
      sum.finds += +(fight.wrong > 0)
      if (fight.wrong > 0) wrongAt.push([x, y])
    }
    return sum
  }

  /** Whether two surfaces are within a step of each other all round a pixel. */
  isInPatch([x, y]: readonly [number, number]): boolean {
    const within = (depth: number): number => stepAt(this.viewing.mapping, depth) + snapErrorAt(depth)
    return [-1, 1].every((dx) => [-1, 1].every((dy) => this.layersAt(this.rayAt(x + dx, y + dy), within)?.[1].length))
  }

  private rayAt(x: number, y: number): Vec3 {
    const { right, up, forward } = this.basis
    return addScaled(addScaled(forward, right, x / FOCAL_PIXELS), up, y / FOCAL_PIXELS)
  }

  private layersAt(ray: Vec3, reach: (depth: number) => number): [RayHit, RayHit[]] | null {
    return this.sight.layers(this.lookout.eye, ray, this.viewing.mapping.near, this.viewing.farthest, reach)
  }

  private fightAt(x: number, y: number): { wrong: number; contrast: number } | null {
    const ray = this.rayAt(x, y)
    const [shown, rivals = []] = this.layersAt(ray, this.reach) ?? []
    let worst: { wrong: number; contrast: number } | null = null
    for (const rival of shown ? rivals : []) {
      const boxes = shown && this.boxes.get(partsKey(shown.surface, rival.surface))
      if (!boxes) continue
      const depth = shown.distance
      const point = addScaled(this.lookout.eye, ray, depth)
      if (!boxes.some((box) => distanceToBox(box, point) <= (4 * depth) / FOCAL_PIXELS)) continue
      const contrast = this.sight.palette.contrast(shown, rival, scale(ray, -1 / length(ray)))
      if (contrast < NOTICEABLE_DELTA_E) continue
      const inView: Vec3 = [(x * depth) / FOCAL_PIXELS, (y * depth) / FOCAL_PIXELS, depth]
      const share = this.test.rivalShare(shown, rival, this.basis, point, inView) ?? 0
      const behind = rival.distance - depth
      // In one plane neither is right, and what flickers is the one that wins less often.
      const isLevel = Math.abs(behind) <= this.sight.touching
      if (this.isCoplanar && Math.abs(behind) > snapErrorAt(depth) + 100 * this.sight.touching) continue
      const wrong = this.isCoplanar || isLevel ? Math.min(share, 1 - share) : behind > 0 ? share : 1 - share
      if (!worst || wrong > worst.wrong) worst = { wrong, contrast }
    }
    return worst
  }
}

/** Of `spots`, from a lookout on one of them. */
export function countWrongPixels(
  sight: Visibility,
  viewing: Viewing,
  lookout: Viewpoint,
  spots: readonly Spot[],
): WrongPixelCount {
  const frame = new Frame(sight, viewing, lookout, spots)
  const reach = Math.min(frame.extent(), SCREEN.width / 2)
  const count = { pixels: 0, central: 0, boldness: 0, contrast: 0, contested: 0 }
  for (let ring = 0, side = CELLS; ring === 0 || side / 6 < reach; ring++, side *= 3) {
    let wrongAt: [number, number][] = []
    let sum = frame.ring(side, CELLS, wrongAt)
    if (ring > 0 && sum.finds < MIN_FINDS && (sum.finds > 0 || (ring < 3 && count.pixels > 0)))
      sum = frame.ring(side, 2 * CELLS, (wrongAt = []))
    const tested = wrongAt.filter((_, i) => i % Math.ceil(wrongAt.length / MAX_EDGE_TESTS) === 0)
    const inPatches = tested.filter((pixel) => frame.isInPatch(pixel)).length / (tested.length || 1)
    count.pixels += sum.pixels
    count.central += ring < CENTRAL_RINGS && (ring < 2 || sum.finds > 2) ? sum.pixels : 0
    count.boldness += sum.pixels * (LINE_WEIGHT + (1 - LINE_WEIGHT) * inPatches)
    count.contrast += sum.contrast
    count.contested += sum.contested
    // Nothing is to be seen at the middle, so this is no witness.
    if (ring === 2 && count.pixels === 0) break
  }
  return { ...count, boldness: count.boldness / (count.pixels || 1), contrast: count.contrast / (count.pixels || 1) }
}
