// Formats numbers, counts and measures for people to read, and reads the numbers that they type.
import { keysOf } from '../basics/collections'
import type { Box } from '../math/box'
import { subtract } from '../math/vec3'

/** Writes a number such as 1.5e-7, without trailing zeros or a plus sign. */
const exponentForm = (value: number, digits: number): string =>
  value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e')

/**
 * Formats a number to at most `digits` significant digits, in exponent form only where plain digits would be hard to
 * read.
 */
export function formatNumber(value: number, digits = 4): string {
  if (Number.isNaN(value)) return 'NaN'
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '-∞'
  const size = Math.abs(value)
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return exponentForm(value, digits)
  // Whole digits are never rounded away: 5000123 is not 5000000.
  return String(size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits)))
}

/**
 * Formats a matrix row or a vector, each number in about eight characters. A number that is only rounding error beside
 * the largest shows as 0.
 */
export function formatRow(row: readonly number[]): string[] {
  const noise = 1e-13 * Math.max(...row.map(Math.abs))
  return row.map((value) => {
    const size = Math.abs(value)
    if (size <= noise && Number.isFinite(size)) return '0'
    if (size < 1e-3 || size >= 1e7) return exponentForm(value, size < 1e-9 ? 2 : 3)
    if (size >= 1) return formatNumber(value, 5)
    const decimals = size < 0.1 ? 5 : 4
    return formatNumber(Number(value.toFixed(decimals)), 5)
  })
}

/** Puts commas between the thousands. It avoids `Intl`, because the first use of a locale takes longer than a frame. */
export const formatCount = (count: number): string => String(count).replace(/(?<!\.\d*)\B(?=(\d{3})+(\.|$))/g, ',')

/** Formats a count with its noun, such as "1 triangle" or "1,200 triangles". */
export const countOf = (count: number, singular: string, plural = `${singular}s`): string =>
  `${formatCount(count)} ${count === 1 ? singular : plural}`

const METRIC_UNITS = [
  { symbol: 'km', metres: 1e3 },
  { symbol: 'm', metres: 1 },
  { symbol: 'cm', metres: 1e-2 },
  { symbol: 'mm', metres: 1e-3 },
  { symbol: 'µm', metres: 1e-6 },
  { symbol: 'nm', metres: 1e-9 },
  { symbol: 'pm', metres: 1e-12 },
]

/** The units that models are made in, each with its length in metres. */
export const MODEL_UNITS = { m: 1, cm: 0.01, mm: 0.001, in: 0.0254, ft: 0.3048 } as const

/** Returns the symbol of the model's own unit, or '' if that is unknown or not one of MODEL_UNITS. */
export const unitSymbol = (metresPerUnit: number | null): keyof typeof MODEL_UNITS | '' =>
  keysOf(MODEL_UNITS).find((symbol) => MODEL_UNITS[symbol] === metresPerUnit) ?? ''

/** Chooses the metric unit that suits a length. `factor` converts from the model's units to it. */
function unitFor(length: number, metresPerUnit: number | null, digits = 3): { symbol: string; factor: number } {
  if (metresPerUnit === null) return { symbol: 'units', factor: 1 }
  // The length is rounded first, so that 0.9999 mm comes out as 1 mm, not as 1000 µm.
  const size = Number(Math.abs(length * metresPerUnit).toPrecision(digits))
  const unit = METRIC_UNITS.find(({ metres }) => size >= metres) ?? METRIC_UNITS[1]
  return { symbol: unit.symbol, factor: metresPerUnit / unit.metres }
}

/**
 * Formats a length given in the model's units: in a metric unit if `metresPerUnit` is known, and otherwise as "units".
 */
export function formatLength(length: number, metresPerUnit: number | null, digits = 3): string {
  if (!Number.isFinite(length)) return formatNumber(length)
  const { symbol, factor } = unitFor(length, metresPerUnit, digits)
  const number = formatNumber(length * factor, digits)
  return `${number} ${symbol === 'units' && number === '1' ? 'unit' : symbol}`
}

/** Areas and volumes change to the larger unit this many times earlier than lengths: 0.2 m² rather than 2000 cm². */
const LARGER_UNIT_BIAS = 5

/** Formats an area given in the model's units squared. */
export function formatArea(area: number, metresPerUnit: number | null): string {
  const { symbol, factor } = unitFor(Math.sqrt(area) * LARGER_UNIT_BIAS, metresPerUnit)
  return `${formatNumber(area * factor ** 2, 3)} ${symbol}²`
}

/** Formats a volume given in the model's units cubed. */
export function formatVolume(volume: number, metresPerUnit: number | null): string {
  const { symbol, factor } = unitFor(Math.cbrt(volume) * LARGER_UNIT_BIAS, metresPerUnit)
  return `${formatNumber(volume * factor ** 3, 3)} ${symbol}³`
}

/** Formats a number of bytes in decimal units, in which 1 kB is 1,000 bytes. */
export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(bytes, 1)) / 3))
  return `${formatNumber(bytes / 1000 ** power, 3)} ${['bytes', 'kB', 'MB', 'GB'][power]}`
}

/** Formats a box's sides, such as "2 × 1 × 3 m". A model that was made in inches or feet is given in those. */
export function formatSize(box: Box, metresPerUnit: number | null): string {
  const extents = subtract(box.max, box.min)
  const modelUnit = unitSymbol(metresPerUnit)
  const { symbol, factor } =
    modelUnit === 'in' || modelUnit === 'ft'
      ? { symbol: modelUnit, factor: 1 }
      : unitFor(Math.max(...extents), metresPerUnit)
  return `${extents.map((extent) => formatNumber(extent * factor, 3)).join(' × ')} ${symbol}`
}

/**
 * Reads a number as a person types it, with a decimal point or comma. Returns null if the text is not a finite number.
 */
export function parseNumber(text: string): number | null {
  const normalised = text.trim().replace('−', '-').replace(',', '.')
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(normalised) ? Number(normalised) : NaN
  return Number.isFinite(value) ? value : null
}
