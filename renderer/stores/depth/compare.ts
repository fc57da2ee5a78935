import { defineStore } from 'pinia'
import { computed, ref, shallowRef } from 'vue'
import { resolveCamera } from '@core/camera/camera'
import { validPlanesFor } from '@core/camera/navigate'
import { lensProblem, type Lens, type View } from '@core/camera/view'
import { REVERSED_FLOAT } from '@core/depth/engines'
import type { DepthSetup } from '@core/depth/setup'
import { useDocument } from '../document/document-store'
import { useView } from '../viewport/view'

const STANDARD_DEPTH: DepthSetup = { range: 'gl', reversed: false, format: 'd24' }

interface SideB {
  depth: DepthSetup
  /** Null takes the planes of side A. */
  planes: Pick<Lens, 'near' | 'far'> | null
}

/**
 * Compares two depth set-ups under a wipe. Side A, on the left, is the view's own. Side B has the same eye and lens.
 */
export const useCompare = defineStore('compare', () => {
  const doc = useDocument()
  const view = useView()
  const sideB = shallowRef<SideB | null>(null)
  /** The share of the picture's width that side A has. */
  const wipe = ref(0.5)

  /** Side B's camera, or null while there is no wipe. */
  const camera = computed(() => {
    if (!sideB.value) return null
    const { depth, planes } = sideB.value
    const lens = { ...view.current.lens, ...planes }
    const validLens = { ...lens, ...validPlanesFor(lens, lens.projection) }
    return resolveCamera({ ...view.current, depth, lens: validLens }, doc.model.planeBounds, view.size)
  })
  /** The first column of side B, in device pixels. */
  const edge = computed(() => Math.round(wipe.value * view.size.width))

  /** Side B starts as reversed float depth, or as the standard set-up if side A is that already. */
  function turn(on: boolean): void {
    const { format, reversed } = view.goal.depth
    const depth = format === 'd32f' && reversed ? STANDARD_DEPTH : REVERSED_FLOAT
    sideB.value = on ? { depth, planes: null } : null
  }

  /** Takes side B's set-up and planes from a view. If no camera can have them, it returns the reason instead. */
  function trySet({ depth, lens }: View): string | null {
    const problem = lensProblem(lens)
    const hasPlanesOfA = lens.near === view.current.lens.near && lens.far === view.current.lens.far
    if (!problem) sideB.value = { depth, planes: hasPlanesOfA ? null : { near: lens.near, far: lens.far } }
    return problem
  }

  return { camera, wipe, edge, turn, trySet }
})
