import { readFileSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { app, Menu } from 'electron'
import { serializeError } from '@core/basics/errors'
import type { PageRequests } from '@core/ipc/contract'
import type { Job } from '@core/ipc/job'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import { JOB_FILES, stepFile } from '../cli/hidden-window'
import { printError, toJson } from '../cli/output'
import { describeFileError } from '../file-errors'
import { Environments } from './environments'
import { ModelLoader } from './model-loader'
import { Page } from './page'
import { Reviewer } from './reviewer'

/**
 * Runs the command line's job in a hidden window, and exits the app. The job is read from `folder`, and its results are
 * written there: see `runInHiddenWindow` for the other end.
 */
export async function openJobWindow(folder: string): Promise<void> {
  const job: Job = JSON.parse(readFileSync(join(folder, JOB_FILES.job), 'utf8'))
  Menu.setApplicationMenu(null)
  app.dock?.hide()
  const page = new Page({ show: false, width: 64, height: 64 })
  const loader = new ModelLoader(page)
  const loadId =
    'file' in job
      ? loader.start(job.file, async () => ({ options: {}, viewOptions: job.viewOptions, isHeadless: true }))
      : 0

  const reviewer = new Reviewer(page)
  let stepCount = 0

  function finish(outcome: PageRequests['finishJob']): void {
    // `doctor` also reports what only the main process knows.
    const runtime = job.kind === 'doctor' && { electron: process.versions.electron, executable: process.execPath }
    const savedOutcome = 'fields' in outcome ? { fields: { ...runtime, ...outcome.fields } } : outcome
    try {
      if ('fields' in outcome && outcome.png) writeFileSync(join(folder, JOB_FILES.picture), outcome.png)
      writeFileSync(join(folder, JOB_FILES.outcome), toJson(savedOutcome))
    } catch (error) {
      printError(describeFileError(error))
    }
    app.exit()
  }
  page.window.webContents.on('render-process-gone', (_, { reason }) =>
    finish({ error: { message: `The drawing process ended (${reason}).`, details: { code: 'page-died', reason } } }),
  )

  await page.start('job.html', {
    async ready() {
      page.emit('job', job)
      const environments = new Environments(page, null)
      if (job.kind === 'report') await environments.send(DEFAULT_LIGHTING.environment)
      if (job.kind !== 'render') return
      const environmentSent = job.environmentFile
        ? environments.open(job.environmentFile)
        : environments.send(job.lighting.environment)
      await environmentSent.catch((error) => finish({ error: serializeError(error) }))
    },
    // The importer is ended as soon as the model has arrived, to free its memory before drawing needs its own.
    modelShown: () => loader.stop(loadId),
    async review({ ticket, index, targets }) {
      if (job.kind !== 'report') return
      const { path, folders } = job.models[index]
      await reviewer.review(ticket, { path, options: { folders }, targets, players: job.players })
    },
    // A step is written under another name and then renamed, so that the command line never reads half of one.
    reportJobStep(json) {
      const path = join(folder, stepFile(stepCount++))
      writeFileSync(`${path}.part`, json)
      renameSync(`${path}.part`, path)
    },
    finishJob: finish,
  })
}
