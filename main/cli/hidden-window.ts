// The command line hands a job to a hidden window through a temporary folder. Both ends are named here.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { deserializeError, UserError, type SerializedError } from '@core/basics/errors'
import type { Job } from '@core/ipc/job'

export const JOB_FLAG = '--job-folder='
export const JOB_FILES = { job: 'job.json', outcome: 'outcome.json', picture: 'picture.png' } as const
export const stepFile = (step: number): string => `step-${step}.json`

const POLL_MS = 100

/** Runs the app under Electron to its end. The launcher script provides it. */
export type RunElectron = (args: string[], options: { visible: boolean }) => Promise<{ status: number; log: string }>

/** `onStep` hears of a long job's results as they come. */
export async function runInHiddenWindow<Fields>(
  job: Job,
  runElectron: RunElectron,
  onStep?: (step: unknown) => void,
): Promise<{ fields: Fields; png: Buffer | null }> {
  const folder = mkdtempSync(join(tmpdir(), 'clipspace-job-'))
  const read = (name: string): Buffer | null =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : null
  let steps = 0
  function takeSteps(): void {
    for (let step; (step = read(stepFile(steps))); steps++) onStep?.(JSON.parse(step.toString()))
  }
  const polling = onStep && setInterval(takeSteps, POLL_MS)
  try {
    writeFileSync(join(folder, JOB_FILES.job), JSON.stringify(job))
    const { status, log } = await runElectron([JOB_FLAG + folder], { visible: false })
    takeSteps()
    const written = read(JOB_FILES.outcome)
    if (!written) {
      throw new UserError(`Electron ended with status ${status} before the work was done.\n${log.slice(-2000)}`)
    }
    const outcome: { error: SerializedError } | { fields: Fields } = JSON.parse(written.toString())
    if ('error' in outcome) throw deserializeError(outcome.error)
    return { fields: outcome.fields, png: read(JOB_FILES.picture) }
  } finally {
    clearInterval(polling)
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 })
  }
}
