import { resetState, type Device } from '../device'
import { nextTask, waitForGpu, type GpuTask } from './gpu-task'

/** From the highest priority to the lowest. */
const PRIORITIES = ['frame', 'upload', 'readout', 'capture', 'refine'] as const
export type Priority = (typeof PRIORITIES)[number]

/** How long a slice should take on the GPU. Input can be kept waiting by one slice, and by the one queued behind it. */
const SLICE_MS = 16
/**
 * A driver whose budget is below this is slow. There every frame is slow, and so is each switch between tasks, so its
 * slices are longer.
 */
const SLOW_DRIVER = { budget: 400_000, sliceMs: 48 }
const MAX_SLICES_IN_FLIGHT = 2
/** A slice also ends after this long on the UI thread. */
const MAX_CPU_MS = 8
/** The least that a slice is allowed to cost, in triangles' worth. */
const MIN_BUDGET = 30_000
/** The factors by which one slice may change the budget. A slice may be slow only because it compiles a shader. */
const BUDGET_CHANGE = { min: 0.7, max: 2 }
/** Refining rests for this long after a readout, since the cursor is likely to move on. */
const REFINE_HOLD_MS = 250

/** A task that the scheduler has taken on, and not yet finished. */
interface Job {
  task: GpuTask<unknown>
  priority: Priority
  /** Whether a promise that the task has yielded is still pending. */
  isWaiting: boolean
  nextStepCost: number
  resolve(value: unknown): void
  reject(reason: unknown): void
}

/**
 * Decides what runs when on one context. It runs the most urgent task for one slice at a time: as many steps as fit a
 * budget of triangles. A fence after each slice measures the driver's pace, and the budget follows that.
 */
export class Scheduler {
  private readonly jobs = new Set<Job>()
  /** What one slice may cost, in triangles' worth. */
  private budget = 2 * MIN_BUDGET
  private slicesInFlight = 0
  /** When the GPU last finished a slice, by `performance.now`. */
  private lastSliceEndMs = 0
  private isRunning = false
  /** Set while refining is held back. */
  private holdTimer: ReturnType<typeof setTimeout> | undefined

  constructor(private readonly device: Device) {}

  /** Runs a task in slices. Aborting drops the rest of it, runs its `finally` blocks, and rejects with the reason. */
  run<Result>(task: GpuTask<Result>, priority: Priority, signal?: AbortSignal): Promise<Result> {
    const { promise, resolve, reject } = Promise.withResolvers<Result>()
    const job: Job = { task, priority, isWaiting: false, nextStepCost: 0, resolve, reject }
    const abort = (): void => this.fail(job, signal?.reason)
    this.jobs.add(job)
    signal?.addEventListener('abort', abort)
    if (signal?.aborted) abort()
    void this.runReadyJobs()
    return promise.finally(() => signal?.removeEventListener('abort', abort))
  }

  /** Runs a task in one go, ahead of all the others. The task must not yield a promise. */
  runNow<Result>(task: GpuTask<Result>): Result {
    resetState(this.device)
    for (;;) {
      const { done, value } = task.next()
      if (done) return value
      if (typeof value !== 'number') throw new Error('The picture needs something that has not arrived yet.')
    }
  }

  /**
   * On a slow driver, holds refining back for a while, so that the next readout need not wait behind its long slices.
   */
  holdRefining(): void {
    if (!this.isDriverSlow) return
    clearTimeout(this.holdTimer)
    this.holdTimer = setTimeout(() => {
      this.holdTimer = undefined
      void this.runReadyJobs()
    }, REFINE_HOLD_MS)
  }

  private get isDriverSlow(): boolean {
    return this.budget < SLOW_DRIVER.budget
  }

  private fail(job: Job, reason: unknown): void {
    if (this.jobs.delete(job)) job.task.return(undefined)
    job.reject(reason)
  }

  private isReady({ isWaiting, priority }: Job): boolean {
    if (isWaiting) return false
    if (priority === 'refine' && this.holdTimer !== undefined) return false
    // Uploads cost a driver little, and the user is waiting for them, so they do not queue behind drawing.
    return priority === 'upload' || this.slicesInFlight < MAX_SLICES_IN_FLIGHT
  }

  /** Returns the ready job of the highest priority, and among equals the oldest. */
  private pickNextJob(): Job | undefined {
    const ready = [...this.jobs].filter((job) => this.isReady(job))
    return ready.sort((a, b) => PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority))[0]
  }

  /** Runs slices, each in a task of the event loop of its own, until no job is ready. */
  private async runReadyJobs(): Promise<void> {
    if (this.isRunning) return
    this.isRunning = true
    await nextTask()
    for (let job = this.pickNextJob(); job; job = this.pickNextJob()) {
      try {
        this.runSlice(job)
      } catch (error) {
        this.fail(job, error)
      }
      await nextTask()
    }
    this.isRunning = false
  }

  private runSlice(job: Job): void {
    const startMs = performance.now()
    let cost = 0
    resetState(this.device)
    for (;;) {
      cost += job.nextStepCost
      job.nextStepCost = 0
      const { done, value } = job.task.next()
      if (done) {
        this.jobs.delete(job)
        job.resolve(value)
        break
      }
      if (typeof value !== 'number') {
        this.suspend(job, value)
        break
      }
      job.nextStepCost = value
      // The first step that costs anything is always taken, however much that is.
      const isOverBudget = cost > 0 && cost + value > this.budget
      if (isOverBudget || performance.now() - startMs >= MAX_CPU_MS) break
    }
    if (cost > 0) void this.trackSlice(cost, startMs)
    else this.device.gl.flush()
  }

  private suspend(job: Job, promise: Promise<unknown>): void {
    job.isWaiting = true
    promise.then(
      () => {
        job.isWaiting = false
        void this.runReadyJobs()
      },
      (error) => this.fail(job, error),
    )
  }

  /** Counts a slice as in flight until the GPU has finished it, and then fits the budget to the time that it took. */
  private async trackSlice(cost: number, startMs: number): Promise<void> {
    this.slicesInFlight++
    await waitForGpu(this.device.gl)
    const endMs = performance.now()
    const targetMs = this.isDriverSlow ? SLOW_DRIVER.sliceMs : SLICE_MS
    // The GPU could not begin this slice before it had finished the one before.
    const gpuMs = Math.max(1, endMs - Math.max(startMs, this.lastSliceEndMs))
    // A small slice that ended in good time measures mostly overhead.
    const showsPace = cost > this.budget / 3 || endMs - startMs > 2 * targetMs
    if (showsPace) {
      const idealBudget = Math.min((cost * targetMs) / gpuMs, BUDGET_CHANGE.max * this.budget)
      this.budget = Math.max(MIN_BUDGET, BUDGET_CHANGE.min * this.budget, idealBudget)
    }
    this.lastSliceEndMs = endMs
    this.slicesInFlight--
    void this.runReadyJobs()
  }
}
