// Judges a model's overlaps under one depth set-up.
import type { Camera } from '../camera/camera'
import type { DepthMapping } from '../depth/setup'
import { longestStep } from '../depth/steps'
import { diagonal, type Box } from '../math/box'
import type { Overlap } from './overlap'

export interface JudgedOverlap {
  overlap: Overlap
  /** What flickers by the time the camera is at the viewing distance. */
  area: number
}

/** Unless the user says otherwise, a model is judged from up to ten times its size. */
export const usualDistance = ({ far }: DepthMapping, bounds: Box): number => Math.min(far, 10 * diagonal(bounds))

/** The set-up to judge by. An automatic far plane would follow the camera out to the viewing distance. */
export const mappingUpTo = ({ mapping, view }: Camera, distance: number): DepthMapping =>
  view.lens.far === 'auto' ? { ...mapping, far: Math.max(mapping.far, distance) } : mapping

/** What flickers at some distance up to `distance`, the largest first. */
export function judge(overlaps: readonly Overlap[], mapping: DepthMapping, distance: number): JudgedOverlap[] {
  const step = longestStep(mapping, distance)
  return overlaps
    .filter(({ kind, gap }) => kind === 'coplanar' || gap < step)
    .map((overlap) => ({
      overlap,
      area: overlap.layers.reduce((sum, { gap, area }) => (gap <= step ? sum + area : sum), 0),
    }))
    .sort((a, b) => b.area - a.area)
}
