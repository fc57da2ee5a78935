// `clipspace flicker`: finds the places where a player would see z-fighting in each target engine, and their cures.
import { UserError } from '@core/basics/errors'
import { ENGINE_IDS } from '@core/depth/engines'
import { curesFor } from '@core/flicker/cures'
import { DISMISSAL_REASONS, type Place, type Verdict } from '@core/flicker/place'
import { circumstancesForScene } from '@core/flicker/player-options'
import { viewingOf, type Circumstances, type Target } from '@core/flicker/targets'
import * as words from '@core/flicker/words'
import { withLevelWarning } from '@core/policy/checking'
import { levelsOf, type Levels } from '@core/scene/levels'
import type { Scene } from '@core/scene/scene'
import { countOf, formatLength } from '@core/text/numbers'
import { importModel } from '../import/import-model'
import { createFlickerFinder } from '../review/check-model'
import { forEachModelIn } from './each-model'
import { EXIT, formatOmitted, formatWarnings, printResult, type JsonFlag } from './output'
import { checkDistances, resolveTargets, type PlayerFlags } from './player-flags'

const MAX_LISTED_PLACES = 20

type FlickerFlags = JsonFlag & PlayerFlags & { lod?: number }

/** Returns the readable lines on one target's verdict: its worst places, each with its best cure. */
function describeVerdict(
  verdict: Verdict,
  targets: readonly Target[],
  scene: Scene,
  circumstances: Circumstances,
): string[] {
  const { places, dismissed, complete } = verdict
  return [
    ...places
      .slice(0, MAX_LISTED_PLACES)
      .flatMap((place, i) => [
        `  ${i + 1}. ${words.titleOf(place)}, at ${words.formatPosition(place)}`,
        ...(scene.bounds ? [`     ${words.describeLocation(place, scene.bounds, circumstances)}.`] : []),
        `     ${words.describePlace(place, circumstances)}, with up to ${countOf(place.pixels, 'wrong pixel')}.`,
        `     Cure: ${curesFor(place, targets, circumstances)[0].text}`,
      ]),
    ...formatOmitted(places.length, MAX_LISTED_PLACES),
    ...(dismissed.length > 0 ? [`  ${words.describeDismissed(dismissed.length)}; --json gives the reasons.`] : []),
    ...(complete ? [] : [`  ${words.INCOMPLETE_NOTICE}`]),
  ]
}

/** Returns the fields that `--json` prints for a place. */
function placeToJson(place: Place, targets: readonly Target[], circumstances: Circumstances): object {
  const { layers, kind, point, area, gap, safeDistance, pixels, witness, spotBoxes } = place
  const cures = curesFor(place, targets, circumstances).map((cure) => ({
    kind: cure.kind,
    text: cure.text,
    gap: cure.gap,
    near: cure.near,
  }))
  const parts = layers.map(({ name }) => name)
  const materials = layers.map(({ material }) => material)
  return { parts, materials, kind, point, area, gap, safeDistance, pixels, spots: spotBoxes.length, witness, cures }
}

/** Throws if `--lod` names a level of detail that the model does not have. */
function checkLevelExists({ numbers }: Levels, level: number | undefined): void {
  if (!level || numbers.includes(level)) return
  const choices = numbers.length > 1 ? ` It has ${numbers.join(', ')}.` : ''
  throw new UserError(`It has no LOD ${level}.${choices}`)
}

/** Throws if players never get near enough to be inside a target's far plane. */
function checkWithinFarPlanes(targets: readonly Target[], nearestMetres: number): void {
  const target = targets.find(({ farMetres }) => nearestMetres >= farMetres)
  if (!target) return
  throw new UserError(`--nearest lies beyond the far plane of ${target.name}, ${formatLength(target.farMetres, 1)}.`)
}

/** Judges one model in every target, prints a result for each, and resolves to the exit status. */
async function judgeModel(
  file: string,
  scene: Scene,
  targets: readonly Target[],
  flags: FlickerFlags,
): Promise<number> {
  const circumstances = circumstancesForScene(scene, flags)
  const { metresPerUnit } = circumstances
  const levels = levelsOf(scene.nodes)
  checkLevelExists(levels, flags.lod)
  checkWithinFarPlanes(targets, circumstances.nearest)
  const warnings = withLevelWarning(scene.warnings, levels, flags.lod)
  const finder = createFlickerFinder(scene, circumstances, (text) => warnings.push(text), flags.lod)

  let status: number = EXIT.fine
  for (const target of targets) {
    const viewing = viewingOf(target, circumstances)
    const verdict = await finder.judge(viewing)
    const places = verdict.places.map((place) => placeToJson(place, targets, circumstances))
    const dismissed = verdict.dismissed.map(({ names, point, reason }) => ({
      parts: names,
      point,
      reason: DISMISSAL_REASONS[reason],
    }))
    const distance = flags.distance ?? viewing.farthest
    // A built-in engine is printed by its id, and a profile of the user's by its name.
    const engine = ENGINE_IDS.find((id) => id === target.id) ?? target.name
    const range = `${formatLength(viewing.nearest, metresPerUnit)} to ${formatLength(viewing.farthest, metresPerUnit)}`
    printResult(flags, { file, engine, distance, complete: verdict.complete, places, dismissed, warnings }, [
      `${file} in ${target.name}, seen from ${range}: ${words.describePlaceCount(places.length, verdict.complete)}`,
      ...describeVerdict(verdict, targets, scene, circumstances),
      ...(target === targets.at(-1) ? formatWarnings(warnings) : []),
    ])
    if (places.length > 0) status = EXIT.findings
  }
  return status
}

/** Runs the command on every model at `paths`, and resolves to the exit status. */
export async function runFlicker(paths: readonly string[], flags: FlickerFlags): Promise<number> {
  checkDistances(flags)
  const targets = await resolveTargets(flags)
  return forEachModelIn(paths, flags, async ({ file, options }) =>
    judgeModel(file, await importModel(file, options), targets, flags),
  )
}
