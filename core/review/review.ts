// A review is what a contact sheet knows of one model. It is small, and outlives the model that it was made from.
import { z } from 'zod'
import { checkFor, describeFaultCount } from '../checks/catalogue'
import type { NamedFault } from '../checks/faults'
import { profileSchema } from '../flicker/targets'
import * as flicker from '../flicker/words'
import { countOf, formatCount } from '../text/numbers'

/** The targets to judge in, by their ids. Null is the usual ones, where only what fails in any engine is an error. */
export const chosenTargetsSchema = z.object({ ids: z.array(z.string()).nullable(), profiles: z.array(profileSchema) })
export type ChosenTargets = z.infer<typeof chosenTargetsSchema>

export interface Review {
  format: string
  triangles: number
  /** In words, such as "1,200 triangles" and "2 × 1 × 3 m". */
  counts: string
  size: string | null
  /** `largest` is the longest side of any, in pixels. */
  textures: { count: number; largest: number; bytes: number }
  faults: NamedFault[]
  /** Null if there is no target. Only the worst places are described. */
  flicker: {
    count: number
    complete: boolean
    places: { title: string; where: string; sightings: string; cure: string }[]
  } | null
  warnings: string[]
  outsideFiles: string[]
}

export type ReviewOutcome = { review: Review; error?: never } | { review?: never; error: string }

/** A model that has been looked at. The picture is a data URL. */
export type ReviewedModel = ReviewOutcome & { picture: string | null }

/** Null is no limit. `texture` is the longest side, in pixels. */
export const budgetsSchema = z.object({ triangles: z.int().min(0).nullable(), texture: z.int().min(0).nullable() })
export type Budgets = z.infer<typeof budgetsSchema>

export const NO_BUDGETS: Budgets = { triangles: null, texture: null }

export const exceededBudgets = ({ triangles, textures }: Review, budgets: Budgets): Record<keyof Budgets, boolean> => ({
  triangles: triangles > (budgets.triangles ?? Infinity),
  texture: textures.largest > (budgets.texture ?? Infinity),
})

/** Why a model does not pass. It passes if there is none. */
export function failureReasons(review: Review, budgets: Budgets): string[] {
  const over = exceededBudgets(review, budgets)
  const budget = (name: keyof Budgets): string => `over the budget of ${formatCount(budgets[name] ?? 0)}`
  return [
    ...review.faults
      .filter(({ severity }) => severity === 'error')
      .map((fault) =>
        fault.id === 'z-fighting'
          ? flicker.describePlaceCount(fault.count)
          : `${checkFor(fault).title}: ${describeFaultCount(fault)}`,
      ),
    ...(over.triangles ? [`${countOf(review.triangles, 'triangle')}, ${budget('triangles')}`] : []),
    ...(over.texture ? [`A texture of ${formatCount(review.textures.largest)} pixels, ${budget('texture')}`] : []),
  ]
}
