// What a document needs from the window around it. A document knows no store, so a test or a comparison can open one.
import type { Endpoint } from 'comlink'
import type { UpAxis } from '@core/camera/view'
import type { Validation } from '@core/checks/faults'
import type { Target } from '@core/flicker/targets'
import type { Renderer } from '../gl/renderer'

/** The part of a web worker that a document uses. */
export interface WorkerThread extends Endpoint {
  terminate(): void
}

/** The fields are read inside computeds and watchers, so a document follows them if they are reactive. */
export interface DocumentContext {
  /** Null while there is no WebGL context. A context that was lost comes back as another renderer. */
  readonly renderer: Renderer | null
  readonly upAxis: UpAxis
  /** The targets that the user ships to. Flicker in them is a fault of the model. */
  readonly targets: readonly Target[]
  /** Targets that are judged after those, only to show their verdicts. */
  readonly previewTargets: readonly Target[]
  /** Starts a thread that runs `analysis/worker.ts`. */
  startWorker(): WorkerThread
  /** Runs Khronos's glTF validator on the file of a load. Resolves to null if it could not be run. */
  validate(loadId: number): Promise<Validation | null>
  /** Tells the user of a failure. The message goes away when `signal` aborts. */
  reportError(text: string, signal: AbortSignal): void
}

/** How the pieces of a document tie their work to its life. */
export interface Lifetime {
  /** Aborts when the document is closed. */
  readonly signal: AbortSignal
  /**
   * Starts a task that no caller waits for. If it fails, the user is told `failureText` and the cause. A task that
   * ends because it was aborted is not a failure.
   */
  runInBackground(failureText: string, task: () => Promise<unknown>): void
}
