// Finds the places where a player would see z-fighting in one target. docs/depth.md describes the method.
//
// Everything is done with rays, on the CPU. Each stage is dearer than the last, and has fewer things to look at:
//
// 1. Overlaps (../overlaps/search.ts). A rough search finds where surfaces lie close over each other.
// 2. Candidate pairs (candidate-pairs.ts). Short rays through points on the overlaps, and through a survey of points on
//    the whole model (surface-sampler.ts), find pairs of triangles that are close and differ in colour.
// 3. Patches (patches.ts). Each pair is clipped to the polygon that its two triangles share.
// 4. Spots (spots.ts). A formula scores each patch by the pixels that it could get wrong (pixel-estimate.ts). Patches
//    that touch are joined into spots, and spots that repeat are grouped into faults (repeats.ts).
// 5. Viewpoints (viewpoint-search.ts). For each spot, rays find where a player could stand to see it at its worst.
// 6. Pixel test (pixel-test.ts). From the best viewpoints, the wrong pixels are counted (wrong-pixels.ts) by simulating
//    the GPU's depth test (depth-test.ts). A viewpoint with enough of them is a witness.
// 7. Places (build-place.ts). A fault that has a witness becomes a `Place` (place.ts), with the measures that its cures
//    need (cure-limits.ts). An overlap that has none is dismissed, with a reason.
//
// The stages share visibility.ts for their rays, color-sampler.ts for colours, and viewing.ts for the player's screen.
// They work in local space (../spatial/surfaces.ts), and in the model's units. Random numbers are seeded and work is
// counted in ray tests, not in time, so a verdict is the same on every machine.
//
// From the verdicts, summary.ts makes one list, cures.ts suggests cures, and repair.ts carries one out for a preview.
import { groupBy } from '../basics/collections'
import { UP_VECTORS } from '../camera/view'
import { longestStep } from '../depth/steps'
import { DEFAULT_MAX_GAP_SHARE, type Overlap, type OverlapSearchResult } from '../overlaps/overlap'
import { RoundingError } from '../overlaps/rounding-error'
import { searchOverlaps } from '../overlaps/search'
import type { SurfaceSet } from '../spatial/surfaces'
import { findCandidatePairs, type Pause, type Survey } from './candidate-pairs'
import { ColorSampler, type TexelSource } from './color-sampler'
import { PatchClipper, type Patch } from './patches'
import { listDistanceSteps } from './pixel-estimate'
import { MIN_SPOT_SCORE, PixelTest } from './pixel-test'
import { pairKey, type Dismissal, type Place, type Verdict } from './place'
import { groupIntoFaults } from './repeats'
import { groupIntoSpots, partsKey } from './spots'
import { SurfaceSampler } from './surface-sampler'
import type { Circumstances } from './targets'
import { minSafeGap, type Viewing } from './viewing'
import { ViewpointSearch } from './viewpoint-search'
import { Visibility } from './visibility'

/** The ray tracer's work that one target may spend on viewpoints and pixel tests. */
const MAX_PIXEL_TEST_WORK = 90e6
/** Patches are kept up to this many times the smallest gap that is safe in the target. */
const GAP_MARGIN = 1.2
/** The survey looks this many times as far as the gaps that matter, since a crossing is easier met where it opens. */
const SURVEY_GAP_FACTOR = 2
/** A wider gap flickers only from so far off that a patch must be large to show, and the survey finds those. */
const MAX_OVERLAP_GAP_METRES = 0.1
const PAIRS_BETWEEN_PAUSES = 4096
/** The progress, from 0 to 1, at the end of the first two stages. */
const PROGRESS_AFTER = { overlaps: 0.35, survey: 0.65 }

export interface FinderCallbacks {
  pause: Pause
  /** Is called with each place as it is found. */
  onPlace?(place: Place): void
}

/** Makes the `Pause` for one stage, whose progress from 0 to 1 is reported as the range from `start` to `end`. */
function pauseWithin(pause: Pause, start: number, end: number): Pause {
  return (progress) => pause(start + (end - start) * progress)
}

/** Judges one pose of a model, in one target after another. What does not depend on the target is cached. */
export class FlickerFinder {
  private readonly metresPerUnit: number
  private readonly visibility: Visibility
  private readonly surveyByMaxGap = new Map<number, Survey>()
  private overlapResult: OverlapSearchResult | null = null
  private sampler: SurfaceSampler | null = null

  constructor(
    private readonly set: SurfaceSet,
    texelSource: TexelSource,
    { upAxis, metresPerUnit }: Pick<Circumstances, 'upAxis' | 'metresPerUnit'>,
  ) {
    this.metresPerUnit = metresPerUnit
    this.visibility = new Visibility(set, new ColorSampler(texelSource, UP_VECTORS[upAxis]))
  }

