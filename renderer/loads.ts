import { deserializeError, UserError } from '@core/basics/errors'
import type { ViewOptions } from '@core/camera/view-options'
import { CHANNELS, type ImporterMessage, type LoadAnnouncement } from '@core/ipc/contract'
import type { LoadPreview } from '@core/scene/load-preview'
import { SceneReceiver } from '@core/scene/receiver'
import type { Scene } from '@core/scene/scene'
import { bridge } from './bridge'

export interface ReceiveOptions {
  onProgress?(fraction: number): void
  onPreview?(sketch: LoadPreview): void
  signal?: AbortSignal
}

export interface Load extends LoadAnnouncement {
  /** Known once anything else has arrived. */
  viewOptions: ViewOptions
  /** Resolves when the Scene's nodes and meshes have arrived. Its arrays follow: see `whenWhole`. */
  receive(reception?: ReceiveOptions): Promise<Scene>
}

/** The share of the progress bar that the importer's own work takes. The transfer has the rest. */
const IMPORT_PROGRESS_SHARE = 0.75

const outOfMemoryError = (): UserError =>
  new UserError('It does not fit in memory.', { details: { code: 'out-of-memory', memory: 'system' } })

/** Calls `onLoad` for each model that the main process opens. */
export const listenForLoads = (onLoad: (load: Load) => void): void => listen(false, onLoad)

/** The same, for those that are read only for their tiles. */
export const listenForReviews = (onLoad: (load: Load) => void): void => listen(true, onLoad)

function listen(wantsReviews: boolean, onLoad: (load: Load) => void): void {
  let latest: { loadId: number; fail(error: Error): void } | undefined
  bridge.on('loadFailed', ({ loadId, error }) => {
    if (!wantsReviews && latest?.loadId === loadId) latest.fail(deserializeError(error))
  })

  window.addEventListener('message', ({ source, data, ports: [port] }) => {
    if (source !== window || data?.channel !== CHANNELS.load) return
    const start: LoadAnnouncement = data.start
    if ((start.reason === 'reviewed') !== wantsReviews) return
    function receive({ onProgress, onPreview: onSketch, signal }: ReceiveOptions = {}): Promise<Scene> {
      const outlined = Promise.withResolvers<Scene>()
      const { promise: whole, resolve, reject } = Promise.withResolvers<Scene>()
      const receiver = new SceneReceiver(whole)
      latest = { loadId: start.loadId, fail: reject }
      signal?.addEventListener('abort', () => reject(signal.reason))
      port.onmessage = ({ data: message }: MessageEvent<ImporterMessage>) => {
        try {
          if (message.kind === 'error') return reject(deserializeError(message.error))
          if (message.kind === 'view') return void (load.viewOptions = message.viewOptions)
          if (message.kind === 'progress') return onProgress?.(IMPORT_PROGRESS_SHARE * message.fraction)
          if (message.kind === 'sketch') return onSketch?.(message.sketch)
          const scene = receiver.receive(message)
          onProgress?.(IMPORT_PROGRESS_SHARE + (1 - IMPORT_PROGRESS_SHARE) * receiver.fraction)
          if (receiver.scene) outlined.resolve(receiver.scene)
          if (scene) resolve(scene)
        } catch (error) {
          reject(error instanceof RangeError ? outOfMemoryError() : error)
        }
      }
      void whole.catch(outlined.reject).finally(() => port.close())
      return outlined.promise
    }
    const load: Load = { ...start, viewOptions: {}, receive }
    onLoad(load)
  })
}
