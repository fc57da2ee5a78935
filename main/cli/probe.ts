import { resolve } from 'node:path'
import { InvalidArgumentError } from 'commander'
import { UserError } from '@core/basics/errors'
import type { Pixel } from '@core/camera/camera'
import type { ProbeResult } from '@core/ipc/job'
import { formatNumber } from '@core/text/numbers'
import { runInHiddenWindow, type RunElectron } from './hidden-window'
import { EXIT, formatTable, printResult, type JsonFlag } from './output'
import { DEFAULT_SIZE, resolveViewFlags, type ViewFlags } from './view-flags'

/** The flag may be given several times. */
export function pixelArgument(text: string, earlier: Pixel[] = []): Pixel[] {
  const [x, y] = /^\s*(\d+)(?:\.\d*)?\s*,\s*(\d+)(?:\.\d*)?\s*$/.exec(text)?.slice(1).map(Number) ?? []
  if (x === undefined) throw new InvalidArgumentError('Expected a pixel counted from the top left, such as 640,360.')
  return [...earlier, [x, y]]
}

function describePixel(result: ProbeResult, pixel: Pixel): string[] {
  if (!result.hit) return [`Pixel ${pixel}: nothing is drawn there.`]
  const list = (values: readonly number[] | null): string =>
    values?.map((value) => formatNumber(value, 9)).join(', ') ?? 'unknown'
  return [
    `Pixel ${pixel}: ${result.part}${result.triangle === null ? '' : `, triangle ${result.triangle}`}`,
    ...formatTable([
      ['Object', list(result.object)],
      ['World', list(result.world)],
      ['View', list(result.view)],
      ['Clip', list(result.clip)],
      ['NDC', list(result.ndc)],
      ['Window', list(result.window)],
      ['Predicted', list([result.predicted])],
      ['Measured', list([result.measured]) + (result.emulated ? ' (emulated)' : '')],
      ['Step', formatNumber(Number(result.step) || Infinity, 3)],
    ]),
  ]
}

const describeLayers = ({ layers = [] }: ProbeResult): string[] =>
  layers.map(
    ({ part, triangle, distance, predicted, outcome }, i) =>
      `  ${i + 1}. ${part}, triangle ${triangle}: at ${formatNumber(distance, 9)}, stored as ${formatNumber(predicted, 9)}, ${outcome}`,
  )

export async function runProbe(
  file: string,
  flags: ViewFlags & JsonFlag & { pixel: Pixel[]; layers?: true },
  runElectron: RunElectron,
): Promise<number> {
  const { pixel: pixels, size = DEFAULT_SIZE } = flags
  const outside = pixels.find(([x, y]) => x >= size.width || y >= size.height)
  if (outside) throw new UserError(`Pixel ${outside} lies outside the picture, which is ${size.width}×${size.height}.`)
  const job = {
    kind: 'probe',
    file: resolve(file),
    size,
    pixels,
    layers: flags.layers,
    viewOptions: await resolveViewFlags(flags, file),
  } as const
  const { fields } = await runInHiddenWindow<{ results: ProbeResult[] }>(job, runElectron)
  fields.results.forEach((result, i) =>
    printResult(flags, result, [...describePixel(result, pixels[i]), ...describeLayers(result)]),
  )
  return EXIT.fine
}
