import { defineStore } from 'pinia'
import { markRaw, ref, shallowRef } from 'vue'
import { messageOf } from '@core/basics/errors'
import { Renderer } from '../../gl/renderer'

const LONGEST_WAIT_MS = 1500
/** Drawing again is likely to reset the driver again, and each reset stalls the whole desktop. */
const RELAPSE = { losses: 3, withinMs: 120_000 }
const WAITING = 'The graphics driver was reset. Waiting for it to come back…'
const GIVEN_UP =
  'The graphics driver keeps being reset, so drawing has stopped. The model may be too large for the graphics card, or the driver may need an update. Open another model, or try again.'

/** The window's one WebGL context. A lost context comes back as a new Renderer. */
export const useGraphics = defineStore('graphics', () => {
  const canvas = markRaw(document.createElement('canvas'))
  const renderer = shallowRef<Renderer | null>(null)
  /** Why there is no renderer. */
  const problem = ref<string | null>(null)

  const hasGivenUp = ref(false)
  let lostAt: number[] = []
  let isLost = false

  function start(): void {
    if (hasGivenUp.value || isLost) return
    try {
      renderer.value = markRaw(new Renderer(canvas))
      problem.value = null
    } catch (error) {
      problem.value = messageOf(error)
    }
  }

  canvas.addEventListener('webglcontextlost', (event) => {
    // This asks for the context to be restored.
    event.preventDefault()
    renderer.value = null
    isLost = true
    lostAt = [...lostAt, performance.now()].filter((time) => performance.now() - time < RELAPSE.withinMs)
    hasGivenUp.value ||= lostAt.length >= RELAPSE.losses
    problem.value = hasGivenUp.value ? GIVEN_UP : WAITING
  })
  canvas.addEventListener('webglcontextrestored', () => {
    isLost = false
    start()
  })

  function tryAgain(): void {
    if (!hasGivenUp.value) return
    hasGivenUp.value = false
    problem.value = WAITING
    start()
  }

  /** The driver is slow to start, so the window paints first. A hidden window never paints, hence the timer. */
  const started = new Promise<void>((resolve) => {
    new PerformanceObserver(
      (paints) => paints.getEntriesByName('first-contentful-paint').length > 0 && resolve(),
    ).observe({ type: 'paint', buffered: true })
    setTimeout(resolve, LONGEST_WAIT_MS)
  }).then(start)

  return { canvas, renderer, problem, hasGivenUp, tryAgain, started: markRaw(started) }
})
