import { InvalidArgumentError, Option, type Command } from 'commander'
import { ENGINE_IDS, engineNamed } from '@core/depth/engines'
import { UserError } from '@core/errors'
import { curesFor } from '@core/flicker/cures'
import { FlickerFinder } from '@core/flicker/finder'
import { REASONS, type Verdict } from '@core/flicker/place'
import {
  allTargets,
  circumstancesOf,
  profileId,
  viewingOf,
  type Circumstances,
  type Target,
} from '@core/flicker/targets'
import * as words from '@core/flicker/words'
import { describeLevel, levelsOf, undrawnAt } from '@core/scene/levels'
import { savedParts } from '@core/scene/parts'
import type { Scene } from '@core/scene/scene'
import { gatherSurfaces } from '@core/spatial/surfaces'
import { countOf, formatLength, MODEL_UNITS } from '@core/text/numbers'
import { texelsOf } from '../import/images/texels'
import { importModel } from '../import/import-model'
import { dataFolder } from '../storage/data-folder'
import { forEachModelIn } from './each-model'
import { EXIT, printResult, type JsonFlag } from './output'
import { numberArgument } from './view-flags'

const MOST_LISTED = 20

interface Flags extends JsonFlag {
  /** One engine, if it came before the command's name. */
  engine?: string[] | string
  distance?: number
  nearest?: number
  unit?: keyof typeof MODEL_UNITS
  lod?: number
}

function distanceArgument(text: string): number {
  const distance = numberArgument(text)
  if (!(distance > 0)) throw new InvalidArgumentError('The distance must be greater than 0.')
  return distance
}

const namesArgument = (text: string, before: string[] | string = []): string[] => [
  ...[before].flat(),
  // The comma of "Mobile, 16-bit" parts nothing.
  ...text.split(/,(?! *16)/).filter((name) => name.trim() !== ''),
]

export const withFlickerFlags = (command: Command): Command =>
  command
    .option(
      '--engine <names>',
      `the targets, with commas between: ${ENGINE_IDS.join(', ')}, or a profile of your own`,
      namesArgument,
    )
    .option('--distance <distance>', 'the farthest that players get (default: ten diagonals)', distanceArgument)
    .option('--nearest <distance>', 'the nearest that players get (default: 1 m)', distanceArgument)
    .addOption(
      new Option('--unit <unit>', "the model's unit, in the place of the file's").choices(Object.keys(MODEL_UNITS)),
    )
    .option('--lod <number>', 'the level of detail to judge (default: the first)', numberArgument)

async function targetsNamed(names: readonly string[]): Promise<Target[]> {
  const choices = `Choose from ${ENGINE_IDS.join(', ')}, or a profile saved in the window.`
  if (names.length === 0) throw new UserError(`Name the targets with --engine. ${choices}`)
  const { SettingsStore } = await import('../storage/settings-store')
  const known = allTargets((await new SettingsStore(dataFolder(), () => {}).peek()).profiles)
  const targets = names.map((name) => {
    const id = ENGINE_IDS.find((each) => each === name.trim())
    const target = [id, profileId(name), engineNamed(name)].flatMap((each) =>
      known.filter((target) => target.id === each),
    )[0]
    if (!target) throw new UserError(`There is no engine "${name}". ${choices}`)
    return target
  })
  return [...new Set(targets)]
}

/** A finder for a scene as it was saved, at one level of detail and without its hulls. */
export function finderFor(
  scene: Scene,
  circumstances: Circumstances,
  warn: (text: string) => void,
  level = 0,
): FlickerFinder {
  const set = gatherSurfaces(savedParts(scene), scene.materials, { leftOut: undrawnAt(levelsOf(scene.nodes), level) })
  return new FlickerFinder(set, texelsOf(scene.images, warn), circumstances)
}

