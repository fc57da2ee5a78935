// Suggests what an artist can do about a place, and would. Each cure holds for all the targets at once.
//
// A cure either makes the gap several depth steps long (`gap`, `near`, `depth`), or takes one of the two surfaces out
// of the fight (`remove`, `decal`). It is left out where it would make a fault of its own, such as a decal that floats.
import { REVERSED_FLOAT } from '../depth/engines'
import { longestStep, minNearForGap } from '../depth/steps'
import { diagonal, type Box } from '../math/box'
import { decadeBelow, float32Spacing } from '../math/scalar'
import { formatLength } from '../text/numbers'
import type { Place } from './place'
import { viewingOf, type Circumstances, type Target } from './targets'
import { FOCAL_PIXELS, minSafeGap, snapErrorAt } from './viewing'
import { formatGap, formatList, layerNames } from './words'

/** What a `remove` cure takes away. The index of a layer is 0 for the front, and 1 for the back. */
type Removal =
  /** The layer's faces are deleted whole. */
  | { deleted: 0 | 1 }
  /** The layer's material gets backface culling. */
  | { culled: 0 | 1 }
  /** Whatever lies up to this far under the other layer is cut away. */
  | { reach: number }

export interface Cure {
  kind: 'gap' | 'near' | 'depth' | 'remove' | 'decal'
  /** The advice, as it is shown. */
  text: string
  /** For a `gap` cure, the new gap between the layers, in the model's units. */
  gap?: number
  /** For a `near` cure, the new near plane, in the model's units. */
  near?: number
  removal?: Removal
}

/** Stray pixels begin at about half the distance where a step equals the gap, so a cure makes it this many steps. */
const STEPS_PER_GAP = 4
/** A gap may be this share of the surface's width at most, or the surface would be seen to float. */
const MAX_GAP_SHARE_OF_WIDTH = 0.1
const MIN_GAP_METRES = 1e-4
/** A gap must also be this many times the spacing of float32 at the place's coordinates. */
const MIN_GAP_FLOAT_SPACINGS = 32
/** A detail that spans no more than this many pixels where stray ones begin can be left out from there on. */
const MAX_DETAIL_PIXELS = 40

/** Rounds a length in the model's units up, so that in metres it has one significant digit. */
function roundUp(length: number, metresPerUnit: number): number {
  // The tiny reduction keeps a length that is already round from going up.
  const metres = length * metresPerUnit * (1 - 1e-9)
  const decade = decadeBelow(metres)
  const roundMetres = decade * Math.ceil(metres / decade)
  return Number((roundMetres / metresPerUnit).toPrecision(9))
}

/** Names a setting as each engine does, such as "Camera3D > Near in Godot Mobile; camera.near in three.js". */
function describeSetting(targets: readonly Target[], settingIn: (target: Target) => string | undefined): string {
  const settings = [...new Set(targets.map(settingIn))]
  const targetNamesWith = (setting: string | undefined): string[] =>
    targets.filter((target) => settingIn(target) === setting).map(({ name }) => name)
  return settings.map((setting) => `${setting} in ${formatList(targetNamesWith(setting))}`).join('; ')
}

const largestCoordinate = ({ min, max }: Box): number => Math.max(...[...min, ...max].map(Math.abs))

/** Whether a place's gap is so wide that a player who is near sees in between its layers. */
const hasVisibleGap = ({ gap, cureLimits }: Place): boolean => gap > MAX_GAP_SHARE_OF_WIDTH * cureLimits.width

/** The distance at which a place's first stray pixels appear, as text. */
const formatCleanDistance = ({ safeDistance }: Place, metresPerUnit: number): string =>
  formatLength(safeDistance / Math.sqrt(STEPS_PER_GAP), metresPerUnit, 2)

