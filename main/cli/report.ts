// `clipspace report`: reviews many models, and writes their contact sheet as one web page.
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
import { EXIT, formatWarnings, printResult, writeOutput, type JsonFlag } from './output'
import { checkDistances, readSavedProfiles, resolveTargets, withPlayerFlags, type PlayerFlags } from './player-flags'
import { numberArgument } from './view-flags'

interface ReportFlags extends JsonFlag, PlayerFlags {
  output: string
  maxTriangles?: number
  /** The longest side that a texture may have, in pixels. */
  maxTexture?: number
}

function budgetArgument(text: string): number {
  const limit = numberArgument(text)
  if (!Number.isInteger(limit) || limit < 0) throw new InvalidArgumentError('A budget is a whole number from 0 up.')
  return limit
}

/** Adds the options of `ReportFlags` to a command. */
export const withReportFlags = (command: Command): Command =>
  withPlayerFlags(command)
    .requiredOption('-o, --output <file.html>', 'the page to write')
    .option('--max-triangles <count>', 'the most triangles that a model may have', budgetArgument)
    .option('--max-texture <pixels>', 'the longest side that a texture may have', budgetArgument)

/**
 * Reviews all the models in one hidden window, and calls `onReviewed` for each in order. If a model crashes the window,
 * that model is reported as failed, and a new window goes on with the rest.
 */
async function reviewAll(
  models: readonly ListedModel[],
  targets: ChosenTargets,
  { distance, nearest, unit, up }: PlayerFlags,
  runElectron: RunElectron,
  onReviewed: (reviewed: ReviewedModel, index: number) => void,
): Promise<void> {
  const players = { distance, nearest, unit, up }
  let doneCount = 0
  function finishModel(reviewed: ReviewedModel): void {
    const index = doneCount
    doneCount++
    onReviewed(reviewed, index)
  }

  while (doneCount < models.length) {
    let hasWindowStarted = false
    const remaining = models
      .slice(doneCount)
      .map(({ file, options }) => ({ path: resolve(file), folders: options.folders }))
    try {
      await runInHiddenWindow({ kind: 'report', models: remaining, targets, players }, runElectron, (step) => {
        // The first step is null, and only shows that the window works.
        hasWindowStarted = true
        if (step) finishModel(toReviewedModel(step as PicturedReview))
      })
    } catch (error) {
      if (!hasWindowStarted) throw error
      if (doneCount < models.length) finishModel({ error: messageOf(error), picture: null })
    }
  }
}

/** Prints whether one model passes, and returns its exit status. `progress` is a prefix such as "[2/10]". */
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
    ...formatWarnings(warnings),
  ])
  return passes ? EXIT.fine : EXIT.findings
}

/** Runs the command on every model at `paths`, writes the page, and resolves to the exit status. */
export async function runReport(
  paths: readonly string[],
  flags: ReportFlags,
  runElectron: RunElectron,
): Promise<number> {
  const { output, maxTriangles = null, maxTexture = null } = flags
  checkDistances(flags)
  const chosenTargets = flags.engine ? await resolveTargets(flags) : null
  if (flags.up && !upAxisAlong(flags.up)) throw new UserError('--up must be 0,1,0 or 0,0,1.')
  if (formatOfName(output) || paths.some((path) => modelKey(path) === modelKey(output))) {
    throw new UserError('The report would overwrite a model. Choose another -o.')
  }
  const models: ListedModel[] = []
  for (const path of paths) models.push(...(await listModelsAt(path, true)))

  const budgets = { triangles: maxTriangles, texture: maxTexture }
  const names = tileNames(models.map(({ file }) => resolve(file)))
  const tiles = names.map((name, index) => ({ index, name, reviewed: null as ReviewedModel | null }))
  const targets = { ids: chosenTargets && chosenTargets.map(({ id }) => id), profiles: await readSavedProfiles() }
  let status: number = EXIT.fine
  await reviewAll(models, targets, flags, runElectron, (reviewed, index) => {
    tiles[index].reviewed = reviewed
    const progress = `[${index + 1}/${models.length}]`
    status = Math.max(status, printReview(flags, models[index].file, progress, reviewed, budgets))
  })

  const name = paths.length === 1 ? basename(resolve(paths[0])) : 'Models'
  const targetNames = (chosenTargets ?? defaultTargets()).map((target) => target.name)
  writeOutput(output, renderSheetReport({ name, date: new Date(), tiles, budgets, targets: targetNames }))
  if (!flags.json) printResult(flags, {}, [`Wrote ${output}. ${describeSheet(tiles, budgets)}.`])
  return status
}
