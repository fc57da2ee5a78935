import { toDegrees } from '../math/scalar'
import { cross, dot, length, subtract, type Vec3 } from '../math/vec3'
import { formatLength, formatNumber, MODEL_UNITS, unitSymbol } from '../text/numbers'

export const LENGTH_UNITS = { ...MODEL_UNITS, km: 1000 } as const
export type LengthUnit = keyof typeof LENGTH_UNITS | 'auto'

/** At the middle one of three points. */
export function angleDegrees(from: Vec3, corner: Vec3, to: Vec3): number {
  const a = subtract(from, corner)
  const b = subtract(to, corner)
  return toDegrees(Math.atan2(length(cross(a, b)), dot(a, b)))
}

/** `auto` is the model's own unit. A model without one is taken to be in metres once another is asked for. */
export function formatLengthIn(value: number, metresPerUnit: number | null, unit: LengthUnit): string {
  const chosen = unit === 'auto' ? unitSymbol(metresPerUnit) : unit
  if (chosen === '') return formatLength(value, metresPerUnit, 5)
  return `${formatNumber((value * (metresPerUnit ?? 1)) / LENGTH_UNITS[chosen], 5)} ${chosen}`
}
