import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import { pixelOf } from '@core/camera/camera'
import { createHighlightParts } from '@core/checks/highlight-parts'
import type { LayerQuery, ProbeLayer } from '@core/probe/layers'
import type { Part } from '@core/scene/parts'
import { vertexAtCorner } from '@core/scene/scene'
import { useAnalyst } from '../model/analyst'
import { asked } from '../model/asked'
import { useModel } from '../model/model'
import { useSection } from '../tools/section'
import { useLayout } from '../window/layout'

/** Of the ray from the eye through the pin. */
export type PinnedRay = Pick<LayerQuery, 'camera' | 'drawnAt'> & { world: Parameters<typeof pixelOf>[1] }

const SETTLE_MS = 80

/** Every surface under the pinned point, and the one whose row the user is pointing at. */
export const useLayers = defineStore('layers', () => {
  const analyst = useAnalyst()
  const layout = useLayout()
  const model = useModel()
  const section = useSection()
  const ray = shallowRef<PinnedRay | null>(null)
  const pointedAt = shallowRef<ProbeLayer | null>(null)

  const question = computed((): LayerQuery | null => {
    const pixel = ray.value && layout.isOpen('depth') && !model.isInMotion && pixelOf(ray.value.camera, ray.value.world)
    return ray.value && pixel
      ? { ...ray.value, pixel, hidden: model.hidden, cut: section.cut, variant: model.variant }
      : null
  })
  const list = asked(
    () => question.value && [question.value, model.parts],
    () => (question.value ? analyst.worker.ask()?.layers(question.value) : undefined),
    SETTLE_MS,
  )
  const patch = asked(
    () => question.value && pointedAt.value && [pointedAt.value],
    () =>
      question.value && pointedAt.value ? analyst.worker.ask()?.patch(question.value, pointedAt.value) : undefined,
  )
  const highlights = computed((): Part[] | undefined => {
    if (!patch.value || !pointedAt.value) return undefined
    const { part } = pointedAt.value
    const vertices = patch.value.flatMap((triangle) =>
      [0, 1, 2].map((k) => vertexAtCorner(model.parts[part].source, 3 * triangle + k)),
    )
    return createHighlightParts(
      { id: 'z-fighting', places: [{ part, elements: { mode: 'triangles', vertices } }] },
      model.parts,
    )
  })
  watch(question, () => (pointedAt.value = null), { flush: 'sync' })

  return { ray, list, pointedAt, highlights }
})
