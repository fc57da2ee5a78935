// The main process as a page meets it. It reads and reviews models with the real code, but in this thread.
import { readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { serializeError } from '@core/basics/errors'
import { CHANNELS } from '@core/ipc/contract'
import { requestSchemas } from '@core/ipc/requests'
import { packScene } from '@core/scene/transfer'
import { importModel } from '@main/import/import-model'
import { reviewModel } from '@main/review/review-model'
import { ROOT } from '../files'
import { fakeWindow, Listeners, windowListeners } from './fake-browser'

export const bridgeListeners = new Listeners()

const describeFile = (path) => ({ path, name: basename(path), folder: dirname(path) })

export class FakeMain {
  /** Every request of the page so far, as `[name, argument]`. */
  requests = []
  /** What the glTF validator answers. Null is that it could not be run. */
  validation = { count: 0, messages: [] }
  private lastLoadId = 0
  private pathsByLoadId = new Map()
  private shownPath = null
  private listedPaths = []

  /** The arguments of the requests of one name. */
  argumentsOf(name) {
    return this.requests.filter((request) => request[0] === name).map((request) => request[1])
  }

  emit(name, payload) {
    bridgeListeners.emit(name, payload)
  }

  /** Sends the page a model, and resolves when all of it, or the error, has been sent. */
  async load(path, reason = 'opened', viewOptions = {}) {
    this.lastLoadId += 1
    this.pathsByLoadId.set(this.lastLoadId, path)
    const port = this.announce(path, this.lastLoadId, reason)
    port.postMessage({ kind: 'view', viewOptions })
    try {
      for (const message of packScene(await importModel(path, { isForShow: true }))) port.postMessage(message)
    } catch (error) {
      port.postMessage({ kind: 'error', error: serializeError(error) })
    }
  }

  /** Sends the page the models of a dropped folder, with its contact sheet showing. */
  list(paths) {
    this.listedPaths = paths
    const name = basename(dirname(paths[0]))
    this.emit('modelList', { files: paths.map(describeFile), name, index: 0, showsSheet: true })
  }

  /** Like the real one, it refuses an argument that cannot cross between processes or has the wrong shape. */
  async request(name, argument) {
    const checked = requestSchemas[name].parse(structuredClone(argument))
    this.requests.push([name, checked])
    // An answer never comes in the same task as its request.
    await new Promise((resolve) => setImmediate(resolve))
    await this.handlers[name]?.(checked)
    return true
  }

  private readonly handlers = {
    reload: () => this.load(this.shownPath, 'reloaded'),
    openListedModel: ({ index, view }) => this.load(this.listedPaths[index], 'opened', { base: view ?? undefined }),
    modelShown: (loadId) => {
      this.shownPath = this.pathsByLoadId.get(loadId)
    },
    validate: (loadId) => this.emit('validation', { loadId, result: this.validation }),
    useEnvironment: (id) => {
      const bytes = gunzipSync(readFileSync(join(ROOT, 'resources', 'environments', `${id}.gz`)))
      this.emit('environment', { id, file: null, bytes: new Uint8Array(bytes) })
    },
    review: async ({ ticket, index, targets }) => {
      const path = this.listedPaths[index]
      const port = this.announce(path, ticket, 'reviewed')
      function sendScene(scene) {
        for (const message of packScene(scene)) port.postMessage(message)
      }
      const reply = await reviewModel({ path, options: {}, targets, players: {} }, sendScene).then(
        (review) => ({ review }),
        (error) => ({ error: serializeError(error) }),
      )
      this.emit('review', { ticket, reply })
    },
  }

  private announce(path, loadId, reason) {
    const { port1, port2 } = new MessageChannel()
    const data = { channel: CHANNELS.load, start: { ...describeFile(path), loadId, reason } }
    windowListeners.emit('message', { source: fakeWindow, data, ports: [port2] })
    return port1
  }
}
