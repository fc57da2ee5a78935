import { basename, resolve } from 'node:path'
import { InvalidArgumentError, type Command } from 'commander'
import { messageOf, UserError } from '@core/basics/errors'
import { upAxisAlong } from '@core/camera/view-options'
import { defaultTargets } from '@core/flicker/targets'
import { toReviewedModel, type PicturedReview } from '@core/ipc/job'
import { renderSheetReport } from '@core/report/sheet-report'
import { failureReasons, type Budgets, type ChosenTargets, type ReviewedModel } from '@core/review/review'
import { describeSheet, tileNames } from '@core/review/sheet'
import { formatOfName } from '@core/scene/formats'
import { modelKey } from '../storage/model-key'
import { listModelsAt, type ListedModel } from './each-model'
import { runInHiddenWindow, type RunElectron } from './hidden-window'
import { EXIT, printResult, writeOutput, type JsonFlag } from './output'
import { checkDistances, readSavedProfiles, resolveTargets, withPlayerFlags, type PlayerFlags } from './player-flags'
import { numberArgument } from './view-flags'

interface ReportFlags extends JsonFlag, PlayerFlags {
  output: string
  maxTriangles?: number
  maxTexture?: number
}

function budgetArgument(text: string): number {
  const limit = numberArgument(text)
  if (!Number.isInteger(limit) || limit < 0) throw new InvalidArgumentError('A budget is a whole number from 0 up.')
  return limit
}

export const withReportFlags = (command: Command): Command =>
  withPlayerFlags(command)
    .requiredOption('-o, --output <file.html>', 'the page to write')
    .option('--max-triangles <count>', 'the most triangles that a model may have', budgetArgument)
    .option('--max-texture <pixels>', 'the longest side that a texture may have', budgetArgument)

/** One hidden window does them all. If a model brings it down, that one is marked, and another goes on with the rest. */
async function reviewAll(
  models: readonly ListedModel[],
  targets: ChosenTargets,
  { distance, nearest, unit, up }: PlayerFlags,
  runElectron: RunElectron,
  onReviewed: (reviewed: ReviewedModel, index: number) => void,
): Promise<void> {
  let done = 0
  while (done < models.length) {
    let hasStarted = false
    const rest = models.slice(done).map(({ file, options }) => ({ path: resolve(file), folders: options.folders }))
    try {
      await runInHiddenWindow(
        { kind: 'report', models: rest, targets, players: { distance, nearest, unit, up } },
        runElectron,
        (step) => {
          hasStarted = true
          if (step) onReviewed(toReviewedModel(step as PicturedReview), done++)
        },
      )
    } catch (error) {
      if (!hasStarted) throw error
      if (done < models.length) onReviewed({ error: messageOf(error), picture: null }, done++)
    }
  }
}

function printReview(
  flags: JsonFlag,
  file: string,
  progress: string,
  { review, error }: ReviewedModel,
  budgets: Budgets,
): number {
  if (!review) {
    printResult(flags, { file, error }, [`${progress} ${file}: cannot be opened. ${error}`])
    return EXIT.failed
  }
  const { warnings } = review
  const reasons = failureReasons(review, budgets)
  const passes = reasons.length === 0
  printResult(flags, { file, passes, reasons, warnings }, [
    `${progress} ${file}: ${passes ? 'passes' : 'fails'}`,
    ...reasons.map((reason) => `  ${reason}`),
    ...warnings.map((warning) => `  warning: ${warning}`),
  ])
  return passes ? EXIT.fine : EXIT.findings
}

export async function runReport(
  paths: readonly string[],
  flags: ReportFlags,
  runElectron: RunElectron,
): Promise<number> {
  const { output, maxTriangles = null, maxTexture = null } = flags
  checkDistances(flags)
  const chosen = flags.engine ? await resolveTargets(flags) : null
  if (flags.up && !upAxisAlong(flags.up)) throw new UserError('--up must be 0,1,0 or 0,0,1.')
  if (formatOfName(output) || paths.some((path) => modelKey(path) === modelKey(output))) {
    throw new UserError('The report would overwrite a model. Choose another -o.')
  }
  const models: ListedModel[] = []
  for (const path of paths) models.push(...(await listModelsAt(path, true)))

  const budgets = { triangles: maxTriangles, texture: maxTexture }
  const names = tileNames(models.map(({ file }) => resolve(file)))
  const tiles = names.map((name, index) => ({ index, name, reviewed: null as ReviewedModel | null }))
  const targets = { ids: chosen && chosen.map(({ id }) => id), profiles: await readSavedProfiles() }
  let status: number = EXIT.fine
  await reviewAll(models, targets, flags, runElectron, (reviewed, index) => {
    tiles[index].reviewed = reviewed
    status = Math.max(
      status,
      printReview(flags, models[index].file, `[${index + 1}/${models.length}]`, reviewed, budgets),
    )
  })

  const name = paths.length === 1 ? basename(resolve(paths[0])) : 'Models'
  const judgedIn = (chosen ?? defaultTargets()).map((target) => target.name)
  writeOutput(output, renderSheetReport({ name, date: new Date(), tiles, budgets, targets: judgedIn }))
  if (!flags.json) printResult(flags, {}, [`Wrote ${output}. ${describeSheet(tiles, budgets)}.`])
  return status
}
