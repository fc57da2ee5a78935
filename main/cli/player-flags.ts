// The flags that say which engines a model ships to, and from how near and how far its players see it.
import { InvalidArgumentError, Option, type Command } from 'commander'
import { UserError } from '@core/basics/errors'
import { ENGINE_IDS, findEngineByName } from '@core/depth/engines'
import type { PlayerOptions } from '@core/flicker/player-options'
import { allTargets, profileId, type Profile, type Target } from '@core/flicker/targets'
import { MODEL_UNITS } from '@core/text/numbers'
import { dataFolder } from '../storage/data-folder'
import { numberArgument, vectorArgument } from './view-flags'

export interface PlayerFlags extends PlayerOptions {
  /** The names of the targets. It is a single string if the flag came before the command's name, as a view flag. */
  engine?: string[] | string
}

function distanceArgument(text: string): number {
  const distance = numberArgument(text)
  if (!(distance > 0)) throw new InvalidArgumentError('The distance must be greater than 0.')
  return distance
}

/** Parses a list of names with commas between them, and adds it to those of earlier uses of the flag. */
const namesArgument = (text: string, earlierNames: string[] | string = []): string[] => [
  ...[earlierNames].flat(),
  // The comma in the name "Mobile, 16-bit" is not a separator.
  ...text.split(/,(?! *16)/).filter((name) => name.trim() !== ''),
]

/** Adds the options of `PlayerFlags` to a command. */
export const withPlayerFlags = (command: Command): Command =>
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
    .option('--up <X,Y,Z>', "the direction that is up, in the place of the file's", vectorArgument)

/** Reads the engine profiles that the user has saved in the window. It changes nothing on disk. */
export async function readSavedProfiles(): Promise<Profile[]> {
  const { SettingsStore } = await import('../storage/settings-store')
  const settings = await new SettingsStore(dataFolder(), () => {}).peek()
  return settings.profiles ?? []
}

/** Throws if `--nearest` is greater than `--distance`. */
export function checkDistances({ nearest = 0, distance = Infinity }: PlayerFlags): void {
  if (nearest > distance) {
    throw new UserError(`--nearest (${nearest}) must not be greater than --distance (${distance}).`)
  }
}

/** Finds a target by name. An engine's exact id comes first, then a saved profile, then a loose name of an engine. */
function findTarget(name: string, targets: readonly Target[]): Target | undefined {
  const withId = (id: string | undefined): Target | undefined => targets.find((target) => target.id === id)
  const exactId = ENGINE_IDS.find((id) => id === name.trim())
  return withId(exactId) ?? withId(profileId(name)) ?? withId(findEngineByName(name))
}

/** Returns the targets that `--engine` names, each once and in order. It throws if one is unknown or none is named. */
export async function resolveTargets({ engine = [] }: PlayerFlags): Promise<Target[]> {
  const names = [engine].flat()
  const choices = `Choose from ${ENGINE_IDS.join(', ')}, or a profile saved in the window.`
  if (names.length === 0) throw new UserError(`Name the targets with --engine. ${choices}`)
  const availableTargets = allTargets(await readSavedProfiles())
  const targets = names.map((name) => {
    const target = findTarget(name, availableTargets)
    if (!target) throw new UserError(`There is no engine "${name}". ${choices}`)
    return target
  })
  return [...new Set(targets)]
}
