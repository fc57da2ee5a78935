import { computed, shallowRef, watch } from 'vue'
import { pixelOf } from '@core/camera/camera'
import { createHighlightParts } from '@core/checks/highlight-parts'
import type { Vec3 } from '@core/math/vec3'
import type { LayerQuery, ProbeLayer } from '@core/probe/layers'
import type { Part } from '@core/scene/parts'
import { vertexAtCorner } from '@core/scene/scene'
import { useWorkerResult } from '../../document/worker-result'
import { defineDocumentStore } from '../document/document-store'
import { useSection } from '../tools/section'
import { useLayout } from '../window/layout'

/** The ray from the eye through the pinned point, which is `world`. */
export interface PinnedRay extends Pick<LayerQuery, 'camera' | 'drawnDistance'> {
  world: Vec3
}

/** The surfaces are listed once the camera has been still for this long. */
const DEBOUNCE_MS = 80

/** Every surface under the pinned point, and the marks on the one whose row the user is pointing at. */
export const useLayers = defineDocumentStore('layers', (doc) => {
  const { state, model, worker } = doc
  const layout = useLayout()
  const section = useSection(doc)
  const ray = shallowRef<PinnedRay | null>(null)
  const pointedAt = shallowRef<ProbeLayer | null>(null)

  const query = computed((): LayerQuery | null => {
    if (!ray.value || !layout.isOpen('depth') || state.isPlaying) return null
    const pixel = pixelOf(ray.value.camera, ray.value.world)
    return pixel && { ...ray.value, pixel, hidden: model.hiddenMask, cut: section.cut, variant: state.variant }
  })
  const layers = useWorkerResult(doc, () => query.value && worker.request('findLayers', query.value), DEBOUNCE_MS)
  const patch = useWorkerResult(
    doc,
    () => query.value && pointedAt.value && worker.request('findLayerPatch', query.value, pointedAt.value),
  )

  const highlights = computed((): Part[] | undefined => {
    if (!patch.value || !pointedAt.value) return undefined
    const { part } = pointedAt.value
    const { source } = model.parts[part]
    const vertices = patch.value.flatMap((triangle) => [0, 1, 2].map((k) => vertexAtCorner(source, 3 * triangle + k)))
    const places = [{ part, elements: { mode: 'triangles' as const, vertices } }]
    return createHighlightParts({ id: 'z-fighting', places }, model.parts)
  })

  watch(
    query,
    () => {
      pointedAt.value = null
    },
    { flush: 'sync' },
  )

  return { ray, list: computed(() => layers.value), pointedAt, highlights }
})
