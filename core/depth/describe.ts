// Puts the depth buffer's precision at one distance into words and figures, for the readout.
import { clamp } from '../math/scalar'
import { formatCount, formatLength, formatNumber } from '../text/numbers'
import { isBetweenPlanes, sampleDepth } from './precision'
import { INTEGER_BITS, type DepthMapping } from './setup'

/** `predicted` and `measured` are stored values. `from` and `to` bound the distances that share the predicted one. */
type FigureName = 'distance' | 'ndc' | 'predicted' | 'measured' | 'from' | 'to' | 'step'

interface Figure {
  value: number
  text: string
}

export interface DepthDescription {
  sentence: string
  figures: Partial<Record<FigureName, Figure>>
}

/** Describes the depth buffer at a distance in front of the eye. `measured` is the value read back there, if any. */
export function describeDepth(
  mapping: DepthMapping,
  distance: number,
  measured: number | null,
  metresPerUnit: number | null,
): DepthDescription {
  const lengthFigure = (value: number, digits: number): Figure => ({
    value,
    text: formatLength(value, metresPerUnit, digits),
  })
  if (!isBetweenPlanes(mapping, distance)) {
    const where = distance < mapping.near ? 'nearer than the near' : 'beyond the far'
    return { sentence: `This is ${where} plane, so it is not drawn.`, figures: { distance: lengthFigure(distance, 4) } }
  }
  const { ndc, stored, interval, step } = sampleDepth(mapping, distance)
  const codeFigure = (value: number): Figure => ({
    value,
    text: INTEGER_BITS[mapping.format] ? formatCount(value) : formatNumber(value, 9),
  })
  // Use enough significant digits to tell the interval's ends apart.
  const digits = clamp(Math.ceil(Math.log10(Math.abs(distance) / step)) + 1, 3, 10)
  return {
    sentence: Number.isFinite(step)
      ? `Surfaces closer together than ${formatLength(step, metresPerUnit, 2)} can flicker at this distance.`
      : 'Everything from here on has the same depth, and can flicker.',
    figures: {
      distance: lengthFigure(distance, 4),
      ndc: { value: ndc, text: formatNumber(ndc, 7) },
      predicted: codeFigure(stored),
      ...(measured !== null && { measured: codeFigure(measured) }),
      from: lengthFigure(interval[0], digits),
      to: lengthFigure(interval[1], digits),
      step: lengthFigure(step, 3),
    },
  }
}
