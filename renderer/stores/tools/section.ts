import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { centre, corners, EMPTY_BOX } from '@core/math/box'
import { clamp } from '@core/math/scalar'
import { addScaled, dot, scale, ZERO, type Vec3 } from '@core/math/vec3'
import type { Section } from '../../gl/passes/silhouettes'
import { useAnalyst } from '../model/analyst'
import { asked } from '../model/asked'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'

const AXES: Record<'x' | 'y' | 'z', Vec3> = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] }
export type SectionAxis = keyof typeof AXES | 'view'

/** A plane that cuts the model open. */
export const useSection = defineStore('section', () => {
  const analyst = useAnalyst()
  const model = useModel()
  const view = useView()
  const isOn = ref(false)
  const axis = ref<SectionAxis>('x')
  /** The plane holds the points whose dot product with `direction` is `position`. */
  const direction = shallowRef(AXES.x)
  const position = ref(0)
  /** Whether the side with the lesser positions is the one cut away. */
  const isFlipped = ref(false)
  const isCapped = ref(true)

  const closedParts = asked(
    () => (isOn.value ? [model.scene] : null),
    () => analyst.worker.ask()?.closedParts(),
  )
  const middle = computed(() => (model.steadyBounds ? centre(model.steadyBounds) : ZERO))
  const range = computed(() => {
    const along = corners(model.steadyBounds ?? EMPTY_BOX).map((corner) => dot(corner, direction.value))
    return { min: Math.min(...along), max: Math.max(...along) }
  })
  const cut = computed<Section | null>(() => {
    if (!isOn.value || !model.steadyBounds) return null
    return {
      point: addScaled(middle.value, direction.value, position.value - dot(middle.value, direction.value)),
      normal: scale(direction.value, isFlipped.value ? -1 : 1),
      capped: isCapped.value ? closedParts.value : null,
    }
  })

  /** Through the model's middle, open towards the camera. Along the view, it stays put when the camera moves on. */
  function setAxis(chosen: SectionAxis): void {
    const toEye = scale(view.camera.basis.forward, -1)
    axis.value = chosen
    direction.value = chosen === 'view' ? toEye : AXES[chosen]
    isFlipped.value = dot(direction.value, toEye) < 0
    position.value = dot(middle.value, direction.value)
  }

  function turn(on: boolean): void {
    const facing = view.camera.basis.forward.map(Math.abs)
    if (on) setAxis((['x', 'y', 'z'] as const)[facing.indexOf(Math.max(...facing))])
    isOn.value = on && model.steadyBounds !== null
  }

  watch(
    () => model.openings,
    () => (isOn.value = false),
  )

  return {
    isOn,
    axis,
    direction,
    position,
    isFlipped,
    isCapped,
    range,
    cut,
    hasNoSolid: computed(() => closedParts.value?.includes(1) === false),
    turn,
    setAxis,
    moveTo: (to: number): void => void (position.value = clamp(to, range.value.min, range.value.max)),
  }
})
