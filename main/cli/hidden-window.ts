// The command line's end of a job in a hidden window. The two processes exchange files in a temporary folder, whose
// names are defined here. `openJobWindow` is the other end.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { deserializeError, UserError, type SerializedError } from '@core/basics/errors'
import type { Job } from '@core/ipc/job'

/** The argument that starts the app as a hidden window. The folder's path follows it. */
export const JOB_FLAG = '--job-folder='
export const JOB_FILES = { job: 'job.json', outcome: 'outcome.json', picture: 'picture.png' } as const
/** Returns the name of the file that holds one of a long job's results. Steps are counted from 0. */
export const stepFile = (step: number): string => `step-${step}.json`

const POLL_MS = 100
/** How much of the end of Electron's log is shown if it fails, in characters. */
const LOG_TAIL_LENGTH = 2000

/** Runs the app under Electron until it exits, and gives its status and log. The launcher script provides this. */
export type RunElectron = (args: string[], options: { visible: boolean }) => Promise<{ status: number; log: string }>

/**
 * Runs a job, and resolves to its results and its picture, if it drew one. It rejects with the job's error. `onStep` is
 * called with each of a long job's results as they come.
 */
export async function runInHiddenWindow<Fields>(
  job: Job,
  runElectron: RunElectron,
  onStep?: (step: unknown) => void,
): Promise<{ fields: Fields; png: Buffer | null }> {
  const folder = mkdtempSync(join(tmpdir(), 'clipspace-job-'))
  const readIfPresent = (name: string): Buffer | null =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : null
  let nextStep = 0
  function readNewSteps(): void {
    for (;;) {
      const step = readIfPresent(stepFile(nextStep))
      if (!step) return
      onStep?.(JSON.parse(step.toString()))
      nextStep++
    }
  }
  const pollTimer = onStep && setInterval(readNewSteps, POLL_MS)
  try {
    writeFileSync(join(folder, JOB_FILES.job), JSON.stringify(job))
    const { status, log } = await runElectron([JOB_FLAG + folder], { visible: false })
    readNewSteps()
    const outcomeJson = readIfPresent(JOB_FILES.outcome)
    if (!outcomeJson) {
      throw new UserError(
        `Electron ended with status ${status} before the work was done.\n${log.slice(-LOG_TAIL_LENGTH)}`,
      )
    }
    const outcome: { error: SerializedError } | { fields: Fields } = JSON.parse(outcomeJson.toString())
    if ('error' in outcome) throw deserializeError(outcome.error)
    return { fields: outcome.fields, png: readIfPresent(JOB_FILES.picture) }
  } finally {
    clearInterval(pollTimer)
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  }
}
