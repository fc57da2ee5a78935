// Counts the pixels that go visibly wrong in a player's frame, for the pixel test.
//
// The screen is sampled in nested squares round its middle, which are called rings, since each leaves out the one
// within it. Each ring is a grid with one jittered ray to a cell, and is three times as wide as the last. So rays are
// dense at the point that is looked at, and sparse towards the edge. Where a ray meets two surfaces that are close and
// differ in colour, depth-test.ts tells how often the wrong one wins.
import { basisOf, type CameraBasis } from '../camera/basis'
import { stepAt } from '../depth/steps'
import { corners, distanceToBox, type Box } from '../math/box'
import { createRandom } from '../math/random'
import { addScaled, dot, length, scale, subtract, type Vec3 } from '../math/vec3'
import { NOTICEABLE_DELTA_E } from './color-sampler'
import { DepthTest } from './depth-test'
import { THIN_LINE_WEIGHT } from './pixel-estimate'
import { partsKey, type Spot } from './spots'
import { FOCAL_PIXELS, SCREEN, snapErrorAt, type Viewing } from './viewing'
import type { Viewpoint } from './viewpoint-search'
import type { PixelLayers, Visibility } from './visibility'

export interface WrongPixelCount {
  /** The wrong pixels to expect in one frame. */
  pixels: number
  /** Those of them that are near the middle of the screen. */
  centralPixels: number
  /** The share of a pixel that each counts for, on average. It is below 1 where they make thin lines. */
  meanWeight: number
  /** Their mean colour difference, as CIE76 ΔE. */
  contrast: number
  /** The pixels where two surfaces are close and differ in colour, whether or not the wrong one ever wins. */
  contestedPixels: number
}

/** The cells along each side of a ring. The first ring is as many pixels wide, so it has a ray for each pixel. */
const CELLS_PER_SIDE = 12
/** So many rings make up the middle of the screen. */
const CENTRAL_RINGS = 4
/** A ring with fewer wrong samples than this is counted again more finely, since each stands for many pixels. */
const MIN_WRONG_SAMPLES = 8
/** So many of a ring's wrong samples are tested for whether they lie in a thin line. */
const MAX_THIN_LINE_TESTS = 12
/** A point belongs to a spot if it is within this many pixels of the spot's box. */
const SPOT_MARGIN_PIXELS = 4
const RANDOM_SEED = 2

/** A position on the screen, in pixels to the right of its middle and above it. */
type ScreenPoint = readonly [x: number, y: number]

interface RingCount {
  pixels: number
  contestedPixels: number
  /** The sum of the wrong pixels' colour differences. */
  contrastSum: number
  /** The samples at which the wrong surface wins in some frames. */
  wrongSamples: ScreenPoint[]
}

/** Two surfaces competing for a pixel. */
interface Fight {
  /** The share of frames in which the wrong surface wins. */
  wrongShare: number
  contrast: number
}

/** Casts rays through the screen of one viewpoint, and looks for the fights of some spots. */
class ScreenSampler {
  private readonly basis: CameraBasis
  private readonly random = createRandom(RANDOM_SEED)
  private readonly depthTest: DepthTest
  /** The spots' boxes, by the `partsKey` of their surfaces. */
  private readonly boxesByParts = new Map<number, Box[]>()
  /** How far behind or before a surface at some depth another can be, and still win over it. */
  private readonly maxFightingGapAt: (depth: number) => number

  constructor(
    private readonly visibility: Visibility,
    private readonly viewing: Viewing,
    private readonly viewpoint: Viewpoint,
    spots: readonly Spot[],
  ) {
    this.basis = basisOf({ eye: viewpoint.eye, target: viewpoint.point, up: viewing.up })
    this.depthTest = new DepthTest(viewing.mapping, this.random)
    // A GPU's own arithmetic is out by a step or so at 24 bits.
    const steps = viewing.mapping.format === 'd16' ? 1.1 : 2
    this.maxFightingGapAt = (depth) => steps * stepAt(viewing.mapping, depth) + 3 * snapErrorAt(depth)
    for (const { front, back, box } of spots) {
      const key = partsKey(front, back)
      const boxes = this.boxesByParts.get(key) ?? []
      boxes.push(box)
      this.boxesByParts.set(key, boxes)
    }
  }

