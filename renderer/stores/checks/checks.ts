import { computed, watch } from 'vue'
import { frameExtent, lookAt } from '@core/camera/navigate'
import type { Fault } from '@core/checks/faults'
import { createHighlightParts } from '@core/checks/highlight-parts'
import { centre, diagonal, growBoxTo, isEmpty } from '@core/math/box'
import { IDENTITY } from '@core/math/mat4'
import { addScaled, normalize, subtract } from '@core/math/vec3'
import { extentOfParts } from '@core/scene/parts'
import { defineDocumentStore } from '../document/document-store'
import { useView } from '../viewport/view'
import { useLayout } from '../window/layout'

/** A fault is framed with at least this share of its parts around it, so that the user can tell where it is. */
const MIN_CONTEXT_SHARE = 0.4
/** A fault in the model's very middle is looked at from the camera's side. This is that pull, in model diagonals. */
const TOWARDS_CAMERA = 0.1

/** The list of the document's faults: which one is chosen, its marks on the model, and the camera's way to it. */
export const useChecks = defineDocumentStore('checks', (doc) => {
  const { state, model, worker, checks } = doc
  const layout = useLayout()
  const view = useView()

  const chosen = computed(() => checks.faults.find(({ id }) => id === state.chosenCheck) ?? null)
  /** Undefined, not an empty list, when there are none: each new list would be a new picture to draw. */
  const highlights = computed(() => {
    const fault = layout.isOpen('checks') ? chosen.value : null
    if (!fault || fault.id === 'z-fighting') return undefined
    return createHighlightParts(fault, model.parts).filter(({ node }) => !model.hiddenMask[node])
  })

  async function glideToFault(fault: Pick<Fault, 'id' | 'places'>): Promise<void> {
    const extent = extentOfParts(createHighlightParts(fault, model.parts))
    const faultBox = extent(IDENTITY)
    const { bounds } = model
    if (!bounds || isEmpty(faultBox)) return
    const modelSize = diagonal(bounds)
    const partsSize = diagonal(extentOfParts(fault.places.map(({ part }) => model.parts[part]))(IDENTITY))
    // A tiny part is also given some of the model around it, up to the part's own size.
    const minSize = Math.max(MIN_CONTEXT_SHARE * partsSize, Math.min((MIN_CONTEXT_SHARE * modelSize) / 2, partsSize))
    const point = centre(faultBox)
    let direction = null
    // A small fault is looked at from a side where nothing is in the way.
    if (diagonal(faultBox) < modelSize / 2) {
      const outward = subtract(point, centre(bounds))
      const normal = normalize(addScaled(outward, view.camera.basis.forward, -TOWARDS_CAMERA * modelSize))
      const clearView = await worker.call('findClearView', { point, normal, size: minSize }, modelSize)
      direction = clearView.direction
    }
    const turned = direction ? lookAt(view.goal, point, direction, minSize) : view.goal
    view.glideTo(frameExtent(turned, (matrix) => growBoxTo(extent(matrix), minSize), view.aspect))
  }

  function frameOn(fault: Pick<Fault, 'id' | 'places'>): void {
    doc.runInBackground('The fault could not be framed.', () => glideToFault(fault))
  }

  /** Chooses a fault and frames it, or lets go of the one that is chosen already. */
  function toggle(fault: Fault): void {
    state.chosenCheck = state.chosenCheck === fault.id ? null : fault.id
    if (state.chosenCheck) frameOn(fault)
  }

  // Opening the tab is how the user asks for a large model's checks.
  watch(
    () => layout.isOpen('checks'),
    (isOpen) => {
      state.areChecksRequested ||= isOpen
    },
    { immediate: true },
  )

  return { chosen, highlights, toggle, frameOn }
})
