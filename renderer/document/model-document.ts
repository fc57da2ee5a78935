import { effectScope, markRaw, shallowReactive } from 'vue'
import { messageOf } from '@core/basics/errors'
import type { DocumentState } from '@core/document/state'
import type { LoadAnnouncement } from '@core/ipc/contract'
import type { Scene } from '@core/scene/scene'
import { isAbortError } from '../abort'
import type { GpuScene } from '../gl/gpu-scene'
import { AnalysisWorker } from './analysis-worker'
import { useArrangedModel, type ArrangedModel } from './arranged-model'
import type { DocumentContext, Lifetime } from './context'
import { useFlickerSearch, type FlickerSearch } from './flicker-search'
import { useGpuModel, type GpuModel } from './gpu-model'
import { useModelChecks, type ModelChecks } from './model-checks'

export interface DocumentContents {
  /** Null for the empty document, which the window has until a model is opened. */
  file: LoadAnnouncement | null
  scene: Scene
  state: DocumentState
  /**
   * The scene as it was uploaded to the context's renderer, which the document takes over, or null to have it uploaded.
   * Whoever passes a heavy one must call `gpu.buildProxies` after its first frame, since its analyses wait for that.
   */
  gpuScene: GpuScene | null
  /** Whether this is another version of the model that was open before, with its state carried over. */
  isReload: boolean
}

/**
 * Owns one load of one model: its scene, the user's state and edits, its copy on the GPU, its worker and its findings.
 * The file and the scene never change; reading the file again makes a new document. Any number can be open at once.
 */
export class ModelDocument implements Lifetime {
  readonly file: LoadAnnouncement | null
  readonly scene: Scene
  readonly isReload: boolean
  /** What the user has done. It is reactive: replace a field's value rather than changing it in place. */
  readonly state: DocumentState
  readonly model: ArrangedModel
  readonly worker: AnalysisWorker
  readonly gpu: GpuModel
  readonly flicker: FlickerSearch
  readonly checks: ModelChecks
  private readonly controller = new AbortController()
  /** The scope is detached, so that it does not end with whatever happened to open the document. */
  private readonly scope = effectScope(true)

  constructor(
    contents: DocumentContents,
    private readonly context: DocumentContext,
  ) {
    markRaw(this)
    this.file = contents.file
    this.scene = contents.scene
    this.isReload = contents.isReload
    this.state = shallowReactive({ ...contents.state })
    this.model = useArrangedModel(this.scene, this.state)
    this.worker = new AnalysisWorker(this, context)
    this.gpu = this.runInScope(() =>
      useGpuModel(this, () => context.renderer, 'The model could not be drawn.', contents.gpuScene),
    )
    this.flicker = this.runInScope(() => useFlickerSearch(this, context))
    this.checks = this.runInScope(() => useModelChecks(this, context))
  }

  get signal(): AbortSignal {
    return this.controller.signal
  }

  get hasModel(): boolean {
    return this.file !== null
  }

  /** Runs `setup` so that the watchers and timers that it creates end when the document is closed. */
  runInScope<Result>(setup: () => Result): Result {
    this.signal.throwIfAborted()
    // A scope gives undefined only once it has been stopped, which the line above rules out.
    return this.scope.run(setup) as Result
  }

  runInBackground(failureText: string, task: () => Promise<unknown>): void {
    task().catch((error) => {
      if (!isAbortError(error)) this.context.reportError(`${failureText} ${messageOf(error)}`, this.signal)
    })
  }

  /** Rejects every pending call with an AbortError, ends the worker, stops the watchers and frees the GPU's copy. */
  close(): void {
    this.controller.abort()
    this.scope.stop()
  }
}
