// What an artist can do about a place, and would. Each cure holds for all the targets at once.
import { REVERSED_FLOAT } from '../depth/engines'
import { longestStep, minNearForGap } from '../depth/steps'
import { diagonal } from '../math/box'
import { decadeBelow, float32Spacing } from '../math/scalar'
import { formatLength } from '../text/numbers'
import type { Place } from './place'
import { viewingOf, type Circumstances, type Target } from './targets'
import { FOCAL_PIXELS, minSafeGap, snapErrorAt } from './viewing'
import { formatGap, formatList, layerNames } from './words'

export interface Cure {
  kind: 'gap' | 'near' | 'depth' | 'remove' | 'decal'
  text: string
  /** In the model's units. */
  gap?: number
  near?: number
  /** A layer loses its faces whole, or the backs of its material, or what lies up to `reach` under the other. */
  removal?: { deleted: 0 | 1 } | { culled: 0 | 1 } | { reach: number }
}

/** Stray pixels begin at about half the distance where a step equals the gap, so a cure leaves this many steps in it. */
const MARGIN = 4
/** A gap may be this share of the surface's width at most, or it would be seen to float. */
const WIDEST_GAP = 0.1
const MIN_GAP_METRES = 1e-4
const FLOAT_SPACINGS = 32
/** A detail that spans no more than this many pixels where stray ones begin can go from there on. */
const DETAIL_PIXELS = 40

/** Up to one significant digit, in metres. */
function roundUp(length: number, metresPerUnit: number): number {
  const metres = length * metresPerUnit * (1 - 1e-9)
  const decade = decadeBelow(metres)
  const round = decade * Math.ceil(metres / decade)
  return Number((round / metresPerUnit).toPrecision(9))
}

/** Each setting by the name that its engine gives it. */
function settingsIn(targets: readonly Target[], setting: (target: Target) => string | undefined): string {
  const settings = [...new Set(targets.map(setting))]
  const namesWith = (text: string | undefined): string[] =>
    targets.filter((target) => setting(target) === text).map(({ name }) => name)
  return settings.map((text) => `${text} in ${formatList(namesWith(text))}`).join('; ')
}

function gapCure(place: Place, safeGap: number, { metresPerUnit }: Circumstances): Cure | null {
  const { width, clearanceAbove: over, topLayerBetween: between } = place.cureLimits
  const least = Math.max(
    between + safeGap,
    MIN_GAP_METRES / metresPerUnit,
    FLOAT_SPACINGS *
      float32Spacing(Math.max(...place.spotBoxes.map(({ min, max }) => Math.max(...[...min, ...max].map(Math.abs))))),
  )
  const gap = roundUp(least, metresPerUnit)
  if (place.kind === 'crossing' || gap > WIDEST_GAP * width * (1 + 1e-6) || gap <= place.gap) return null
  // It would then fight the next layer, or pass through it.
  if (gap - place.minGap + safeGap > over) return null
  const [front, back] = layerNames(place)
  return { kind: 'gap', gap, text: `Move ${front} out to ${formatGap(gap, metresPerUnit)} from ${back}.` }
}

/** Those that change the camera, in every target that needs it. */
function cameraCures(place: Place, targets: readonly Target[], circumstances: Circumstances): Cure[] {
  const { metresPerUnit, nearest } = circumstances
  // A crossing is clean while its band of wrong pixels is under half a pixel wide.
  const allowed = (farthest: number): number =>
    place.kind === 'crossing' ? (place.slope * farthest) / FOCAL_PIXELS / 2 : place.minGap / MARGIN
  const judged = targets.map((target) => {
    const { mapping, farthest } = viewingOf(target, circumstances)
    return { target, mapping, farthest, step: allowed(farthest) }
  })
  const failing = judged.filter(({ mapping, farthest, step }) => longestStep(mapping, farthest) > step)
  if (failing.length === 0 || judged.some(({ farthest, step }) => snapErrorAt(farthest) > 2 * step)) return []
  const needing = failing.map(({ target }) => target)

  const cures: Cure[] = []
  const least = Math.max(
    ...failing.map(({ mapping, farthest, step }) => minNearForGap(mapping, step, farthest) ?? Infinity),
  )
  if (least * metresPerUnit <= nearest) {
    const near = Math.min(roundUp(least, metresPerUnit), nearest / metresPerUnit)
    const where = settingsIn(needing, ({ words }) => words.near)
    cures.push({ kind: 'near', near, text: `Raise the near plane to ${formatLength(near, metresPerUnit)}: ${where}.` })
  }
  const takesFloat = ({ target, mapping, farthest, step }: (typeof judged)[number]): boolean =>
    target.words.floatDepth !== undefined && longestStep({ ...mapping, ...REVERSED_FLOAT }, farthest) <= step
  if (failing.every(takesFloat))
    cures.push({
      kind: 'depth',
      text: `Use reversed float depth: ${settingsIn(needing, ({ words }) => words.floatDepth)}.`,
    })
  return cures
}

