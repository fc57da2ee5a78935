import { UserError } from '@core/basics/errors'
import { resolveCamera } from '@core/camera/camera'
import { resolveView } from '@core/camera/view-options'
import { isBetweenPlanes, sampleDepth } from '@core/depth/precision'
import { describeSetup } from '@core/depth/setup'
import { formatNumber } from '@core/text/numbers'
import { EXIT, formatTable, printResult, type JsonFlag } from './output'
import { DEFAULT_SIZE, resolveViewFlags, type ViewFlags } from './view-flags'

/** Runs `clipspace depth`, which prints the depth buffer's precision at the distance `--at`. It needs no model. */
export async function runDepth(flags: ViewFlags & JsonFlag & { at: number }): Promise<number> {
  const view = resolveView(await resolveViewFlags(flags, undefined), null, 1)
  const { mapping } = resolveCamera(view, null, DEFAULT_SIZE)
  const planes = `near ${formatNumber(mapping.near, 9)}, far ${formatNumber(mapping.far, 9)}`
  if (!isBetweenPlanes(mapping, flags.at)) {
    throw new UserError(`A distance of ${flags.at} is clipped: it lies outside the planes (${planes}).`)
  }
  const sample = sampleDepth(mapping, flags.at)
  printResult(flags, sample, [
    `At ${flags.at}, surfaces closer together than ${formatNumber(sample.step, 3)} can flicker.`,
    ...formatTable([
      ['Set-up', `${describeSetup(mapping)}, ${mapping.projection}, ${planes}`],
      ['NDC depth', formatNumber(sample.ndc, 9)],
      ['Window depth', formatNumber(sample.window, 9)],
      ['Stored value', formatNumber(sample.stored, 9)],
      ['Shared by', sample.interval.map((end) => formatNumber(end, 10)).join(' to ')],
    ]),
  ])
  return EXIT.fine
}
