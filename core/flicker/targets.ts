// A target is an engine profile that the artist ships to: one of ours, or one of their own.
import { z } from 'zod'
import { UP_VECTORS, type UpAxis } from '../camera/view'
import { ENGINE_IDS, ENGINES, type Engine } from '../depth/engines'
import { DEPTH_FORMATS, DEPTH_RANGES } from '../depth/setup'
import { diagonal, type Box } from '../math/box'
import type { Viewing } from './viewing'

export interface Target extends Engine {
  id: string
}

/** A profile of the user's own, as it is kept. A null far plane is an infinite one. */
export const profileSchema = z
  .object({
    name: z.string().trim().min(1).max(40),
    depth: z.object({ range: z.enum(DEPTH_RANGES), reversed: z.boolean(), format: z.enum(DEPTH_FORMATS) }),
    nearMetres: z.number().positive(),
    farMetres: z.number().positive().nullable(),
  })
  .refine(({ nearMetres, farMetres }) => nearMetres < (farMetres ?? Infinity))
export type Profile = z.infer<typeof profileSchema>

export const DEFAULT_TARGET_IDS = ['unity', 'unreal', 'godot', 'threejs']

export const profileId = (name: string): string => `own:${name.trim().toLowerCase()}`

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

/** How near and how far players get, in metres. Null is automatic. */
export const seenFromSchema = z.object({
  nearest: z.number().positive().nullable(),
  farthest: z.number().positive().nullable(),
})
export type SeenFrom = z.infer<typeof seenFromSchema>

export const AUTOMATIC_SEEN_FROM: SeenFrom = { nearest: null, farthest: null }

/** What places depend on, besides the model and the target. */
export interface Circumstances {
  /** In metres. */
  nearest: number
  farthest: number
  metresPerUnit: number
  upAxis: UpAxis
}

/** Unless the user says otherwise, players get within 1 m, and see the model from up to ten times its size. */
export function resolveCircumstances(
  seenFrom: SeenFrom,
  bounds: Box | null,
  unit: number | null,
  upAxis: UpAxis,
): Circumstances {
  const metresPerUnit = unit ?? 1
  const nearest = seenFrom.nearest ?? Math.min(1, (seenFrom.farthest ?? Infinity) / 2)
  const usual = Number((10 * (bounds ? diagonal(bounds) : 0) * metresPerUnit).toPrecision(3))
  return { nearest, farthest: seenFrom.farthest ?? Math.max(usual, 2 * nearest), metresPerUnit, upAxis }
}

export function viewingOf({ depth, nearMetres, farMetres }: Engine, circumstances: Circumstances): Viewing {
  const { nearest, farthest, metresPerUnit, upAxis } = circumstances
  return {
    mapping: { ...depth, projection: 'perspective', near: nearMetres / metresPerUnit, far: farMetres / metresPerUnit },
    nearest: nearest / metresPerUnit,
    farthest: Math.min(farthest, farMetres) / metresPerUnit,
    up: UP_VECTORS[upAxis],
  }
}
