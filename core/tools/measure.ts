// The arithmetic and the units of the measuring tool.
import { toDegrees } from '../math/scalar'
import { cross, dot, length, subtract, type Vec3 } from '../math/vec3'
import { formatLength, formatNumber, MODEL_UNITS, unitSymbol } from '../text/numbers'

/** The units that a measurement can be shown in, each with its length in metres. */
export const LENGTH_UNITS = { ...MODEL_UNITS, km: 1000 } as const
export type LengthUnit = keyof typeof LENGTH_UNITS | 'auto'

/** Returns the angle at `corner` between the lines to `from` and to `to`, from 0° to 180°. */
export function angleDegrees(from: Vec3, corner: Vec3, to: Vec3): number {
  const a = subtract(from, corner)
  const b = subtract(to, corner)
  return toDegrees(Math.atan2(length(cross(a, b)), dot(a, b)))
}

/**
 * Formats a length, given in the model's units, in a chosen unit. 'auto' is the model's own. A model without a unit is
 * taken to be in metres when another is chosen.
 */
export function formatLengthIn(value: number, metresPerUnit: number | null, unit: LengthUnit): string {
  const symbol = unit === 'auto' ? unitSymbol(metresPerUnit) : unit
  if (symbol === '') return formatLength(value, metresPerUnit, 5)
  return `${formatNumber((value * (metresPerUnit ?? 1)) / LENGTH_UNITS[symbol], 5)} ${symbol}`
}