const standsOff = ({ gap, cureLimits: room }: Place): boolean => gap > WIDEST_GAP * room.width

const cleanTo = ({ safeDistance }: Place, metresPerUnit: number): string =>
  formatLength(safeDistance / Math.sqrt(MARGIN), metresPerUnit, 2)

/** Null where they are not hidden, because the surface in front is not opaque. */
function hiddenFacesCure(place: Place, reach: number, metresPerUnit: number): Cure | null {
  const { kind, layers } = place
  const [front, back] = layerNames(place)
  const behind = layers[1].showsBacks ? 1 : 0
  // Deleting those faces would open a hole on the other side.
  if (layers[behind].showsBacks && !layers[1 - behind].showsBacks && (behind === 1 || kind !== 'precision')) {
    const material = layers[behind].material ? `the material “${layers[behind].material}”` : [front, back][behind]
    return {
      kind: 'remove',
      removal: { culled: behind },
      text: `Turn on backface culling for ${material}: it is the backs of its faces that fight.`,
    }
  }
  if (!layers[0].isOpaque) return null
  // Across a wide gap, a player who is near sees in between.
  const when = standsOff(place) ? `, in the level of detail that is shown beyond ${cleanTo(place, metresPerUnit)}` : ''
  if (kind !== 'crossing' && layers[1].isCovered)
    return { kind: 'remove', removal: { deleted: 1 }, text: `Delete the faces of ${back} that ${front} hides${when}.` }
  const text =
    kind === 'crossing'
      ? `Cut ${front} and ${back} where they cross, and delete the buried faces.`
      : `Cut ${back} away where ${front} hides it${when}.`
  return { kind: 'remove', removal: { reach }, text }
}

function levelCure(place: Place, { metresPerUnit }: Circumstances): Cure | null {
  const isDetail = diagonal(place.spotBounds) * FOCAL_PIXELS <= (DETAIL_PIXELS * place.safeDistance) / Math.sqrt(MARGIN)
  if (place.kind !== 'precision' || !place.layers[0].isCovered || !isDetail) return null
  return {
    kind: 'remove',
    removal: { deleted: 0 },
    text: `Leave ${layerNames(place)[0]} out of the level of detail that is shown beyond ${cleanTo(place, metresPerUnit)}.`,
  }
}

/** The best first. There is always one. */
export function curesFor(place: Place, targets: readonly Target[], given: Circumstances): Cure[] {
  const { kind, layers, minGap: leastGap, cureLimits: room } = place
  const circumstances = { ...given, farthest: Math.min(given.farthest, room.maxViewDistance * given.metresPerUnit) }
  const [front, back] = layerNames(place)
  const safeGapIn = (target: Target): number => MARGIN * minSafeGap(viewingOf(target, circumstances))
  const safeGap = Math.max(...targets.map(safeGapIn))
  const hiddenFaces = hiddenFacesCure(place, safeGap, given.metresPerUnit)
  const isDoubled = (kind === 'coplanar' && layers[1].isCovered) || (layers[1].showsBacks && !layers[0].showsBacks)
  const isDecal = kind !== 'crossing' && layers[0].isCovered && !isDoubled && !standsOff(place)
  const needing = targets.filter((target) => safeGapIn(target) > leastGap)
  const decals = settingsIn(needing.length > 0 ? needing : targets, ({ words }) => words.decal)
  const cures: (Cure | null)[] = [
    isDoubled ? hiddenFaces : null,
    gapCure(place, safeGap, circumstances),
    ...(kind === 'coplanar' ? [] : cameraCures(place, targets, circumstances)),
    levelCure(place, circumstances),
    isDecal || !hiddenFaces
      ? { kind: 'decal', text: `Bake ${front} into the texture of ${back}, or draw it with ${decals}.` }
      : null,
    isDoubled ? null : hiddenFaces,
  ]
  return cures.filter((cure) => cure !== null)
}

/** Whether the window can show it on the model. */
export const canPreview = ({ kind }: Cure): boolean => kind !== 'decal'

/** The target with a cure of the camera's in place. */
export function applyCureToTarget(target: Target, { kind, near = 0 }: Cure, { metresPerUnit }: Circumstances): Target {
  const depth = kind === 'depth' && target.words.floatDepth ? REVERSED_FLOAT : target.depth
  return { ...target, depth, nearMetres: Math.max(target.nearMetres, near * metresPerUnit) }
}
