import { useEventListener } from '@vueuse/core'
import { defineStore } from 'pinia'
import { ref } from 'vue'
import { fly } from '@core/camera/fly'
import type { NavigationScheme } from '@core/camera/navigation-schemes'
import { diagonal } from '@core/math/box'
import { add, scale, ZERO, type Vec3 } from '@core/math/vec3'
import { forEachDocument } from '../document/documents'
import { useSettings } from '../window/settings'
import { useReadoutThrottle } from './readout-throttle'
import { useView } from './view'

/** The direction that each key flies in, as right, up and ahead. Keys go by their place, whatever the layout. */
const FLY_DIRECTIONS: Record<string, Vec3 | undefined> = {
  KeyW: [0, 0, 1],
  KeyS: [0, 0, -1],
  KeyA: [-1, 0, 0],
  KeyD: [1, 0, 0],
  KeyQ: [0, -1, 0],
  KeyE: [0, 1, 0],
}
/** The speed of flight starts so that crossing the model takes this long. */
const CROSSING_SECONDS = 6
const SHIFT_SPEED_FACTOR = 4
/** A step covers no more time than this, so that a slow frame does not make a long leap. */
const MAX_STEP_SECONDS = 0.25

/** How the mouse and the keys move the camera. */
export const useNavigation = defineStore('navigation', () => {
  const settings = useSettings()
  const throttle = useReadoutThrottle()
  const view = useView()
  const scheme = ref<NavigationScheme>('default')
  const usesTrackpad = ref(false)
  settings.persist('navigation', scheme)
  settings.persist('trackpad', usesTrackpad)

  const isFlying = ref(false)
  /** The speed of flight, in the model's units a second. */
  const speed = ref(1)
  const pressedKeys = new Set<string>()
  let isShiftPressed = false
  let lastStepAt = 0
  let frameRequest = 0

  /** Flies as far as the pressed keys have gone since the last step, and goes on while any is pressed. */
  function advance(): void {
    const seconds = Math.min((performance.now() - lastStepAt) / 1000, MAX_STEP_SECONDS)
    lastStepAt = performance.now()
    cancelAnimationFrame(frameRequest)
    if (pressedKeys.size === 0) return throttle.flush()
    const direction = [...pressedKeys].reduce((sum, code) => add(sum, FLY_DIRECTIONS[code] ?? ZERO), ZERO)
    const distance = speed.value * seconds * (isShiftPressed ? SHIFT_SPEED_FACTOR : 1)
    throttle.step()
    view.steer(fly(view.displayed, scale(direction, distance), speed.value))
    frameRequest = requestAnimationFrame(advance)
  }

  /** Returns whether the key steers the flight, in which case it is no shortcut. */
  function handleKey({ type, code, shiftKey }: KeyboardEvent): boolean {
    isShiftPressed = shiftKey
    if (!isFlying.value || !FLY_DIRECTIONS[code]) return false
    // The time until now is flown with the keys as they were.
    advance()
    if (type === 'keydown') pressedKeys.add(code)
    else pressedKeys.delete(code)
    advance()
    return true
  }

  function setFlying(on: boolean): void {
    isFlying.value = on
    pressedKeys.clear()
    if (on) view.setProjection('perspective')
  }

  useEventListener(window, 'keyup', handleKey)
  useEventListener(window, 'blur', () => pressedKeys.clear())
  forEachDocument(({ hasModel, isReload, model }) => {
    if (!hasModel || isReload) return
    setFlying(false)
    const modelSize = model.bounds ? diagonal(model.bounds) : 0
    speed.value = (modelSize || 1) / CROSSING_SECONDS
  })

  return { scheme, usesTrackpad, isFlying, speed, handleKey, setFlying }
})
