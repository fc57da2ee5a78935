import { MessageChannelMain, type UtilityProcess } from 'electron'
import { serializeError } from '@core/basics/errors'
import type { ReviewReply } from '@core/ipc/job'
import type { ReviewPlan } from '../review/review-model'
import type { HistoryStore } from '../storage/history-store'
import { describeModelFile } from './model-loader'
import type { Page } from './page'
import { forkWorker, killWorker, sendTask } from './worker-process'

/** The readers' WebAssembly memory never shrinks, so a process is replaced after this many models. */
const MAX_MODELS_PER_PROCESS = 25

interface ReviewWorker {
  process: UtilityProcess
  /** How many models the process has been given. */
  modelCount: number
  isBusy: boolean
}

/** Reviews models for a page, one at a time. Starting a process costs more than a small model, so one serves many. */
export class Reviewer {
  private worker: ReviewWorker | null = null

  constructor(
    private readonly page: Page,
    private readonly history?: HistoryStore,
  ) {}

  /**
   * Reviews a model, in the place of any review that is under way. The page gets the model as a load whose id is the
   * ticket, and then the event `review`.
   */
  async review(ticket: number, plan: ReviewPlan): Promise<void> {
    if (this.worker && (this.worker.isBusy || this.worker.modelCount >= MAX_MODELS_PER_PROCESS)) this.stop()
    this.worker ??= this.startWorker()
    const { worker } = this
    worker.modelCount++
    worker.isBusy = true
    const { port1: workerPort, port2: pagePort } = new MessageChannelMain()
    this.page.announceLoad({ ...describeModelFile(plan.path), loadId: ticket, reason: 'reviewed' }, pagePort)
    let reply: ReviewReply
    try {
      const fullPlan = await this.applyHistory(plan, worker.process)
      reply = { review: await sendTask(worker.process, 'review', fullPlan, workerPort) }
    } catch (error) {
      reply = { error: serializeError(error) }
    }
    worker.isBusy = false
    this.page.emit('review', { ticket, reply })
  }

  /** Ends the process. The next review starts a new one. */
  stop(): void {
    if (this.worker) killWorker(this.worker.process)
    this.worker = null
  }

  /** Adds what the user has set for the model in the window to a plan, so that its tile and the window agree. */
  private async applyHistory(plan: ReviewPlan, process: UtilityProcess): Promise<ReviewPlan> {
    if (!this.history) return plan
    const key = await sendTask(process, 'modelKey', plan.path)
    const entry = await this.history.entryOf(key).catch(() => undefined)
    if (!entry) return plan
    const { folders, metresPerUnit, seenFrom, view } = entry
    const options = { folders: [...new Set([...(plan.options.folders ?? []), ...folders])] }
    return { ...plan, options, remembered: { metresPerUnit, seenFrom, upAxis: view?.upAxis } }
  }

  private startWorker(): ReviewWorker {
    const worker = { process: forkWorker('reviewer'), modelCount: 0, isBusy: false }
    worker.process.once('exit', () => {
      if (this.worker === worker) this.worker = null
    })
    return worker
  }
}
