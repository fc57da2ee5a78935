// From a model's overlaps and a survey of it, to the places that a player would see in one target.
import { groupBy } from '../basics/lists'
import { UP_VECTORS } from '../camera/view'
import { longestStep } from '../depth/steps'
import { USUAL_REACH, type OverlapSearch } from '../overlaps/overlap'
import { Rounding } from '../overlaps/rounding'
import { searchOverlaps } from '../overlaps/search'
import type { SurfaceSet } from '../spatial/surfaces'
import { findContacts, type Contact, type Pause } from './contacts'
import { ladderOf } from './forecast'
import { Scout } from './lookouts'
import { Palette, type TexelSource } from './palette'
import { PatchCutter, type Patch } from './patches'
import { pairKey, type Dismissal, type Place, type Verdict } from './place'
import { Samples } from './samples'
import { Sightlines } from './sightlines'
import { partsKey, repeatsAmong, spotsOf } from './spots'
import type { Circumstances } from './targets'
import { LEAST_OF_A_SPOT, Trial } from './trial'
import { holdingGap, type Viewing } from './viewing'

/** In the tracer's measure, for all the witnesses of one target. */
const MOST_WORK = 90e6
/** The survey looks past the gaps that matter, since a crossing is easier to meet where it has opened up. */
const SURVEY_BEYOND = 2
/** A wider gap flickers only from so far off that a patch must be large to show, and the survey finds those. */
const WIDEST_OVERLAP_METRES = 0.1
/** Of the progress bar, where each stage ends. */
const STAGES = { overlaps: 0.35, survey: 0.65 }

export interface Listener {
  pause: Pause
  /** Is told of each place as it is found. */
  found?(place: Place): void
}

/** Judges one pose of a model. What does not depend on the target is kept for the next. */
export class FlickerFinder {
  private readonly sight: Sightlines
  private readonly surveys = new Map<number, { contacts: Contact[]; complete: boolean }>()
  private search: OverlapSearch | null = null
  private samples: Samples | null = null
  private readonly metresPerUnit: number

  constructor(
    private readonly set: SurfaceSet,
    texels: TexelSource,
    { upAxis, metresPerUnit }: Pick<Circumstances, 'upAxis' | 'metresPerUnit'>,
  ) {
    this.metresPerUnit = metresPerUnit
    this.sight = new Sightlines(set, new Palette(texels, UP_VECTORS[upAxis]))
  }

  async judge(viewing: Viewing, { pause, found }: Listener = { pause() {} }): Promise<Verdict> {
    const { set, sight } = this
    const ladder = ladderOf(viewing)
    if (ladder.length === 0 || !(set.size > 0)) return { places: [], dismissed: [], complete: true }
    const stage =
      (from: number, to: number): Pause =>
      (fraction) =>
        pause(from + (to - from) * fraction)
    const { overlaps, isCut } = await this.overlaps(stage(0, STAGES.overlaps))
    const samples = (this.samples ??= new Samples(set))
    const reach = Math.min(1.2 * holdingGap(viewing), set.size)
    // Rounded, so that targets of a like precision share a survey, and none depends on which others are judged.
    const surveyed = 2 ** Math.ceil(Math.log2(SURVEY_BEYOND * reach))
    const survey =
      this.surveys.get(surveyed) ??
      (await findContacts(sight, samples, overlaps, surveyed, stage(STAGES.overlaps, STAGES.survey)))
    this.surveys.set(surveyed, survey)

    const cutter = new PatchCutter(new Rounding(set), samples)
    const patches: Patch[] = []
    for (const [i, contact] of survey.contacts.entries()) {
      const patch = cutter.cut(contact, reach)
      if (patch) patches.push(patch)
      if (i % 4096 === 0) await pause(STAGES.survey)
    }
    const spots = spotsOf(patches, ladder)
    if (spots.length > 0)
      await sight.palette.prepare(
        set.surfaces.map(({ material }) => material).filter(({ alphaMode }) => alphaMode === 'mask'),
      )

    const trial = new Trial(sight, viewing, new Scout(sight, cutter, viewing, ladder, this.metresPerUnit), patches)
    const places: Place[] = []
    const faults = repeatsAmong(spots.filter(({ promise }) => promise >= LEAST_OF_A_SPOT))
    const pairs = groupBy(faults, ([{ front, back }]) => partsKey(front, back))
    const lastWork = sight.tracer.work + MOST_WORK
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
      places: places.sort((a, b) => b.weight - a.weight),
      dismissed: this.dismissals(trial, longestStep(viewing.mapping, viewing.farthest), complete),
      complete,
    }
  }

  private async overlaps(pause: Pause): Promise<OverlapSearch> {
    const reach = Math.min(USUAL_REACH * this.set.size, WIDEST_OVERLAP_METRES / this.metresPerUnit)
    const steps = searchOverlaps(this.set, reach, this.metresPerUnit, true)
    while (!this.search) {
      const step = steps.next()
      if (step.done) this.search = step.value
      else await pause(step.value)
    }
    return this.search
  }

  /** A search that was cut short cannot say why it did not reach an overlap. */
  private dismissals({ seen, reasons }: Trial, step: number, complete: boolean): Dismissal[] {
    const isMasked = (part: number): boolean => this.set.surfaceOf.get(part)?.material.alphaMode === 'mask'
    return (this.search?.overlaps ?? []).flatMap(({ parts, names, kind, gap, spot }): Dismissal | [] => {
      const [a, b] = parts.map((part) => this.set.surfaceOf.get(part)?.part.node ?? 0)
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
