// What a model's flicker is judged for. A target is an engine profile that the artist ships to: a built-in one, or one
// of their own. The circumstances are the model's scale and the distances from which its players see it.
import { z } from 'zod'
import { UP_VECTORS, type UpAxis } from '../camera/view'
import { ENGINE_IDS, ENGINES, type Engine } from '../depth/engines'
import { DEPTH_FORMATS, DEPTH_RANGES } from '../depth/setup'
import { diagonal, type Box } from '../math/box'
import type { Viewing } from './viewing'

export interface Target extends Engine {
  /** The id of a built-in engine, or the `profileId` of the user's own profile. */
  id: string
}

/** A profile of the user's own, as it is stored. A null far plane is an infinite one. */
export const profileSchema = z
  .object({
    name: z.string().trim().min(1).max(40),
    depth: z.object({ range: z.enum(DEPTH_RANGES), reversed: z.boolean(), format: z.enum(DEPTH_FORMATS) }),
    nearMetres: z.number().positive(),
    farMetres: z.number().positive().nullable(),
  })
  .refine(({ nearMetres, farMetres }) => nearMetres < (farMetres ?? Infinity))
export type Profile = z.infer<typeof profileSchema>

/** The targets that a model is judged for until the user chooses others. */
export const DEFAULT_TARGET_IDS = ['unity', 'unreal', 'godot', 'threejs']

/** The target id of the user's own profile with a name. Names that differ only in case have the same id. */
export const profileId = (name: string): string => `own:${name.trim().toLowerCase()}`

/** The built-in engines, followed by the user's own profiles. */
export const allTargets = (profiles: readonly Profile[] = []): Target[] => [
  ...ENGINE_IDS.map((id) => ({ id, ...ENGINES[id] })),
  ...profiles.map((profile) => ({
    ...profile,
    id: profileId(profile.name),
    farMetres: profile.farMetres ?? Infinity,
    words: { near: 'the camera’s near plane', decal: 'a depth bias' },
  })),
]

export const defaultTargets = (): Target[] => allTargets().filter(({ id }) => DEFAULT_TARGET_IDS.includes(id))

/** How near and how far players get, in metres, as it is stored. Null is automatic. */
export const seenFromSchema = z.object({
  nearest: z.number().positive().nullable(),
  farthest: z.number().positive().nullable(),
})
export type SeenFrom = z.infer<typeof seenFromSchema>

export const AUTOMATIC_SEEN_FROM: SeenFrom = { nearest: null, farthest: null }

/** What places depend on, besides the model and the target. */
export interface Circumstances {
  /** How near and how far players get, in metres. */
  nearest: number
  farthest: number
  metresPerUnit: number
  upAxis: UpAxis
}

/**
 * Fills in what the user has left automatic. Players then get within 1 m, and see the model from up to ten times the
 * diagonal of its `bounds`. A model without a `unit`, which is given in metres, is taken to be in metres.
 */
export function resolveCircumstances(
  seenFrom: SeenFrom,
  bounds: Box | null,
  unit: number | null,
  upAxis: UpAxis,
): Circumstances {
  const metresPerUnit = unit ?? 1
  const size = bounds ? diagonal(bounds) : 0
  const tenSizesMetres = Number((10 * size * metresPerUnit).toPrecision(3))
  const nearest = seenFrom.nearest ?? Math.min(1, (seenFrom.farthest ?? Infinity) / 2)
  const farthest = seenFrom.farthest ?? Math.max(tenSizesMetres, 2 * nearest)
  return { nearest, farthest, metresPerUnit, upAxis }
}

/** Combines an engine with the circumstances, and converts both to the model's units. */
export function viewingOf({ depth, nearMetres, farMetres }: Engine, circumstances: Circumstances): Viewing {
  const { nearest, farthest, metresPerUnit, upAxis } = circumstances
  return {
    mapping: { ...depth, projection: 'perspective', near: nearMetres / metresPerUnit, far: farMetres / metresPerUnit },
    nearest: nearest / metresPerUnit,
    farthest: Math.min(farthest, farMetres) / metresPerUnit,
    up: UP_VECTORS[upAxis],
  }
}
