// `clipspace probe`: follows pixels back to the model, and compares each predicted depth value with the GPU's.
import { resolve } from 'node:path'
import { InvalidArgumentError } from 'commander'
import { UserError } from '@core/basics/errors'
import type { Pixel } from '@core/camera/camera'
import type { ProbeResult } from '@core/ipc/job'
import { formatNumber } from '@core/text/numbers'
import { runInHiddenWindow, type RunElectron } from './hidden-window'
import { EXIT, formatTable, printResult, type JsonFlag } from './output'
import { DEFAULT_SIZE, resolveViewFlags, type ViewFlags } from './view-flags'

/** Parses "X,Y", dropping any fractions, and adds the pixel to those of earlier uses of the flag. */
export function pixelArgument(text: string, earlierPixels: Pixel[] = []): Pixel[] {
  const [x, y] = /^\s*(\d+)(?:\.\d*)?\s*,\s*(\d+)(?:\.\d*)?\s*$/.exec(text)?.slice(1).map(Number) ?? []
  if (x === undefined) throw new InvalidArgumentError('Expected a pixel counted from the top left, such as 640,360.')
  return [...earlierPixels, [x, y]]
}

/** Returns the readable lines on a pixel: the surface under it, and its position in each coordinate space. */
function describePixel(result: ProbeResult, pixel: Pixel): string[] {
  if (!result.hit) return [`Pixel ${pixel}: nothing is drawn there.`]
  const formatValues = (values: readonly number[] | null): string =>
    values?.map((value) => formatNumber(value, 9)).join(', ') ?? 'unknown'
  return [
    `Pixel ${pixel}: ${result.part}${result.triangle === null ? '' : `, triangle ${result.triangle}`}`,
    ...formatTable([
      ['Object', formatValues(result.object)],
      ['World', formatValues(result.world)],
      ['View', formatValues(result.view)],
      ['Clip', formatValues(result.clip)],
      ['NDC', formatValues(result.ndc)],
      ['Window', formatValues(result.window)],
      ['Predicted', formatValues([result.predicted])],
      ['Measured', formatValues([result.measured]) + (result.emulated ? ' (emulated)' : '')],
      // An infinite step arrives from the hidden window as the string "inf", which is not a number.
      ['Step', formatNumber(Number(result.step) || Infinity, 3)],
    ]),
  ]
}

const describeLayers = ({ layers = [] }: ProbeResult): string[] =>
  layers.map(
    ({ part, triangle, distance, predicted, outcome }, i) =>
      `  ${i + 1}. ${part}, triangle ${triangle}: at ${formatNumber(distance, 9)}, stored as ${formatNumber(predicted, 9)}, ${outcome}`,
  )

/** Runs the command in a hidden window, prints a result for each pixel, and resolves to the exit status. */
export async function runProbe(
  file: string,
  flags: ViewFlags & JsonFlag & { pixel: Pixel[]; layers?: true },
  runElectron: RunElectron,
): Promise<number> {
  const { pixel: pixels, size = DEFAULT_SIZE } = flags
  const outsidePixel = pixels.find(([x, y]) => x >= size.width || y >= size.height)
  if (outsidePixel) {
    throw new UserError(`Pixel ${outsidePixel} lies outside the picture, which is ${size.width}×${size.height}.`)
  }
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
