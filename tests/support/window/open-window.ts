// The window without its components: the real stores, documents, worker code and renderer, on a fake browser and main.
import { setMaxListeners } from 'node:events'
import { createPinia, disposePinia, setActivePinia } from 'pinia'
import { expect, onTestFinished, vi } from 'vitest'
import { nextTick } from 'vue'
import { pixelOf } from '@core/camera/camera'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import { findLayers } from '@core/probe/layers'
import { Renderer } from '@renderer/gl/renderer'
import { stubProperty } from '../fake-gl'
import { fakeWindow, stubBrowser, windowListeners } from './fake-browser'
import { bridgeListeners, FakeMain } from './fake-main'

/** The main process of the test that is running. */
let main = null
fakeWindow.clipspace = { request: (name, argument) => main.request(name, argument), on: bridgeListeners.add }

/** Like `expect.poll`, with time enough for a busy machine. */
export const eventually = (getValue, message?) => expect.poll(getValue, { interval: 5, timeout: 30_000, message })

/** A fake context draws nothing, so a ray finds what a real one would have drawn at the pixel. */
async function probeByRay({ model, camera, section }, pixel) {
  const query = { camera, pixel, hidden: model.hidden, cut: section }
  const [nearest] = findLayers(model.parts, model.scene.materials, query)
  return nearest ? { part: nearest.part, distance: nearest.distance, measured: nearest.predicted } : null
}

/** Waits until the promises and messages that are under way have been handled. */
async function drainTasks() {
  for (let turn = 0; turn < 5; turn++) await new Promise((resolve) => setImmediate(resolve))
}

/**
 * Opens a window that closes when the test finishes. `settings` are those that main would have stored. The result has
 * each store by its name, `main`, the `workers` that have been started, and shorthands for what a user does and sees.
 * Anything that the page logs as an error, as Vue does when a watcher throws, fails the test.
 */
export async function openWindow(settings = {}) {
  const workers = stubBrowser()
  stubProperty(Renderer.prototype, 'probe', probeByRay)
  // Node warns of a leak at ten listeners on one signal, which a document's signal rightly has.
  setMaxListeners(0)
  const modules = await import('./stores')
  const listenersAtImport = [windowListeners.entries, bridgeListeners.entries]
  const loggedErrors = vi.spyOn(console, 'error')
  const pinia = createPinia()
  setActivePinia(pinia)
  main = new FakeMain()
  const stores = modules.useAllStores()
  onTestFinished(async () => {
    stores.opening.cancel()
    disposePinia(pinia)
    windowListeners.entries = listenersAtImport[0]
    bridgeListeners.entries = listenersAtImport[1]
    await drainTasks()
    const errors = loggedErrors.mock.calls.slice()
    loggedErrors.mockRestore()
    expect(errors).toEqual([])
  })
  main.emit('settings', { lighting: { ...DEFAULT_LIGHTING, shadows: false }, ...settings })
  await stores.graphics.started
  await eventually(() => stores.light.setup).not.toBeNull()

  const { commands, doc, graphics, notices, opening, picture, view } = stores

  /** Resolves when the load has ended, whether or not the model was shown. */
  async function load(path, reason, viewOptions) {
    await main.load(path, reason, viewOptions)
    await eventually(() => opening.progress).toBeNull()
    await nextTick()
  }

  return {
    ...stores,
    ...modules,
    main,
    workers,
    /** Opens a file, as a drop does. `viewOptions` are what flags or the history would give. */
    open: (path, viewOptions = {}) => load(path, 'opened', viewOptions),
    /** Reads the open file again, as happens when it is saved. */
    reloadSaved: () => load(doc.file.path, 'file-changed', {}),
    /** Runs commands of the command table, as their keys do. */
    async run(...ids) {
      for (const id of ids) {
        commands.run(id)
        await nextTick()
      }
    },
    /** The texts of the notices on screen. */
    noticeTexts: () => notices.shown.map(({ text }) => text),
    /** The names of the parts that the viewport draws. */
    drawnNames: () =>
      picture.request.model.drawables.flatMap((drawable) => drawable.members ?? drawable).map(({ part }) => part.name),
    /** Where a point of the world is in the viewport. */
    pixelOf: (point) => pixelOf(view.camera, point),
    /** Waits until every check and the search for flicker have given their results. */
    checked: () => eventually(() => doc.checks.isBusy || !doc.flicker.isDone).toBe(false),
    /** How many GL objects of each kind exist. */
    countGlObjects: () => graphics.canvas.fakeGl.countObjects(),
  }
}
