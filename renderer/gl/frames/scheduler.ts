import { resetState, type Device } from '../device'
import { nextTask, waitForGpu, type GpuTask } from './gpu-task'

/** The earlier goes first. */
const PRIORITIES = ['frame', 'upload', 'readout', 'capture', 'refine'] as const
export type Priority = (typeof PRIORITIES)[number]

/** What a slice should take on the GPU. With the one that waits behind it, this is what input can be kept waiting. */
const SLICE_MS = 16
/** On a driver that draws no more than this in a slice, every frame is slow, and so is each switch. Slices are longer. */
const SLOW_DRIVER = { budget: 400_000, sliceMs: 48 }
const MAX_SLICES_IN_FLIGHT = 2
/** A slice also ends after this long on the UI thread. */
const MAX_CPU_MS = 8
const MIN_BUDGET = 30_000
/** Refining rests for this long after a readout, since the cursor is likely to move on. */
const REFINE_HOLD_MS = 250

interface Job {
  task: GpuTask<unknown>
  priority: Priority
  isWaiting: boolean
  /** The cost of its next step. */
  nextStepCost: number
  resolve(value: unknown): void
  reject(reason: unknown): void
}

/** Owns what is done when on one context. It works in slices that are short on the driver at hand. */
export class Scheduler {
  private readonly jobs = new Set<Job>()
  private budget = 2 * MIN_BUDGET
  private slicesInFlight = 0
  private lastDoneAt = 0
  private isPumping = false
  private holdTimer: ReturnType<typeof setTimeout> | undefined

  constructor(private readonly device: Device) {}

  /** Does work in slices. Aborting drops the rest of it. */
  run<Result>(work: GpuTask<Result>, rank: Priority, signal?: AbortSignal): Promise<Result> {
    const { promise, resolve, reject } = Promise.withResolvers<Result>()
    const job: Job = { task: work, priority: rank, isWaiting: false, nextStepCost: 0, resolve, reject }
    const drop = (): void => this.fail(job, signal?.reason)
    this.jobs.add(job)
    signal?.addEventListener('abort', drop)
    if (signal?.aborted) drop()
    void this.pump()
    return promise.finally(() => signal?.removeEventListener('abort', drop))
  }

  /** Does work in one go, ahead of all the rest. It must have nothing to wait for. */
  runNow<Result>(work: GpuTask<Result>): Result {
    resetState(this.device)
    for (;;) {
      const { done, value } = work.next()
      if (done) return value
      if (typeof value !== 'number') throw new Error('The picture needs something that has not arrived yet.')
    }
  }

  /** A readout would wait behind the slices in flight, which are long on a slow driver. */
  holdRefining(): void {
    if (this.budget >= SLOW_DRIVER.budget) return
    clearTimeout(this.holdTimer)
    this.holdTimer = setTimeout(() => {
      this.holdTimer = undefined
      void this.pump()
    }, REFINE_HOLD_MS)
  }

  private fail(job: Job, reason: unknown): void {
    if (this.jobs.delete(job)) job.task.return(undefined)
    job.reject(reason)
  }

  /** Uploads cost a driver little, and the user is waiting for them, so they do not queue behind drawing. */
  private pickNextJob(): Job | undefined {
    return [...this.jobs]
      .filter(
        ({ isWaiting, priority: rank }) =>
          !isWaiting && (this.slicesInFlight < MAX_SLICES_IN_FLIGHT || rank === 'upload'),
      )
      .filter(({ priority: rank }) => rank !== 'refine' || this.holdTimer === undefined)
      .sort((a, b) => PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority))[0]
  }

  private async pump(): Promise<void> {
    if (this.isPumping) return
    this.isPumping = true
    await nextTask()
    for (let job = this.pickNextJob(); job; job = this.pickNextJob()) {
      try {
        this.runSlice(job)
      } catch (error) {
        this.fail(job, error)
      }
      await nextTask()
    }
    this.isPumping = false
  }

  private runSlice(job: Job): void {
    const start = performance.now()
    let cost = 0
    resetState(this.device)
    do {
      cost += job.nextStepCost
      job.nextStepCost = 0
      const { done, value } = job.task.next()
      if (done) {
        this.jobs.delete(job)
        job.resolve(value)
        break
      }
      if (typeof value === 'number') job.nextStepCost = value
      else this.suspend(job, value)
    } while (
      !job.isWaiting &&
      (cost === 0 || cost + job.nextStepCost <= this.budget) &&
      performance.now() - start < MAX_CPU_MS
    )
    if (cost > 0) void this.trackSlice(cost, start)
    else this.device.gl.flush()
  }

  private suspend(job: Job, awaited: Promise<unknown>): void {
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
  private async trackSlice(cost: number, start: number): Promise<void> {
    this.slicesInFlight++
    await waitForGpu(this.device.gl)
    const now = performance.now()
    const sliceMs = this.budget < SLOW_DRIVER.budget ? SLOW_DRIVER.sliceMs : SLICE_MS
    const fitting = (cost * sliceMs) / Math.max(1, now - Math.max(start, this.lastDoneAt))
    const isTelling = cost > this.budget / 3 || now - start > 2 * sliceMs
    if (isTelling) this.budget = Math.max(MIN_BUDGET, 0.7 * this.budget, Math.min(fitting, 2 * this.budget))
    this.lastDoneAt = now
    this.slicesInFlight--
    void this.pump()
  }
}