/** Moves the front layer out, so that it is at least `safeGap` from the surface under it. */
function gapCure(place: Place, safeGap: number, metresPerUnit: number): Cure | null {
  if (place.kind === 'crossing') return null
  const { width, clearanceAbove, topLayerBetween } = place.cureLimits
  const floatSpacing = float32Spacing(Math.max(...place.spotBoxes.map(largestCoordinate)))
  const neededGap = Math.max(
    topLayerBetween + safeGap,
    MIN_GAP_METRES / metresPerUnit,
    MIN_GAP_FLOAT_SPACINGS * floatSpacing,
  )
  const gap = roundUp(neededGap, metresPerUnit)
  const wouldFloat = gap > MAX_GAP_SHARE_OF_WIDTH * width * (1 + 1e-6)
  const wouldFightLayerAbove = gap - place.minGap + safeGap > clearanceAbove
  if (gap <= place.gap || wouldFloat || wouldFightLayerAbove) return null
  const [front, back] = layerNames(place)
  return { kind: 'gap', gap, text: `Move ${front} out to ${formatGap(gap, metresPerUnit)} from ${back}.` }
}

/** The longest depth step, at `distance`, with which a place is clean. */
function maxCleanStep({ kind, slope, minGap }: Place, distance: number): number {
  // A crossing is clean while its band of wrong pixels is under half a pixel wide.
  return kind === 'crossing' ? (slope * distance) / FOCAL_PIXELS / 2 : minGap / STEPS_PER_GAP
}

/** The cures that change the near plane or the depth buffer, in every target that needs it. */
function cameraCures(place: Place, targets: readonly Target[], circumstances: Circumstances): Cure[] {
  const { metresPerUnit, nearest: nearestMetres } = circumstances
  const setups = targets.map((target) => {
    const { mapping, farthest } = viewingOf(target, circumstances)
    return { target, mapping, farthest, maxStep: maxCleanStep(place, farthest) }
  })
  const failing = setups.filter(({ mapping, farthest, maxStep }) => longestStep(mapping, farthest) > maxStep)
  // No depth set-up helps where the rasteriser's snapping is what makes the flicker.
  const failsBySnapping = setups.some(({ farthest, maxStep }) => snapErrorAt(farthest) > 2 * maxStep)
  if (failing.length === 0 || failsBySnapping) return []
  const failingTargets = failing.map(({ target }) => target)

  const cures: Cure[] = []
  const minNear = Math.max(
    ...failing.map(({ mapping, farthest, maxStep }) => minNearForGap(mapping, maxStep, farthest) ?? Infinity),
  )
  if (minNear * metresPerUnit <= nearestMetres) {
    const near = Math.min(roundUp(minNear, metresPerUnit), nearestMetres / metresPerUnit)
    const setting = describeSetting(failingTargets, ({ words }) => words.near)
    const text = `Raise the near plane to ${formatLength(near, metresPerUnit)}: ${setting}.`
    cures.push({ kind: 'near', near, text })
  }
  const isCuredByFloatDepth = failing.every(
    ({ target, mapping, farthest, maxStep }) =>
      target.words.floatDepth !== undefined && longestStep({ ...mapping, ...REVERSED_FLOAT }, farthest) <= maxStep,
  )
  if (isCuredByFloatDepth) {
    const setting = describeSetting(failingTargets, ({ words }) => words.floatDepth)
    cures.push({ kind: 'depth', text: `Use reversed float depth: ${setting}.` })
  }
  return cures
}

/** Culls backs, where just one layer shows them. Deleting its faces would open a hole on the other side. */
function cullingCure(place: Place): Cure | null {
  const { kind, layers } = place
  if (layers[0].showsBacks === layers[1].showsBacks) return null
  const culled = layers[1].showsBacks ? 1 : 0
  // Across a real gap, the front layer is meant to be seen.
  if (culled === 0 && kind === 'precision') return null
  const { material } = layers[culled]
  const subject = material ? `the material “${material}”` : layerNames(place)[culled]
  const text = `Turn on backface culling for ${subject}: it is the backs of its faces that fight.`
  return { kind: 'remove', removal: { culled }, text }
}

