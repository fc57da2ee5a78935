import { defineStore } from 'pinia'
import { ref, watch } from 'vue'
import { fly } from '@core/camera/fly'
import type { NavigationScheme } from '@core/camera/navigation-schemes'
import { diagonal } from '@core/math/box'
import { add, scale, ZERO, type Vec3 } from '@core/math/vec3'
import { useModel } from '../model/model'
import { useSettings } from '../window/settings'
import { usePace } from './pace'
import { useView } from './view'

/** By their places on the keyboard: to the right, up, and ahead. */
const FLY_KEYS: Record<string, Vec3 | undefined> = {
  KeyW: [0, 0, 1],
  KeyS: [0, 0, -1],
  KeyA: [-1, 0, 0],
  KeyD: [1, 0, 0],
  KeyQ: [0, -1, 0],
  KeyE: [0, 1, 0],
}
/** At first the model is crossed in this many seconds. */
const CROSSING_SECONDS = 6
const HURRY = 4
/** A slow frame does not make a long leap. */
const LONGEST_STEP_SECONDS = 0.25

/** How the mouse and the keys move the camera. */
export const useNavigation = defineStore('navigation', () => {
  const model = useModel()
  const view = useView()
  const { keep } = useSettings()
  const pace = usePace()
  const scheme = ref<NavigationScheme>('default')
  const usesTrackpad = ref(false)
  keep('navigation', scheme)
  keep('trackpad', usesTrackpad)

  const isFlying = ref(false)
  /** In the model's units a second. */
  const speed = ref(1)
  const held = new Set<string>()
  let isHurried = false
  let movedAt = 0
  let frame = 0

  function advance(): void {
    const seconds = Math.min((performance.now() - movedAt) / 1000, LONGEST_STEP_SECONDS)
    const way = [...held].reduce((sum, code) => add(sum, FLY_KEYS[code] ?? ZERO), ZERO)
    movedAt = performance.now()
    cancelAnimationFrame(frame)
    if (held.size === 0) return pace.rest()
    pace.step()
    view.steer(fly(view.steered, scale(way, speed.value * seconds * (isHurried ? HURRY : 1)), speed.value))
    frame = requestAnimationFrame(advance)
  }

  /** Returns whether the key was one of flying's. */
  function handleKey({ type, code, shiftKey }: KeyboardEvent): boolean {
    isHurried = shiftKey
    if (!isFlying.value || !FLY_KEYS[code]) return false
    advance()
    if (type === 'keydown') held.add(code)
    else held.delete(code)
    advance()
    return true
  }

  function setFlying(on: boolean): void {
    isFlying.value = on
    held.clear()
    if (on) view.setProjection('perspective')
  }

  window.addEventListener('keyup', handleKey)
  window.addEventListener('blur', () => held.clear())
  watch(
    () => model.openings,
    () => {
      setFlying(false)
      speed.value = ((model.bounds && diagonal(model.bounds)) || 1) / CROSSING_SECONDS
    },
  )

  return { scheme, usesTrackpad, isFlying, speed, handleKey, setFlying }
})
