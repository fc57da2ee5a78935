import { defineStore } from 'pinia'
import { computed, ref, shallowRef } from 'vue'
import { resolveCamera } from '@core/camera/camera'
import { validPlanesFor } from '@core/camera/navigate'
import { lensProblem, type Lens, type View } from '@core/camera/view'
import { REVERSED_FLOAT } from '@core/depth/engines'
import type { DepthSetup } from '@core/depth/setup'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'

interface SideB {
  depth: DepthSetup
  /** Null follows side A. */
  planes: Pick<Lens, 'near' | 'far'> | null
}

/** A second depth set-up, drawn to the right of a wipe with the same camera. */
export const useCompare = defineStore('compare', () => {
  const model = useModel()
  const view = useView()
  const sideB = shallowRef<SideB | null>(null)
  /** The share of the picture's width that side A has. */
  const wipe = ref(0.5)

  const camera = computed(() => {
    if (!sideB.value) return null
    const { depth, planes } = sideB.value
    const lens = { ...view.current.lens, ...planes }
    return resolveCamera(
      { ...view.current, depth, lens: { ...lens, ...validPlanesFor(lens, lens.projection) } },
      model.enclosed,
      view.size,
    )
  })
  /** The first column of side B, in device pixels. */
  const edge = computed(() => Math.round(wipe.value * view.size.width))

  function turn(on: boolean): void {
    const { format, reversed } = view.goal.depth
    const depth: DepthSetup =
      format === 'd32f' && reversed ? { range: 'gl', reversed: false, format: 'd24' } : REVERSED_FLOAT
    sideB.value = on ? { depth, planes: null } : null
  }

  /** Takes side B's set-up and planes from a view. Returns the reason if no camera can have them. */
  function attempt({ depth, lens }: View): string | null {
    const problem = lensProblem(lens)
    const isAsA = lens.near === view.current.lens.near && lens.far === view.current.lens.far
    if (!problem) sideB.value = { depth, planes: isAsA ? null : { near: lens.near, far: lens.far } }
    return problem
  }

  return { camera, wipe, edge, turn, attempt }
})
