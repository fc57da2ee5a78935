import type { Clip } from './clips'

/** The first is for a clip whose keys do not tell. */
const USUAL_RATES = [30, 24, 25, 60, 50, 48, 120, 30_000 / 1001, 24_000 / 1001]
const MOST_KEYS = 500

/** The file's own, or else the first usual one on whose frames all the keys lie. glTF and DAE keep only seconds. */
export function frameRateOf({ framesPerSecond, channels }: Clip): number {
  if (framesPerSecond) return framesPerSecond
  const fits = (rate: number): boolean =>
    channels.every(({ times }) =>
      Array.from(times.slice(0, MOST_KEYS)).every((time) => Math.abs(time * rate - Math.round(time * rate)) < 0.02),
    )
  return USUAL_RATES.find(fits) ?? USUAL_RATES[0]
}
