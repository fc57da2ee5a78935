// The page's end of loading a model. The main process announces each load with a port, and the importer sends the model
// through that port.
import { deserializeError, UserError } from '@core/basics/errors'
import type { ViewOptions } from '@core/camera/view-options'
import { CHANNELS, type ImporterMessage, type LoadAnnouncement } from '@core/ipc/contract'
import type { LoadPreview } from '@core/scene/load-preview'
import { SceneReceiver } from '@core/scene/receiver'
import type { Scene } from '@core/scene/scene'
import { bridge } from './bridge'

export interface ReceiveOptions {
  /** Called with the share of the load that is done, from 0 to 1. */
  onProgress?(fraction: number): void
  /** Called with a heavy model's load preview, before the model itself arrives. */
  onPreview?(preview: LoadPreview): void
  signal?: AbortSignal
}

/** A model that is on its way from the importer. */
export interface Load extends LoadAnnouncement {
  /** The view to open the model with. It is filled in by the first message, so before any callback of `receive`. */
  viewOptions: ViewOptions
  /**
   * Starts receiving, and resolves when the scene's nodes and meshes have arrived. Their arrays are filled later: see
   * `whenSceneArrived`. The error of a failed load has the code that it had in the importer, for `hasErrorCode`.
   */
  receive(options?: ReceiveOptions): Promise<Scene>
}

/** The share of the progress bar that the importer's own work takes. The transfer has the rest. */
const IMPORT_PROGRESS_SHARE = 0.75

const outOfMemoryError = (): UserError =>
  new UserError('It does not fit in memory.', { details: { code: 'out-of-memory', memory: 'system' } })

/** Calls `onLoad` for each model that the main process opens. */
export const listenForLoads = (onLoad: (load: Load) => void): void => listen(false, onLoad)

/** Calls `onLoad` for each model that is read only for its tile on a contact sheet. */
export const listenForReviews = (onLoad: (load: Load) => void): void => listen(true, onLoad)

/** Reads a load's messages from its port. `fail` ends the load with an error that came by another way. */
function receiveScene(
  load: Load,
  port: MessagePort,
  { onProgress, onPreview, signal }: ReceiveOptions = {},
): { scene: Promise<Scene>; fail(error: Error): void } {
  // The scene's structure arrives first, and is complete when the last of its arrays has been filled.
  const structure = Promise.withResolvers<Scene>()
  const complete = Promise.withResolvers<Scene>()
  const receiver = new SceneReceiver(complete.promise)

  function handleMessage(message: ImporterMessage): void {
    switch (message.kind) {
      case 'error':
        return complete.reject(deserializeError(message.error))
      case 'view':
        load.viewOptions = message.viewOptions
        return
      case 'progress':
        return onProgress?.(IMPORT_PROGRESS_SHARE * message.fraction)
      case 'preview':
        return onPreview?.(message.preview)
    }
    const completeScene = receiver.receive(message)
    onProgress?.(IMPORT_PROGRESS_SHARE + (1 - IMPORT_PROGRESS_SHARE) * receiver.fraction)
    if (receiver.scene) structure.resolve(receiver.scene)
    if (completeScene) complete.resolve(completeScene)
  }

  signal?.addEventListener('abort', () => complete.reject(signal.reason))
  port.onmessage = ({ data }: MessageEvent<ImporterMessage>) => {
    try {
      handleMessage(data)
    } catch (error) {
      // A buffer that cannot be allocated throws a RangeError.
      complete.reject(error instanceof RangeError ? outOfMemoryError() : error)
    }
  }
  void complete.promise.catch(structure.reject).finally(() => port.close())
  return { scene: structure.promise, fail: complete.reject }
}

function listen(wantsReviews: boolean, onLoad: (load: Load) => void): void {
  let latestLoad: { loadId: number; fail(error: Error): void } | undefined
  bridge.on('loadFailed', ({ loadId, error }) => {
    if (!wantsReviews && latestLoad?.loadId === loadId) latestLoad.fail(deserializeError(error))
  })

  // The preload script posts each announcement to the window, together with its port.
  window.addEventListener('message', ({ source, data, ports: [port] }) => {
    if (source !== window || data?.channel !== CHANNELS.load) return
    const announcement: LoadAnnouncement = data.start
    const isReview = announcement.reason === 'reviewed'
    if (isReview !== wantsReviews) return
    const load: Load = {
      ...announcement,
      viewOptions: {},
      receive(options) {
        const { scene, fail } = receiveScene(load, port, options)
        latestLoad = { loadId: load.loadId, fail }
        return scene
      },
    }
    onLoad(load)
  })
}
