// From a model's overlaps and a survey of it, to the places that a player would see in one target.
import { groupBy } from '../basics/collections'
import { UP_VECTORS } from '../camera/view'
import { longestStep } from '../depth/steps'
import { DEFAULT_MAX_GAP_SHARE, type OverlapSearchResult } from '../overlaps/overlap'
import { RoundingError } from '../overlaps/rounding-error'
import { searchOverlaps } from '../overlaps/search'
import type { SurfaceSet } from '../spatial/surfaces'
import { findCandidatePairs, type CandidatePair, type Pause } from './candidate-pairs'
import { ColorSampler, type TexelSource } from './color-sampler'
import { PatchClipper, type Patch } from './patches'
import { listDistanceSteps } from './pixel-estimate'
import { MIN_SPOT_SCORE, PixelTest } from './pixel-test'
import { pairKey, type Dismissal, type Place, type Verdict } from './place'
import { groupIntoFaults, groupIntoSpots, partsKey } from './spots'
import { SurfaceSampler } from './surface-sampler'
import type { Circumstances } from './targets'
import { minSafeGap, type Viewing } from './viewing'
import { ViewpointSearch } from './viewpoint-search'
import { Visibility } from './visibility'

/** In the tracer's measure, for all the witnesses of one target. */
const MAX_WORK = 90e6
/** The survey looks past the gaps that matter, since a crossing is easier to meet where it has opened up. */
const SURVEY_BEYOND = 2
/** A wider gap flickers only from so far off that a patch must be large to show, and the survey finds those. */
const WIDEST_OVERLAP_METRES = 0.1
/** Of the progress bar, where each stage ends. */
const STAGES = { overlaps: 0.35, survey: 0.65 }

export interface FinderCallbacks {
  pause: Pause
  /** Is told of each place as it is found. */
  onPlace?(place: Place): void
}

/** Judges one pose of a model. What does not depend on the target is kept for the next. */
export class FlickerFinder {
  private readonly sight: Visibility
  private readonly surveys = new Map<number, { contacts: CandidatePair[]; complete: boolean }>()
  private search: OverlapSearchResult | null = null
  private samples: SurfaceSampler | null = null
  private readonly metresPerUnit: number

  constructor(
    private readonly set: SurfaceSet,
    texels: TexelSource,
    { upAxis, metresPerUnit }: Pick<Circumstances, 'upAxis' | 'metresPerUnit'>,
  ) {
    this.metresPerUnit = metresPerUnit
    this.sight = new Visibility(set, new ColorSampler(texels, UP_VECTORS[upAxis]))
  }

  async judge(viewing: Viewing, { pause, onPlace: found }: FinderCallbacks = { pause() {} }): Promise<Verdict> {
    const { set, sight } = this
    const ladder = listDistanceSteps(viewing)
    if (ladder.length === 0 || !(set.size > 0)) return { places: [], dismissed: [], complete: true }
    const stage =
      (from: number, to: number): Pause =>
      (fraction) =>
        pause(from + (to - from) * fraction)
    const { overlaps, isTruncated: isCut } = await this.overlaps(stage(0, STAGES.overlaps))
    const samples = (this.samples ??= new SurfaceSampler(set))
    const reach = Math.min(1.2 * minSafeGap(viewing), set.size)
    // Rounded, so that targets of a like precision share a survey, and none depends on which others are judged.
    const surveyed = 2 ** Math.ceil(Math.log2(SURVEY_BEYOND * reach))
    const survey =
      this.surveys.get(surveyed) ??
      (await findCandidatePairs(sight, samples, overlaps, surveyed, stage(STAGES.overlaps, STAGES.survey)))
    this.surveys.set(surveyed, survey)

    const cutter = new PatchClipper(new RoundingError(set), samples)
    const patches: Patch[] = []
    for (const [i, contact] of survey.contacts.entries()) {
      const patch = cutter.cut(contact, reach)
      if (patch) patches.push(patch)
      if (i % 4096 === 0) await pause(STAGES.survey)
    }
    const spots = groupIntoSpots(patches, ladder)
    if (spots.length > 0)
      await sight.palette.prepare(
        set.surfaces.map(({ material }) => material).filter(({ alphaMode }) => alphaMode === 'mask'),
      )

    const trial = new PixelTest(
      sight,
      viewing,
      new ViewpointSearch(sight, cutter, viewing, ladder, this.metresPerUnit),
      patches,
    )
    const places: Place[] = []
    const faults = groupIntoFaults(spots.filter(({ score: promise }) => promise >= MIN_SPOT_SCORE))
    const pairs = groupBy(faults, ([{ front, back }]) => partsKey(front, back))
    const lastWork = sight.tracer.work + MAX_WORK
    for (const [i, ofPair] of pairs.entries()) {
      if (sight.tracer.work > lastWork) break
      for (const place of trial.placesAmong(ofPair)) {
        places.push(place)
        found?.(place)
      }
      await pause(STAGES.survey + ((1 - STAGES.survey) * i) / pairs.length)
    }

    const complete = !isCut && survey.complete && sight.tracer.work <= lastWork
    return {
      places: places.sort((a, b) => b.score - a.score),
      dismissed: this.dismissals(trial, longestStep(viewing.mapping, viewing.farthest), complete),
      complete,
    }
  }

  private async overlaps(pause: Pause): Promise<OverlapSearchResult> {
    const reach = Math.min(DEFAULT_MAX_GAP_SHARE * this.set.size, WIDEST_OVERLAP_METRES / this.metresPerUnit)
    const steps = searchOverlaps(this.set, reach, this.metresPerUnit, true)
    while (!this.search) {
      const step = steps.next()
      if (step.done) this.search = step.value
      else await pause(step.value)
    }
    return this.search
  }

  /** A search that was cut short cannot say why it did not reach an overlap. */
  private dismissals({ seen, reasons }: PixelTest, step: number, complete: boolean): Dismissal[] {
    const isMasked = (part: number): boolean => this.set.surfaceByPart.get(part)?.material.alphaMode === 'mask'
    return (this.search?.overlaps ?? []).flatMap(({ parts, names, kind, gap, spot }): Dismissal | [] => {
      const [a, b] = parts.map((part) => this.set.surfaceByPart.get(part)?.part.node ?? 0)
      const key = pairKey(a, b, kind === 'coplanar')
      const known = reasons.get(key)
      if (gap >= step || seen.has(key) || (!complete && !known?.promise)) return []
      return {
        parts,
        nodes: [a, b],
        names,
        isCoplanar: kind === 'coplanar',
        point: spot.point,
        reason: known?.reason ?? (parts.some(isMasked) ? 'clear' : 'alike'),
      }
    })
  }
}
