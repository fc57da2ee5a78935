import { resetState, type Device } from '../device'
import { gpuCaughtUp, nextTask } from './pause'
import type { Work } from './work'

/** The earlier goes first. */
const RANKS = ['frame', 'upload', 'readout', 'capture', 'refine'] as const
export type Rank = (typeof RANKS)[number]

/** What a slice should take on the GPU. With the one that waits behind it, this is what input can be kept waiting. */
const SLICE_MS = 16
/** On a driver that draws no more than this in a slice, every frame is slow, and so is each switch. Slices are longer. */
const SLOW = { budget: 400_000, sliceMs: 48 }
const MOST_IN_FLIGHT = 2
/** A slice also ends after this long on the UI thread. */
const MOST_CPU_MS = 8
const LEAST_BUDGET = 30_000
/** Refining rests for this long after a readout, since the cursor is likely to move on. */
const HOLD_MS = 250

interface Job {
  work: Work<unknown>
  rank: Rank
  isWaiting: boolean
  /** The cost of its next step. */
  owed: number
  resolve(value: unknown): void
  reject(reason: unknown): void
}

/** Owns what is done when on one context. It works in slices that are short on the driver at hand. */
export class Scheduler {
  private readonly jobs = new Set<Job>()
  private budget = 2 * LEAST_BUDGET
  private inFlight = 0
  private lastDoneAt = 0
  private isPumping = false
  private hold: number | undefined

  constructor(private readonly device: Device) {}

  /** Does work in slices. Aborting drops the rest of it. */
  run<Result>(work: Work<Result>, rank: Rank, signal?: AbortSignal): Promise<Result> {
    const { promise, resolve, reject } = Promise.withResolvers<Result>()
    const job: Job = { work, rank, isWaiting: false, owed: 0, resolve, reject }
    const drop = (): void => this.fail(job, signal?.reason)
    this.jobs.add(job)
    signal?.addEventListener('abort', drop)
    if (signal?.aborted) drop()
    void this.pump()
    return promise.finally(() => signal?.removeEventListener('abort', drop))
  }

  /** Does work in one go, ahead of all the rest. It must have nothing to wait for. */
  now<Result>(work: Work<Result>): Result {
    resetState(this.device)
    for (;;) {
      const { done, value } = work.next()
      if (done) return value
      if (typeof value !== 'number') throw new Error('The picture needs something that has not arrived yet.')
    }
  }

  /** A readout would wait behind the slices in flight, which are long on a slow driver. */
  holdRefining(): void {
    if (this.budget >= SLOW.budget) return
    clearTimeout(this.hold)
    this.hold = window.setTimeout(() => {
      this.hold = undefined
      void this.pump()
    }, HOLD_MS)
  }

  private fail(job: Job, reason: unknown): void {
    if (this.jobs.delete(job)) job.work.return(undefined)
    job.reject(reason)
  }

  /** Uploads cost a driver little, and the user is waiting for them, so they do not queue behind drawing. */
  private next(): Job | undefined {
    return [...this.jobs]
      .filter(({ isWaiting, rank }) => !isWaiting && (this.inFlight < MOST_IN_FLIGHT || rank === 'upload'))
      .filter(({ rank }) => rank !== 'refine' || this.hold === undefined)
      .sort((a, b) => RANKS.indexOf(a.rank) - RANKS.indexOf(b.rank))[0]
  }

  private async pump(): Promise<void> {
    if (this.isPumping) return
    this.isPumping = true
    await nextTask()
    for (let job = this.next(); job; job = this.next()) {
      try {
        this.slice(job)
      } catch (error) {
        this.fail(job, error)
      }
      await nextTask()
    }
    this.isPumping = false
  }

  private slice(job: Job): void {
    const start = performance.now()
    let cost = 0
    resetState(this.device)
    do {
      cost += job.owed
      job.owed = 0
      const { done, value } = job.work.next()
      if (done) {
        this.jobs.delete(job)
        job.resolve(value)
        break
      }
      if (typeof value === 'number') job.owed = value
      else this.wait(job, value)
    } while (
      !job.isWaiting &&
      (cost === 0 || cost + job.owed <= this.budget) &&
      performance.now() - start < MOST_CPU_MS
    )
    if (cost > 0) void this.follow(cost, start)
    else this.device.gl.flush()
  }

  private wait(job: Job, awaited: Promise<unknown>): void {
    job.isWaiting = true
    awaited.then(
      () => {
        job.isWaiting = false
        void this.pump()
      },
      (error) => this.fail(job, error),
    )
  }

  /** The budget follows the driver's pace, by steps, since one slice may be slow only because it compiles a shader. */
  private async follow(cost: number, start: number): Promise<void> {
    this.inFlight++
    await gpuCaughtUp(this.device.gl)
    const now = performance.now()
    const sliceMs = this.budget < SLOW.budget ? SLOW.sliceMs : SLICE_MS
    const fitting = (cost * sliceMs) / Math.max(1, now - Math.max(start, this.lastDoneAt))
    const isTelling = cost > this.budget / 3 || now - start > 2 * sliceMs
    if (isTelling) this.budget = Math.max(LEAST_BUDGET, 0.7 * this.budget, Math.min(fitting, 2 * this.budget))
    this.lastDoneAt = now
    this.inFlight--
    void this.pump()
  }
}