  /** The greatest distance from the middle of the screen, in pixels along x or y, at which a spot may lie. */
  spotExtentPixels(): number {
    const { right, up, forward } = this.basis
    let extent = 0
    for (const corner of [...this.boxesByParts.values()].flat().flatMap(corners)) {
      const offset = subtract(corner, this.viewpoint.eye)
      const sideways = Math.max(Math.abs(dot(offset, right)), Math.abs(dot(offset, up)))
      extent = Math.max(extent, (FOCAL_PIXELS * sideways) / Math.max(dot(offset, forward), 0))
    }
    return extent
  }

  /** Samples a square that is `widthPixels` wide. Each ring but the first leaves out its middle third. */
  countRing(widthPixels: number, cellsPerSide: number): RingCount {
    const count: RingCount = { pixels: 0, contestedPixels: 0, contrastSum: 0, wrongSamples: [] }
    const cellWidth = widthPixels / cellsPerSide
    const hasHole = widthPixels > CELLS_PER_SIDE
    const isMiddleThird = (cell: number): boolean => cell >= cellsPerSide / 3 && cell < (2 * cellsPerSide) / 3
    for (let row = 0; row < cellsPerSide; row++) {
      for (let column = 0; column < cellsPerSide; column++) {
        const x = (column + this.random()) * cellWidth - widthPixels / 2
        const y = (row + this.random()) * cellWidth - widthPixels / 2
        if (hasHole && isMiddleThird(column) && isMiddleThird(row)) continue
        if (Math.abs(x) > SCREEN.width / 2 || Math.abs(y) > SCREEN.height / 2) continue
        const fight = this.findWorstFight(x, y)
        if (!fight) continue
        const wrongPixels = fight.wrongShare * cellWidth * cellWidth
        count.pixels += wrongPixels
        count.contestedPixels += cellWidth * cellWidth
        count.contrastSum += wrongPixels * fight.contrast
        if (fight.wrongShare > 0) count.wrongSamples.push([x, y])
      }
    }
    return count
  }

  /** The share of a pixel that some wrong samples count for on average, which is less for those in a thin line. */
  meanWeightOf(samples: readonly ScreenPoint[]): number {
    const stride = Math.ceil(samples.length / MAX_THIN_LINE_TESTS)
    const tested = samples.filter((_, i) => i % stride === 0)
    const broadShare = tested.filter((sample) => this.isInBroadArea(sample)).length / (tested.length || 1)
    return THIN_LINE_WEIGHT + (1 - THIN_LINE_WEIGHT) * broadShare
  }

  /** Whether two surfaces are within a depth step of each other at all four of a pixel's diagonal neighbours. */
  private isInBroadArea([x, y]: ScreenPoint): boolean {
    const oneStepAt = (depth: number): number => stepAt(this.viewing.mapping, depth) + snapErrorAt(depth)
    const hasRival = (dx: number, dy: number): boolean =>
      Boolean(this.findLayers(this.rayThrough(x + dx, y + dy), oneStepAt)?.rivals.length)
    return hasRival(-1, -1) && hasRival(-1, 1) && hasRival(1, -1) && hasRival(1, 1)
  }

  /** The direction through a point of the screen. It is scaled so that distances along it are depths. */
  private rayThrough(x: number, y: number): Vec3 {
    const { right, up, forward } = this.basis
    return addScaled(addScaled(forward, right, x / FOCAL_PIXELS), up, y / FOCAL_PIXELS)
  }

  private findLayers(ray: Vec3, maxGapAt: (depth: number) => number): PixelLayers | null {
    const { mapping, farthest } = this.viewing
    return this.visibility.findLayers(this.viewpoint.eye, ray, mapping.near, farthest, maxGapAt)
  }

