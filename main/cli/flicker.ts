import { UserError } from '@core/basics/errors'
import { ENGINE_IDS } from '@core/depth/engines'
import { curesFor } from '@core/flicker/cures'
import { DISMISSAL_REASONS, type Verdict } from '@core/flicker/place'
import { circumstancesForScene } from '@core/flicker/player-options'
import { viewingOf, type Circumstances, type Target } from '@core/flicker/targets'
import * as words from '@core/flicker/words'
import { withLevelWarning } from '@core/policy/checking'
import { levelsOf } from '@core/scene/levels'
import type { Scene } from '@core/scene/scene'
import { countOf, formatLength } from '@core/text/numbers'
import { importModel } from '../import/import-model'
import { createFlickerFinder } from '../review/check-model'
import { forEachModelIn } from './each-model'
import { EXIT, printResult, type JsonFlag } from './output'
import { checkDistances, resolveTargets, type PlayerFlags } from './player-flags'

const MAX_LISTED_PLACES = 20

type FlickerFlags = JsonFlag & PlayerFlags & { lod?: number }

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
    ...(places.length > MAX_LISTED_PLACES ? [`  and ${places.length - MAX_LISTED_PLACES} more; --json lists all`] : []),
    ...(dismissed.length > 0 ? [`  ${words.describeDismissed(dismissed.length)}; --json gives the reasons.`] : []),
    ...(complete ? [] : [`  ${words.INCOMPLETE_NOTICE}`]),
  ]
}

async function judgeModel(
  file: string,
  scene: Scene,
  targets: readonly Target[],
  flags: FlickerFlags,
): Promise<number> {
  const circumstances = circumstancesForScene(scene, flags)
  const unit = circumstances.metresPerUnit
  const levels = levelsOf(scene.nodes)
  if (flags.lod && !levels.numbers.includes(flags.lod)) {
    throw new UserError(
      `It has no LOD ${flags.lod}.${levels.numbers.length > 1 ? ` It has ${levels.numbers.join(', ')}.` : ''}`,
    )
  }
  const warnings = withLevelWarning(scene.warnings, levels, flags.lod)
  const outOfSight = targets.find(({ farMetres }) => circumstances.nearest >= farMetres)
  if (outOfSight) {
    throw new UserError(
      `--nearest lies beyond the far plane of ${outOfSight.name}, ${formatLength(outOfSight.farMetres, 1)}.`,
    )
  }
  const finder = createFlickerFinder(scene, circumstances, (text) => warnings.push(text), flags.lod)

  let status: number = EXIT.fine
  for (const target of targets) {
    const viewing = viewingOf(target, circumstances)
    const verdict = await finder.judge(viewing)
    const places = verdict.places.map((place) => {
      const { layers, kind, point, area, gap, safeDistance, pixels, witness, spotBoxes } = place
      const cures = curesFor(place, targets, circumstances).map(({ kind, text, gap, near }) => ({
        kind,
        text,
        gap,
        near,
      }))
      const parts = layers.map(({ name }) => name)
      const materials = layers.map(({ material }) => material)
      return { parts, materials, kind, point, area, gap, safeDistance, pixels, spots: spotBoxes.length, witness, cures }
    })
    const dismissed = verdict.dismissed.map(({ names, point, reason }) => ({
      parts: names,
      point,
      reason: DISMISSAL_REASONS[reason],
    }))
    const distance = flags.distance ?? viewing.farthest
    const engine = ENGINE_IDS.find((id) => id === target.id) ?? target.name
    const range = `${formatLength(viewing.nearest, unit)} to ${formatLength(viewing.farthest, unit)}`
    printResult(flags, { file, engine, distance, complete: verdict.complete, places, dismissed, warnings }, [
      `${file} in ${target.name}, seen from ${range}: ${words.describePlaceCount(places.length, verdict.complete)}`,
      ...describeVerdict(verdict, targets, scene, circumstances),
      ...(target === targets.at(-1) ? warnings.map((warning) => `  warning: ${warning}`) : []),
    ])
    if (places.length > 0) status = EXIT.findings
  }
  return status
}

export async function runFlicker(paths: readonly string[], flags: FlickerFlags): Promise<number> {
  checkDistances(flags)
  const targets = await resolveTargets(flags)
  return forEachModelIn(paths, flags, async ({ file, options }) =>
    judgeModel(file, await importModel(file, options), targets, flags),
  )
}
