// A review is what a contact sheet knows of one model. It is small, and outlives the model that it was made from.
import { z } from 'zod'
import { checkFor, describeFaultCount } from '../checks/catalogue'
import type { NamedFault } from '../checks/faults'
import { profileSchema } from '../flicker/targets'
import { describePlaceCount } from '../flicker/words'
import { countOf, formatCount } from '../text/numbers'

/**
 * Checks the choice of targets to judge flicker in. `ids` is null for the default targets, where only what fails in any
 * engine is an error. `profiles` are the targets that the user has defined.
 */
export const chosenTargetsSchema = z.object({ ids: z.array(z.string()).nullable(), profiles: z.array(profileSchema) })
export type ChosenTargets = z.infer<typeof chosenTargetsSchema>

export interface Review {
  format: string
  triangles: number
  /** The model's elements in words, such as "1,200 triangles". */
  counts: string
  /** The model's size in words, such as "2 × 1 × 3 m". */
  size: string | null
  /** The textures in use. `largest` is the longest side of any of them, in pixels. */
  textures: { count: number; largest: number; bytes: number }
  faults: NamedFault[]
  /** The places that flicker, of which only the worst are described. Null if no target was chosen. */
  flicker: {
    count: number
    complete: boolean
    places: { title: string; where: string; sightings: string; cure: string }[]
  } | null
  warnings: string[]
  /** The files that were read from outside the model's folder. */
  outsideFiles: string[]
}

/** A model's review, or the reason why the model could not be opened. */
export type ReviewOutcome = { review: Review; error?: never } | { review?: never; error: string }

/** The outcome for a model, with its picture as a data URL. */
export type ReviewedModel = ReviewOutcome & { picture: string | null }

/** Checks the limits that a model must stay within. `texture` is the longest side in pixels, and null is no limit. */
export const budgetsSchema = z.object({ triangles: z.int().min(0).nullable(), texture: z.int().min(0).nullable() })
export type Budgets = z.infer<typeof budgetsSchema>

export const NO_BUDGETS: Budgets = { triangles: null, texture: null }

/** Tells, for each budget, whether the model exceeds it. A model may reach a budget exactly. */
export const exceededBudgets = ({ triangles, textures }: Review, budgets: Budgets): Record<keyof Budgets, boolean> => ({
  triangles: triangles > (budgets.triangles ?? Infinity),
  texture: textures.largest > (budgets.texture ?? Infinity),
})

function describeError(fault: NamedFault): string {
  if (fault.id === 'z-fighting') return describePlaceCount(fault.count)
  return `${checkFor(fault).title}: ${describeFaultCount(fault)}`
}

/** Lists why a model fails: each fault that is an error, and each exceeded budget. With an empty list, it passes. */
export function failureReasons(review: Review, budgets: Budgets): string[] {
  const reasons = review.faults.filter(({ severity }) => severity === 'error').map(describeError)
  const exceeded = exceededBudgets(review, budgets)
  const overBudget = (name: keyof Budgets): string => `over the budget of ${formatCount(budgets[name] ?? 0)}`
  if (exceeded.triangles) reasons.push(`${countOf(review.triangles, 'triangle')}, ${overBudget('triangles')}`)
  if (exceeded.texture) {
    reasons.push(`A texture of ${formatCount(review.textures.largest)} pixels, ${overBudget('texture')}`)
  }
  return reasons
}
