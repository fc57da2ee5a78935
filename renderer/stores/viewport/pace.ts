import { defineStore } from 'pinia'
import { computed, ref, type ComputedRef } from 'vue'
import { clamp } from '@core/math/scalar'

/** No one reads figures sixty times a second, and laying them out is most of what a frame costs the UI thread. */
const STEPS_PER_REFRESH = 4
/** A step that follows none within this long begins a new motion. */
const LONGEST_STEP_MS = 300

/** During a steady motion, figures follow only every few steps. They are exact at its first step, and at rest. */
export const usePace = defineStore('pace', () => {
  const isHolding = ref(false)
  let steps = 0
  let steppedAt = -Infinity
  let resting: number | undefined

  function rest(): void {
    clearTimeout(resting)
    isHolding.value = false
  }

  function step(): void {
    const gap = performance.now() - steppedAt
    steppedAt = performance.now()
    steps = gap > LONGEST_STEP_MS ? 0 : steps + 1
    clearTimeout(resting)
    isHolding.value = steps % STEPS_PER_REFRESH > 0
    if (isHolding.value) resting = window.setTimeout(rest, clamp(2 * gap, 50, LONGEST_STEP_MS))
  }

  return { isHolding, step, rest }
})

/** A value for showing as figures. */
export function paced<Value>(current: () => Value): ComputedRef<Value> {
  const pace = usePace()
  return computed((shown) => (pace.isHolding && shown !== undefined ? shown : current()))
}
