import { defineStore } from 'pinia'
import { computed, markRaw, ref, shallowRef } from 'vue'
import { messageOf } from '@core/basics/errors'
import { Renderer } from '../../gl/renderer'

/** A hidden window never paints, so the context is created after this long at the latest. */
const MAX_WAIT_FOR_PAINT_MS = 1500
/** Drawing stops after this many losses of the context in this time, since each one stalls the whole desktop. */
const LOSS_LIMIT = { count: 3, withinMs: 120_000 }
const WAITING = 'The graphics driver was reset. Waiting for it to come back…'
const GIVEN_UP =
  'The graphics driver keeps being reset, so drawing has stopped. The model may be too large for the graphics card, or the driver may need an update. Open another model, or try again.'

function whenFirstPainted(): Promise<void> {
  return new Promise((resolve) => {
    const observer = new PerformanceObserver((paints) => {
      if (paints.getEntriesByName('first-contentful-paint').length > 0) resolve()
    })
    observer.observe({ type: 'paint', buffered: true })
    setTimeout(resolve, MAX_WAIT_FOR_PAINT_MS)
  })
}

/** The window's one WebGL context. A lost context comes back as a new Renderer. */
export const useGraphics = defineStore('graphics', () => {
  const canvas = markRaw(document.createElement('canvas'))
  const renderer = shallowRef<Renderer | null>(null)
  /** Tells the user why there is no renderer. */
  const problem = ref<string | null>(null)
  const hasGivenUp = ref(false)
  let lossTimes: number[] = []
  let isLost = false

  function createRenderer(): void {
    if (hasGivenUp.value || isLost) return
    try {
      renderer.value = markRaw(new Renderer(canvas))
      problem.value = null
    } catch (error) {
      problem.value = messageOf(error)
    }
  }

  canvas.addEventListener('webglcontextlost', (event) => {
    // Preventing the default asks for the context to be restored.
    event.preventDefault()
    renderer.value = null
    isLost = true
    const now = performance.now()
    lossTimes = [...lossTimes, now].filter((time) => now - time < LOSS_LIMIT.withinMs)
    hasGivenUp.value ||= lossTimes.length >= LOSS_LIMIT.count
    problem.value = hasGivenUp.value ? GIVEN_UP : WAITING
  })
  canvas.addEventListener('webglcontextrestored', () => {
    isLost = false
    createRenderer()
  })

  /** Starts drawing again after it was given up. */
  function tryAgain(): void {
    if (!hasGivenUp.value) return
    hasGivenUp.value = false
    problem.value = WAITING
    createRenderer()
  }

  /** Resolves when there is a renderer, or a problem. The driver is slow to start, so the window paints first. */
  const started = markRaw(whenFirstPainted().then(createRenderer))

  /** Whether a context is on its way: the first one, or one to replace a lost one. */
  const isWaitingForContext = computed(() => !renderer.value && (problem.value === null || problem.value === WAITING))

  return { canvas, renderer, problem, isWaitingForContext, hasGivenUp, tryAgain, started }
})
