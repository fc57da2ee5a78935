import { computed, shallowRef, watch } from 'vue'
import { centre } from '@core/math/box'
import type { Vec4 } from '@core/math/mat4'
import { add, ZERO, type Vec3 } from '@core/math/vec3'
import { trace, traceNormal, unprojectTrace } from '@core/pipeline/trace'
import { nearestVertex, normalAt, objectPoint } from '@core/probe/probe'
import { useProbe } from '../depth/probe'
import { defineDocumentStore } from '../document/document-store'
import { useToolOptions } from '../tools/tool-options'
import { usePipeline } from './pipeline'

/** A point (w = 1) or a direction (w = 0) to follow. It is in object space, so it moves with its node. */
interface TracedVector {
  object: Vec4
  normal: Vec3 | null
  caption: string
}

/** The vector that is followed through the pipeline: one that was typed, the pinned point, or the part's middle. */
export const useTrace = defineDocumentStore('trace', (doc) => {
  const options = useToolOptions()
  const pipeline = usePipeline(doc)
  const probe = useProbe(doc)
  const typed = shallowRef<TracedVector | null>(null)

  const subject = computed<TracedVector>(() => {
    if (typed.value) return typed.value
    const { part } = pipeline
    if (!part) return { object: [...ZERO, 1], normal: null, caption: 'The origin' }
    const point = probe.clickedPoint
    const onSurface = point && objectPoint(part, point)
    if (!point || !onSurface) {
      const middle = add(part.primitive.origin, centre(part.primitive.bounds))
      return { object: [...middle, 1], normal: null, caption: `The middle of ${part.name}` }
    }
    if (options.snapsTrace) {
      const { vertex, object, weights } = nearestVertex(part, point)
      const normal = normalAt(part, { ...point, weights })
      return { object: [...object, 1], normal, caption: `Vertex ${vertex} of ${part.name}` }
    }
    const location = point.triangle === null ? part.name : `triangle ${point.triangle} of ${part.name}`
    return { object: [...onSurface, 1], normal: normalAt(part, point), caption: `A point on ${location}` }
  })
  const result = computed(() => trace(pipeline.ofPart, subject.value.object))

  function setTyped(object: Vec4): void {
    const kind = object[3] === 0 ? 'direction' : 'point'
    const caption = pipeline.part ? `A typed ${kind} in ${pipeline.part.name}` : `A typed ${kind}`
    typed.value = { object, normal: subject.value.normal, caption }
  }

  function forgetTyped(): void {
    typed.value = null
  }

  // A click, or a change of how the click snaps, takes over from what was typed.
  watch(() => probe.clickHit, forgetTyped)
  watch(
    () => options.snapsTrace,
    () => {
      if (probe.clickedPoint) forgetTyped()
    },
  )

  return {
    subject,
    result,
    normal: computed(() => subject.value.normal && traceNormal(pipeline.ofPart, subject.value.normal)),
    unprojection: computed(() => unprojectTrace(pipeline.ofPart, result.value)),
    setTyped,
  }
})
