import { MessageChannelMain, type UtilityProcess } from 'electron'
import { serializeError } from '@core/basics/errors'
import type { ReviewReply } from '@core/ipc/job'
import type { ReviewPlan } from '../review/review-model'
import type { HistoryStore } from '../storage/history-store'
import { describeModelFile } from './model-loader'
import type { Page } from './page'
import { forkWorker, killWorker, sendTask } from './worker-process'

/** What the readers' WebAssembly grows by is never given back, so a process is replaced after this many models. */
const MAX_MODELS_PER_PROCESS = 25

/** Reviews models for a page, one at a time. Starting a process costs more than a small model, so one serves many. */
export class Reviewer {
  private running: { process: UtilityProcess; uses: number; isBusy: boolean } | null = null

  constructor(
    private readonly page: Page,
    private readonly history?: HistoryStore,
  ) {}

  /** The page gets the model as a load whose id is the ticket, and then the event `review`. */
  async review(ticket: number, plan: ReviewPlan): Promise<void> {
    if (this.running && (this.running.isBusy || this.running.uses >= MAX_MODELS_PER_PROCESS)) this.stop()
    const running = this.running ?? this.start()
    running.uses++
    running.isBusy = true
    const { port1, port2 } = new MessageChannelMain()
    this.page.announceLoad({ ...describeModelFile(plan.path), loadId: ticket, reason: 'reviewed' }, port2)
    let reply: ReviewReply
    try {
      reply = {
        review: await sendTask(running.process, 'review', await this.applyHistory(plan, running.process), port1),
      }
    } catch (error) {
      reply = { error: serializeError(error) }
    }
    running.isBusy = false
    this.page.emit('review', { ticket, reply })
  }

  stop(): void {
    if (this.running) killWorker(this.running.process)
    this.running = null
  }

  /** With what the user has said of the model in the window, so that its tile and the window agree. */
  private async applyHistory(plan: ReviewPlan, process: UtilityProcess): Promise<ReviewPlan> {
    const known = await this.history?.entryOf(await sendTask(process, 'identify', plan.path)).catch(() => undefined)
    if (!known) return plan
    const { folders, metresPerUnit, seenFrom, view } = known
    const options = { folders: [...new Set([...(plan.options.folders ?? []), ...folders])] }
    return { ...plan, options, remembered: { metresPerUnit, seenFrom, upAxis: view?.upAxis } }
  }

  private start(): NonNullable<Reviewer['running']> {
    const started = { process: forkWorker('reviewer'), uses: 0, isBusy: false }
    started.process.once('exit', () => this.running === started && (this.running = null))
    return (this.running = started)
  }
}
