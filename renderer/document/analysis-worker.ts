import { wrap, type Remote } from 'comlink'
import { UserError } from '@core/basics/errors'
import { packedSceneOf } from '@core/scene/receiver'
import type { Scene, SceneNode } from '@core/scene/scene'
import { abortable, childController, whenAborted } from '../abort'
import type { ModelAnalysis } from '../analysis/model-analysis'
import type { ArrangedModel } from './arranged-model'
import type { DocumentContext, Lifetime } from './context'

/** The methods that callers may use. The other two are how this class keeps the worker's model in step. */
type Method = Exclude<keyof ModelAnalysis, 'setScene' | 'setNodes'>
type ResultOf<Name extends Method> = Awaited<ReturnType<ModelAnalysis[Name]>>

/** One call to a worker, ready to be made. */
export type WorkerRequest<Value> = () => Promise<Value>

interface Owner extends Lifetime {
  readonly scene: Scene
  readonly model: ArrangedModel
}

/**
 * A document's end of its worker. The thread starts with the first call and ends with the document, which stops its
 * work and frees its memory. Every call settles: one that is pending when the thread ends is rejected.
 */
export class AnalysisWorker {
  /** Aborts when the document is closed, or when the thread fails. */
  private readonly controller: AbortController
  private remote: Remote<ModelAnalysis> | null = null
  /** The nodes that the worker has been told of. */
  private sentNodes: readonly SceneNode[] | null = null

  constructor(
    private readonly owner: Owner,
    private readonly context: Pick<DocumentContext, 'startWorker'>,
  ) {
    this.controller = childController(owner.signal)
  }

  /** Calls a method of the worker's `ModelAnalysis`, on the model in its present pose and with its present edits. */
  call<Name extends Method>(name: Name, ...args: Parameters<ModelAnalysis[Name]>): Promise<ResultOf<Name>> {
    return this.callOn(this.owner.model.nodes, name, args)
  }

  /**
   * Prepares a call whose answer depends on the pose. A computed that prepares one is run again when the pose changes.
   */
  request<Name extends Method>(name: Name, ...args: Parameters<ModelAnalysis[Name]>): WorkerRequest<ResultOf<Name>> {
    const { nodes } = this.owner.model
    return () => this.callOn(nodes, name, args)
  }

  private async callOn<Name extends Method>(
    nodes: readonly SceneNode[],
    name: Name,
    args: unknown[],
  ): Promise<ResultOf<Name>> {
    const { signal } = this.controller
    signal.throwIfAborted()
    this.remote ??= this.start()
    this.sendNodes(this.remote, nodes)
    const method = this.remote[name] as unknown as (...args: unknown[]) => Promise<ResultOf<Name>>
    return abortable(method(...args), signal)
  }

  private start(): Remote<ModelAnalysis> {
    const packed = packedSceneOf(this.owner.scene)
    if (!packed) throw new Error('Only a scene that came from the importer can be shared with a worker.')
    const thread = this.context.startWorker()
    const onError = (): void => this.fail(new UserError('The analysis stopped unexpectedly.'))
    thread.addEventListener('error', onError)
    whenAborted(this.controller.signal, () => {
      // Comlink holds a thread for as long as its proxy lives, so the thread must no longer lead back to that proxy.
      thread.removeEventListener('error', onError)
      thread.terminate()
      this.remote = null
    })
    const remote = wrap<ModelAnalysis>(thread)
    remote.setScene(packed).catch((error) => this.fail(error))
    return remote
  }

  private sendNodes(remote: Remote<ModelAnalysis>, nodes: readonly SceneNode[]): void {
    if (nodes === this.sentNodes) return
    this.sentNodes = nodes
    remote.setNodes(nodes === this.owner.scene.nodes ? null : nodes).catch((error) => this.fail(error))
  }

  /** A worker without the right model must give no more answers. */
  private fail(reason: unknown): void {
    this.controller.abort(reason)
  }
}
