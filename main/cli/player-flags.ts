// The flags that say where a model ships to and how its players see it.
import { InvalidArgumentError, Option, type Command } from 'commander'
import { UserError } from '@core/basics/errors'
import { ENGINE_IDS, findEngineByName } from '@core/depth/engines'
import type { PlayerOptions } from '@core/flicker/player-options'
import { allTargets, profileId, type Profile, type Target } from '@core/flicker/targets'
import { MODEL_UNITS } from '@core/text/numbers'
import { dataFolder } from '../storage/data-folder'
import { numberArgument, vectorArgument } from './view-flags'

export interface PlayerFlags extends PlayerOptions {
  /** One engine, if it came before the command's name. */
  engine?: string[] | string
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

export async function readSavedProfiles(): Promise<Profile[]> {
  const { SettingsStore } = await import('../storage/settings-store')
  return (await new SettingsStore(dataFolder(), () => {}).peek()).profiles ?? []
}

export function checkDistances({ nearest = 0, distance = Infinity }: PlayerFlags): void {
  if (nearest > distance)
    throw new UserError(`--nearest (${nearest}) must not be greater than --distance (${distance}).`)
}

export async function resolveTargets({ engine = [] }: PlayerFlags): Promise<Target[]> {
  const names = [engine].flat()
  const choices = `Choose from ${ENGINE_IDS.join(', ')}, or a profile saved in the window.`
  if (names.length === 0) throw new UserError(`Name the targets with --engine. ${choices}`)
  const known = allTargets(await readSavedProfiles())
  const targets = names.map((name) => {
    const id = ENGINE_IDS.find((each) => each === name.trim())
    const target = [id, profileId(name), findEngineByName(name)].flatMap((each) =>
      known.filter((target) => target.id === each),
    )[0]
    if (!target) throw new UserError(`There is no engine "${name}". ${choices}`)
    return target
  })
  return [...new Set(targets)]
}
