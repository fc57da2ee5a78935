import { MessageChannelMain, type UtilityProcess } from 'electron'
import { messageOf } from '@core/basics/errors'
import type { Outcome } from '@core/review/review'
import type { ReviewPlan } from '../review/review-model'
import type { HistoryStore } from '../storage/history-store'
import { ask, end, fork } from './importer-process'
import { describeModelFile } from './model-loader'
import type { Page } from './page'

/** What the readers' WebAssembly grows by is never given back, so a process is replaced after this many models. */
const MOST_USES = 25

/** Reviews models for a page, one at a time. Starting a process costs more than a small model, so one serves many. */
export class Reviewer {
  private running: { process: UtilityProcess; uses: number; isBusy: boolean } | null = null

  constructor(
    private readonly page: Page,
    private readonly history?: HistoryStore,
  ) {}

  /** The page gets the model as a load whose id is the ticket, and then the event `review`. */
  async review(ticket: number, plan: ReviewPlan): Promise<void> {
    if (this.running && (this.running.isBusy || this.running.uses >= MOST_USES)) this.stop()
    const running = this.running ?? this.start()
    running.uses++
    running.isBusy = true
    const { port1, port2 } = new MessageChannelMain()
    this.page.announceLoad({ ...describeModelFile(plan.path), loadId: ticket, reason: 'reviewed' }, port2)
    let outcome: Outcome
    try {
      outcome = { review: await ask(running.process, 'review', await this.asLastSeen(plan, running.process), port1) }
    } catch (error) {
      outcome = { error: messageOf(error) }
    }
    running.isBusy = false
    this.page.emit('review', { ticket, outcome })
  }

  stop(): void {
    if (this.running) end(this.running.process)
    this.running = null
  }

  /** With what the user has said of the model in the window, so that its tile and the window agree. */
  private async asLastSeen(plan: ReviewPlan, process: UtilityProcess): Promise<ReviewPlan> {
    const known = await this.history?.entryOf(await ask(process, 'identify', plan.path)).catch(() => undefined)
    if (!known) return plan
    const { folders, metresPerUnit, seenFrom, view } = known
    const options = { folders: [...new Set([...(plan.options.folders ?? []), ...folders])] }
    return { ...plan, options, remembered: { metresPerUnit, seenFrom, upAxis: view?.upAxis } }
  }

  private start(): NonNullable<Reviewer['running']> {
    const started = { process: fork('reviewer'), uses: 0, isBusy: false }
    started.process.once('exit', () => this.running === started && (this.running = null))
    return (this.running = started)
  }
}
