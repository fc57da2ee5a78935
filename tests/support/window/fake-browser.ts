// As much of a browser as the stores and the documents use, so that they can run in Node.
import { expose } from 'comlink'
import { ModelAnalysis } from '@renderer/analysis/model-analysis'
import { FakeGl, stubBrowserApis, stubProperty } from '../fake-gl'

/** Listeners by the name of their event. Unlike an EventTarget's, they can be copied and put back. */
export class Listeners {
  entries = []

  add = (name, listener) => {
    this.entries = [...this.entries, { name, listener }]
  }

  remove = (name, listener) => {
    this.entries = this.entries.filter((entry) => entry.name !== name || entry.listener !== listener)
  }

  emit(name, payload) {
    for (const entry of this.entries) if (entry.name === name) entry.listener(payload)
  }
}

export const windowListeners = new Listeners()

/** Modules keep the window that they find when they are first imported, so every test has this same one. */
export const fakeWindow = {
  innerWidth: 1280,
  addEventListener: windowListeners.add,
  removeEventListener: windowListeners.remove,
  setTimeout: (callback, ms) => setTimeout(callback, ms),
  requestAnimationFrame: (callback) => requestAnimationFrame(callback),
  cancelAnimationFrame: (handle) => cancelAnimationFrame(handle),
}

/** A worker that runs the real analysis in this thread, behind a real message channel. */
export class FakeWorker {
  isTerminated = false
  /** The names of the methods that have been called, in order. */
  calls = []
  private readonly channel = new MessageChannel()
  private heldMessages = null

  constructor() {
    expose(new ModelAnalysis(), this.channel.port2)
  }

  /** Makes the worker seem busy: it answers no further call until `release`. */
  hold() {
    this.heldMessages ??= []
  }

  release() {
    const messages = this.heldMessages ?? []
    this.heldMessages = null
    for (const [message, transfers] of messages) this.channel.port1.postMessage(message, transfers)
  }

  /** Does what a browser does when a worker's script throws. */
  crash() {
    this.channel.port1.dispatchEvent(new Event('error'))
  }

  postMessage(message, transfers) {
    this.calls.push(message.path?.[0])
    if (this.heldMessages) this.heldMessages.push([message, transfers])
    else this.channel.port1.postMessage(message, transfers)
  }

  addEventListener(name, listener) {
    this.channel.port1.addEventListener(name, listener)
  }

  removeEventListener(name, listener) {
    this.channel.port1.removeEventListener(name, listener)
  }

  terminate() {
    this.isTerminated = true
    this.channel.port1.close()
  }
}

/** A canvas with a fake WebGL context, and a 2D context that keeps nothing. */
class FakeCanvas extends EventTarget {
  width = 1
  height = 1
  dataset = {}
  fakeGl = null

  getContext(kind) {
    if (kind === '2d') return { canvas: this, putImageData() {}, drawImage() {} }
    this.fakeGl ??= new FakeGl()
    return this.fakeGl.gl
  }

  toDataURL(type = 'image/png') {
    return `data:${type};base64,${btoa(`${this.width}x${this.height}`)}`
  }

  /** The graphics process dies. As in Chromium, drawing fails from now on, though the page has not been told yet. */
  killContext() {
    this.fakeGl.gl.checkFramebufferStatus = () => 0
    this.fakeGl.gl.isContextLost = () => true
  }

  announceContextLoss() {
    this.dispatchEvent(new Event('webglcontextlost'))
  }

  restoreContext() {
    this.fakeGl = null
    this.dispatchEvent(new Event('webglcontextrestored'))
  }
}

/** Reports the first paint at once. */
class FakePerformanceObserver {
  constructor(private readonly callback) {}

  observe() {
    this.callback({ getEntriesByName: () => [{}] })
  }
}

/** Stubs the browser's globals until the test finishes. Returns the list that each worker is added to as it starts. */
export function stubBrowser() {
  const workers = []
  stubBrowserApis()
  const globals = {
    window: fakeWindow,
    document: { createElement: () => new FakeCanvas(), documentElement: { dataset: {} }, activeElement: null },
    Element: FakeCanvas,
    KeyboardEvent: Event,
    PerformanceObserver: FakePerformanceObserver,
    // With reduced motion the camera jumps to its goal, so no test has to wait for a glide.
    matchMedia: () => ({ matches: true }),
    requestAnimationFrame: (callback) => setTimeout(() => callback(performance.now()), 4),
    cancelAnimationFrame: (handle) => clearTimeout(handle),
    Worker: class extends FakeWorker {
      constructor() {
        super()
        workers.push(this)
      }
    },
  }
  for (const [name, value] of Object.entries(globals)) stubProperty(globalThis, name, value)
  return workers
}