/** Removes what is hidden, up to `reach` under the front layer. Null if that is not opaque, and so hides nothing. */
function hiddenFacesCure(place: Place, reach: number, metresPerUnit: number): Cure | null {
  const { kind, layers } = place
  if (!layers[0].isOpaque) return null
  const [front, back] = layerNames(place)
  if (kind === 'crossing') {
    const text = `Cut ${front} and ${back} where they cross, and delete the buried faces.`
    return { kind: 'remove', removal: { reach }, text }
  }
  const when = hasVisibleGap(place)
    ? `, in the level of detail that is shown beyond ${formatCleanDistance(place, metresPerUnit)}`
    : ''
  return layers[1].isCovered
    ? { kind: 'remove', removal: { deleted: 1 }, text: `Delete the faces of ${back} that ${front} hides${when}.` }
    : { kind: 'remove', removal: { reach }, text: `Cut ${back} away where ${front} hides it${when}.` }
}

/** Leaves a small detail out of the level of detail from which it would flicker. */
function levelOfDetailCure(place: Place, metresPerUnit: number): Cure | null {
  const { kind, layers, spotBounds, safeDistance } = place
  const isDetail = diagonal(spotBounds) * FOCAL_PIXELS <= (MAX_DETAIL_PIXELS * safeDistance) / Math.sqrt(STEPS_PER_GAP)
  if (kind !== 'precision' || !layers[0].isCovered || !isDetail) return null
  const [front] = layerNames(place)
  const distance = formatCleanDistance(place, metresPerUnit)
  const text = `Leave ${front} out of the level of detail that is shown beyond ${distance}.`
  return { kind: 'remove', removal: { deleted: 0 }, text }
}

/** Bakes the front layer into the back one, or draws it as each of the targets draws a decal. */
function decalCure(place: Place, targets: readonly Target[]): Cure {
  const [front, back] = layerNames(place)
  const setting = describeSetting(targets, ({ words }) => words.decal)
  return { kind: 'decal', text: `Bake ${front} into the texture of ${back}, or draw it with ${setting}.` }
}

/** Lists the cures of a place, best first. There is always at least one. */
export function curesFor(place: Place, targets: readonly Target[], modelCircumstances: Circumstances): Cure[] {
  const { kind, layers, minGap, cureLimits } = place
  const [front, back] = layers
  const { metresPerUnit } = modelCircumstances
  // A cure need not hold beyond the longest view of the place.
  const farthest = Math.min(modelCircumstances.farthest, cureLimits.maxViewDistance * metresPerUnit)
  const circumstances = { ...modelCircumstances, farthest }
  const safeGapIn = (target: Target): number => STEPS_PER_GAP * minSafeGap(viewingOf(target, circumstances))
  const safeGap = Math.max(...targets.map(safeGapIn))
  const failingTargets = targets.filter((target) => safeGapIn(target) > minGap)

  const removal = cullingCure(place) ?? hiddenFacesCure(place, safeGap, metresPerUnit)
  // Doubled faces, and backs that show through fronts, serve no purpose, so removing them is the best cure.
  const isBackRedundant = (kind === 'coplanar' && back.isCovered) || (back.showsBacks && !front.showsBacks)
  const isDecal = kind !== 'crossing' && front.isCovered && !isBackRedundant && !hasVisibleGap(place)
  const decalTargets = failingTargets.length > 0 ? failingTargets : targets
  return [
    isBackRedundant ? removal : null,
    gapCure(place, safeGap, metresPerUnit),
    ...(kind === 'coplanar' ? [] : cameraCures(place, targets, circumstances)),
    levelOfDetailCure(place, metresPerUnit),
    isDecal || !removal ? decalCure(place, decalTargets) : null,
    isBackRedundant ? null : removal,
  ].filter((cure) => cure !== null)
}

/** Whether the window can show a cure on the model. */
export const canPreview = ({ kind }: Cure): boolean => kind !== 'decal'

/** Returns a target with the near plane or the depth buffer that a cure asks for. Other cures change nothing in it. */
export function applyCureToTarget(target: Target, { kind, near = 0 }: Cure, { metresPerUnit }: Circumstances): Target {
  const depth = kind === 'depth' && target.words.floatDepth ? REVERSED_FLOAT : target.depth
  return { ...target, depth, nearMetres: Math.max(target.nearMetres, near * metresPerUnit) }
}