function describe(verdict: Verdict, targets: readonly Target[], scene: Scene, circumstances: Circumstances): string[] {
  const { places, dismissed, complete } = verdict
  return [
    ...places
      .slice(0, MOST_LISTED)
      .flatMap((place, i) => [
        `  ${i + 1}. ${words.titleOf(place)}, at ${words.positionOf(place)}`,
        ...(scene.bounds ? [`     ${words.whereOf(place, scene.bounds, circumstances)}.`] : []),
        `     ${words.describePlace(place, circumstances)}, with up to ${countOf(place.pixels, 'wrong pixel')}.`,
        `     Cure: ${curesFor(place, targets, circumstances)[0].text}`,
      ]),
    ...(places.length > MOST_LISTED ? [`  and ${places.length - MOST_LISTED} more; --json lists all`] : []),
    ...(dismissed.length > 0 ? [`  ${words.describeDismissed(dismissed.length)}; --json gives the reasons.`] : []),
    ...(complete ? [] : [`  ${words.INCOMPLETE}`]),
  ]
}

async function report(file: string, scene: Scene, targets: readonly Target[], flags: Flags): Promise<number> {
  const unit = (flags.unit && MODEL_UNITS[flags.unit]) ?? scene.metresPerUnit ?? 1
  const inMetres = (length?: number): number | null => (length === undefined ? null : length * unit)
  const seenFrom = { nearest: inMetres(flags.nearest), farthest: inMetres(flags.distance) }
  const circumstances = circumstancesOf(seenFrom, scene.bounds, unit, scene.upAxis)
  const levels = levelsOf(scene.nodes)
  if (flags.lod && !levels.numbers.includes(flags.lod))
    throw new UserError(
      `It has no LOD ${flags.lod}.${levels.numbers.length > 1 ? ` It has ${levels.numbers.join(', ')}.` : ''}`,
    )
  const warnings = [...scene.warnings, ...[describeLevel(levels, flags.lod) ?? []].flat()]
  const finder = finderFor(scene, circumstances, (text) => warnings.push(text), flags.lod)

  let status: number = EXIT.fine
  for (const target of targets) {
    const viewing = viewingOf(target, circumstances)
    const verdict = await finder.judge(viewing)
    const places = verdict.places.map((place) => {
      const { layers, kind, point, area, gap, safeDistance, pixels, witness, spots } = place
      const cures = curesFor(place, targets, circumstances).map(({ kind, text, gap, near }) => ({
        kind,
        text,
        gap,
        near,
      }))
      const [parts, materials] = [layers.map(({ name }) => name), layers.map(({ material }) => material)]
      return { parts, materials, kind, point, area, gap, safeDistance, pixels, spots, witness, cures }
    })
    const dismissed = verdict.dismissed.map(({ names, point, reason }) => ({
      parts: names,
      point,
      reason: REASONS[reason],
    }))
    const distance = flags.distance ?? viewing.farthest
    const engine = ENGINE_IDS.find((id) => id === target.id) ?? target.name
    const range = `${formatLength(viewing.nearest, unit)} to ${formatLength(viewing.farthest, unit)}`
    printResult(flags, { file, engine, distance, complete: verdict.complete, places, dismissed, warnings }, [
      `${file} in ${target.name}, seen from ${range}: ${words.describeCount(places.length, verdict.complete)}`,
      ...describe(verdict, targets, scene, circumstances),
      ...(target === targets.at(-1) ? warnings.map((warning) => `  warning: ${warning}`) : []),
    ])
    if (places.length > 0) status = EXIT.findings
  }
  return status
}

export async function flicker(paths: readonly string[], flags: Flags): Promise<number> {
  if ((flags.nearest ?? 0) > (flags.distance ?? Infinity))
    throw new UserError(`--nearest (${flags.nearest}) must not be greater than --distance (${flags.distance}).`)
  const targets = await targetsNamed([flags.engine ?? []].flat())
  return forEachModelIn(paths, flags, async ({ file, options }) =>
    report(file, await importModel(file, options), targets, flags),
  )
}