  /** Finds the places that flicker in one target. It rejects with whatever `pause` throws. */
  async judge(viewing: Viewing, { pause, onPlace }: FinderCallbacks = { pause() {} }): Promise<Verdict> {
    const { set, visibility } = this
    const distanceSteps = listDistanceSteps(viewing)
    if (distanceSteps.length === 0 || !(set.size > 0)) return { places: [], dismissed: [], complete: true }
    const maxGap = Math.min(GAP_MARGIN * minSafeGap(viewing), set.size)

    // Stages 1 and 2: overlaps and candidate pairs.
    const { overlaps, isTruncated } = await this.findOverlaps(pauseWithin(pause, 0, PROGRESS_AFTER.overlaps))
    this.sampler ??= new SurfaceSampler(set)
    const surveyPause = pauseWithin(pause, PROGRESS_AFTER.overlaps, PROGRESS_AFTER.survey)
    const survey = await this.survey(this.sampler, overlaps, maxGap, surveyPause)

    // Stages 3 and 4: patches, spots and faults.
    const patchClipper = new PatchClipper(new RoundingError(set), this.sampler)
    const patches: Patch[] = []
    for (const [i, pair] of survey.pairs.entries()) {
      const patch = patchClipper.clip(pair, maxGap)
      if (patch) patches.push(patch)
      if (i % PAIRS_BETWEEN_PAUSES === 0) await pause(PROGRESS_AFTER.survey)
    }
    const spots = groupIntoSpots(patches, distanceSteps)
    const faults = groupIntoFaults(spots.filter(({ score }) => score >= MIN_SPOT_SCORE))

    // Stages 5 to 7: viewpoints, pixel tests and places.
    if (spots.length > 0) await this.loadCutOutTextures()
    const viewpointSearch = new ViewpointSearch(visibility, patchClipper, viewing, distanceSteps, this.metresPerUnit)
    const pixelTest = new PixelTest(visibility, viewing, viewpointSearch, patches)
    const faultsByPartPair = groupBy(faults, ([{ front, back }]) => partsKey(front, back))
    const workLimit = visibility.tracer.work + MAX_PIXEL_TEST_WORK
    const places: Place[] = []
    for (const [i, faultsOfPair] of faultsByPartPair.entries()) {
      if (visibility.tracer.work > workLimit) break
      for (const place of pixelTest.findPlaces(faultsOfPair)) {
        places.push(place)
        onPlace?.(place)
      }
      await pause(PROGRESS_AFTER.survey + ((1 - PROGRESS_AFTER.survey) * i) / faultsByPartPair.length)
    }

    const complete = !isTruncated && survey.complete && visibility.tracer.work <= workLimit
    return {
      places: places.sort((a, b) => b.score - a.score),
      dismissed: this.listDismissals(overlaps, pixelTest, viewing, complete),
      complete,
    }
  }

  private async findOverlaps(pause: Pause): Promise<OverlapSearchResult> {
    const maxGap = Math.min(DEFAULT_MAX_GAP_SHARE * this.set.size, MAX_OVERLAP_GAP_METRES / this.metresPerUnit)
    const isRough = true
    const search = searchOverlaps(this.set, maxGap, this.metresPerUnit, isRough)
    while (!this.overlapResult) {
      const step = search.next()
      if (step.done) this.overlapResult = step.value
      else await pause(step.value)
    }
    return this.overlapResult
  }

  private async survey(
    sampler: SurfaceSampler,
    overlaps: readonly Overlap[],
    maxGap: number,
    pause: Pause,
  ): Promise<Survey> {
    // The gap is rounded up to a power of two, so that targets of a like precision share a survey, and yet no verdict
    // depends on which other targets are judged.
    const surveyGap = 2 ** Math.ceil(Math.log2(SURVEY_GAP_FACTOR * maxGap))
    const survey =
      this.surveyByMaxGap.get(surveyGap) ??
      (await findCandidatePairs(this.visibility, sampler, overlaps, surveyGap, pause))
    this.surveyByMaxGap.set(surveyGap, survey)
    return survey
  }

  /** A line of sight may pass through a hole in any cut-out material, so all their textures must be at hand. */
  private loadCutOutTextures(): Promise<void> {
    const materials = this.set.surfaces.map(({ material }) => material)
    return this.visibility.colors.loadTextures(materials.filter(({ alphaMode }) => alphaMode === 'mask'))
  }

  /** Lists the overlaps that are close enough to fight in the target, but that became no place. */
  private listDismissals(
    overlaps: readonly Overlap[],
    { confirmedPairs, rejections }: PixelTest,
    viewing: Viewing,
    complete: boolean,
  ): Dismissal[] {
    const { surfaceByPart } = this.set
    const depthStep = longestStep(viewing.mapping, viewing.farthest)
    const hasCutOuts = (part: number): boolean => surfaceByPart.get(part)?.material.alphaMode === 'mask'
    return overlaps.flatMap(({ parts, names, kind, gap, spot }): Dismissal | [] => {
      const [a, b] = parts.map((part) => surfaceByPart.get(part)?.part.node ?? 0)
      const isCoplanar = kind === 'coplanar'
      const key = pairKey(a, b, isCoplanar)
      if (gap >= depthStep || confirmedPairs.has(key)) return []
      const rejection = rejections.get(key)
      // A search that was cut short cannot say why it did not reach an overlap.
      if (!complete && !rejection?.score) return []
      // An overlap without a rejection gave no patch, because no two of its triangles differ visibly.
      const reason = rejection?.reason ?? (parts.some(hasCutOuts) ? 'clear' : 'alike')
      return { parts, nodes: [a, b], names, isCoplanar, point: spot.point, reason }
    })
  }
}
