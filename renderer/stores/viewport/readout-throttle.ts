// No one reads figures sixty times a second, and laying them out is most of what a frame costs the UI thread.
import { defineStore } from 'pinia'
import { computed, ref, type ComputedRef } from 'vue'
import { clamp } from '@core/math/scalar'

const STEPS_PER_REFRESH = 4
/** A step that comes longer than this after the last one begins a new motion. */
const MAX_STEP_MS = 300
/** If no step follows, the figures catch up after twice the last step's time, but no sooner than this. */
const MIN_CATCH_UP_MS = 50

/** During a steady motion, the figures in the overlays follow only every few steps. They are exact when it ends. */
export const useReadoutThrottle = defineStore('readout-throttle', () => {
  /** Whether the figures are behind the picture. */
  const isHolding = ref(false)
  let stepCount = 0
  let lastStepAt = -Infinity
  let catchUpTimer: number | undefined

  /** Brings the figures up to date. Call it when a motion ends. */
  function flush(): void {
    clearTimeout(catchUpTimer)
    isHolding.value = false
  }

  /** Call it for each step of a drag, a flight or a clip. */
  function step(): void {
    const stepMs = performance.now() - lastStepAt
    lastStepAt = performance.now()
    stepCount = stepMs > MAX_STEP_MS ? 0 : stepCount + 1
    clearTimeout(catchUpTimer)
    isHolding.value = stepCount % STEPS_PER_REFRESH > 0
    if (isHolding.value) catchUpTimer = window.setTimeout(flush, clamp(2 * stepMs, MIN_CATCH_UP_MS, MAX_STEP_MS))
  }

  return { isHolding, step, flush }
})

/** A computed for figures on the screen. It keeps its last value while the throttle holds. */
export function throttledReadout<Value>(getValue: () => Value): ComputedRef<Value> {
  const throttle = useReadoutThrottle()
  return computed((previous) => (throttle.isHolding && previous !== undefined ? previous : getValue()))
}
