import { hermite } from '@core/animation/clips'

/**
 * Handles of any length make time a cubic too. This is how far along it `share` of the time is reached. The handles'
 * lengths are shares of the time between the keys.
 */
export function alongBezier(share: number, first: number, second: number): number {
  let low = 0
  let high = 1
  for (let step = 0; step < 30; step++) {
    const t = (low + high) / 2
    if (hermite(0, 3 * first, 1, 3 * second, t) < share) low = t
    else high = t
  }
  return (low + high) / 2
}
