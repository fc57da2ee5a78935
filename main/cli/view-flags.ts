// The flags that describe a camera and its depth set-up, and the parsers of their values.
import { InvalidArgumentError, Option, type Command } from 'commander'
import type { Size } from '@core/camera/camera'
import type { ViewOptions } from '@core/camera/view-options'
import { ENGINE_IDS, findEngineByName, type EngineId } from '@core/depth/engines'
import { DEPTH_FORMATS, DEPTH_RANGES } from '@core/depth/setup'
import type { Vec3 } from '@core/math/vec3'
import { MODEL_UNITS, parseNumber } from '@core/text/numbers'
import { dataFolder } from '../storage/data-folder'
import { modelKey } from '../storage/model-key'

/** The parsed view flags. `withViewFlags` describes each. */
export interface ViewFlags extends Omit<ViewOptions, 'base' | 'metresPerUnit' | 'seenFrom'> {
  unit?: keyof typeof MODEL_UNITS
  preset?: string
  size?: Size
}

/** The size of a picture without `--size`, in pixels. */
export const DEFAULT_SIZE: Size = { width: 1280, height: 720 }
const MAX_SIDE_PIXELS = 16384

/** Parses a flag's value as a number. */
export function numberArgument(text: string): number {
  // A comma is refused, since "1,000" would be a thousand to some and one to others.
  const value = text.includes(',') ? null : parseNumber(text)
  if (value === null) throw new InvalidArgumentError('Expected a number, such as 0.25 or 1e3.')
  return value
}

/** Parses a flag's value as "X,Y,Z". */
export function vectorArgument(text: string): Vec3 {
  const parts = text.split(',')
  if (parts.length !== 3) throw new InvalidArgumentError('Expected three numbers, such as 0,1.5,-4.')
  const [x, y, z] = parts.map(numberArgument)
  return [x, y, z]
}

function sizeArgument(text: string): Size {
  const [width, height] = /^(\d+)[x×](\d+)$/i.exec(text)?.slice(1).map(Number) ?? []
  if ([width, height].every((side) => side >= 1 && side <= MAX_SIDE_PIXELS)) return { width, height }
  throw new InvalidArgumentError(`Expected a size such as 1280x720, at most ${MAX_SIDE_PIXELS} a side.`)
}

function engineArgument(text: string): EngineId {
  const id = findEngineByName(text)
  if (!id) throw new InvalidArgumentError(`Expected one of ${ENGINE_IDS.join(', ')}.`)
  return id
}

const farArgument = (text: string): number | 'inf' => (/^inf(inity)?$/i.test(text) ? 'inf' : numberArgument(text))

/** Adds the options of `ViewFlags` to a command, under a heading of their own in its help. */
export const withViewFlags = (command: Command): Command =>
  command
    .optionsGroup('View (what is left out is as the window would choose it):')
    .option('--preset <name>', 'start from a saved camera preset')
    .option('--engine <name>', `an engine's depth set-up and planes: ${ENGINE_IDS.join(', ')}`, engineArgument)
    .addOption(
      new Option('--unit <unit>', "the model's unit, if the file does not say").choices(Object.keys(MODEL_UNITS)),
    )
    .option('--size <WxH>', 'size in pixels', sizeArgument)
    .option('--eye <X,Y,Z>', "the camera's position", vectorArgument)
    .option('--target <X,Y,Z>', 'the point it looks at', vectorArgument)
    .option('--up <X,Y,Z>', 'the direction that is up', vectorArgument)
    .addOption(new Option('--projection <kind>', 'the lens').choices(['perspective', 'ortho']))
    .option('--fov <degrees>', 'vertical field of view', numberArgument)
    .option('--height <units>', 'height of an ortho picture', numberArgument)
    .option('--near <distance>', 'near plane', numberArgument)
    .option('--far <distance|inf>', 'far plane', farArgument)
    .addOption(new Option('--range <range>', 'NDC depth: -1..1 or 0..1').choices(DEPTH_RANGES))
    .option('--reversed', 'give the near plane the largest depth value')
    .addOption(new Option('--format <format>', "the depth buffer's format").choices(DEPTH_FORMATS))
    .optionsGroup('Options:')

/**
 * Converts the flags to view options. `--preset` is looked up among the presets of `file` and the global ones. `keyOf`
 * gives the model's key; the main process passes one that does not touch the disk itself.
 */
export async function resolveViewFlags(
  flags: ViewFlags,
  file: string | undefined,
  keyOf: (path: string) => string | Promise<string> = modelKey,
): Promise<ViewOptions> {
  const { preset, engine, unit, eye, target, up, projection, fov, height, near, far, range, reversed, format } = flags
  const metresPerUnit = unit && MODEL_UNITS[unit]
  const options = {
    engine,
    metresPerUnit,
    eye,
    target,
    up,
    projection,
    fov,
    height,
    near,
    far,
    range,
    reversed,
    format,
  }
  if (preset === undefined) return options
  const { PresetStore } = await import('../storage/preset-store')
  const key = file === undefined ? null : await keyOf(file)
  const base = await new PresetStore(dataFolder(), () => {}).viewNamed(preset, key)
  return { ...options, base }
}