  /** Returns the fight that goes wrong most often at a point of the screen, or null if no spot shows one there. */
  private findWorstFight(x: number, y: number): Fight | null {
    const { colors, epsilon } = this.visibility
    const ray = this.rayThrough(x, y)
    const layers = this.findLayers(ray, this.maxFightingGapAt)
    if (!layers) return null
    const { shown, rivals } = layers
    const depth = shown.distance
    const isSpotCoplanar = this.viewpoint.spot.kind === 'coplanar'
    let worst: Fight | null = null
    for (const rival of rivals) {
      const boxes = this.boxesByParts.get(partsKey(shown.surface, rival.surface))
      if (!boxes) continue
      const point = addScaled(this.viewpoint.eye, ray, depth)
      if (!boxes.some((box) => distanceToBox(box, point) <= (SPOT_MARGIN_PIXELS * depth) / FOCAL_PIXELS)) continue
      const contrast = colors.contrast(shown, rival, scale(ray, -1 / length(ray)))
      if (contrast < NOTICEABLE_DELTA_E) continue

      const pointInView: Vec3 = [(x * depth) / FOCAL_PIXELS, (y * depth) / FOCAL_PIXELS, depth]
      const rivalShare = this.depthTest.rivalWinShare(shown, rival, this.basis, point, pointInView) ?? 0
      const rivalBehindBy = rival.distance - depth
      // A rival with a real gap is no part of a coplanar spot.
      if (isSpotCoplanar && Math.abs(rivalBehindBy) > snapErrorAt(depth) + 100 * epsilon) continue
      let wrongShare = rivalBehindBy > 0 ? rivalShare : 1 - rivalShare
      // In one plane neither surface is the right one, and what flickers is the one that wins less often.
      if (isSpotCoplanar || Math.abs(rivalBehindBy) <= epsilon) wrongShare = Math.min(rivalShare, 1 - rivalShare)
      if (!worst || wrongShare > worst.wrongShare) worst = { wrongShare, contrast }
    }
    return worst
  }
}

/** Counts the wrong pixels of some spots, from a viewpoint of one of them. */
export function countWrongPixels(
  visibility: Visibility,
  viewing: Viewing,
  viewpoint: Viewpoint,
  spots: readonly Spot[],
): WrongPixelCount {
  const screen = new ScreenSampler(visibility, viewing, viewpoint, spots)
  const extentPixels = Math.min(screen.spotExtentPixels(), SCREEN.width / 2)
  let pixels = 0
  let centralPixels = 0
  let contestedPixels = 0
  let weightSum = 0
  let contrastSum = 0
  for (let ring = 0; ; ring++) {
    const width = CELLS_PER_SIDE * 3 ** ring
    // A ring's hole reaches a sixth of its width from the middle. The rings end once that holds all the spots.
    if (ring > 0 && !(width / 6 < extentPixels)) break
    let count = screen.countRing(width, CELLS_PER_SIDE)
    const found = count.wrongSamples.length
    const mayHaveWrongPixels = found > 0 || (ring < 3 && pixels > 0)
    if (ring > 0 && found < MIN_WRONG_SAMPLES && mayHaveWrongPixels) count = screen.countRing(width, 2 * CELLS_PER_SIDE)

    // From the third ring on, a sample stands for so many pixels that one or two are no proof.
    const isReliable = ring < 2 || count.wrongSamples.length > 2
    if (ring < CENTRAL_RINGS && isReliable) centralPixels += count.pixels
    pixels += count.pixels
    contestedPixels += count.contestedPixels
    weightSum += count.pixels * screen.meanWeightOf(count.wrongSamples)
    contrastSum += count.contrastSum
    // With nothing to be seen in the first three rings, this viewpoint is no witness.
    if (ring === 2 && pixels === 0) break
  }
  const divisor = pixels || 1
  return { pixels, centralPixels, contestedPixels, meanWeight: weightSum / divisor, contrast: contrastSum / divisor }
}
