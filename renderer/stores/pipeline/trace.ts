import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import { centre } from '@core/math/box'
import type { Vec4 } from '@core/math/mat4'
import { add, ZERO, type Vec3 } from '@core/math/vec3'
import { trace, traceNormal, unprojectTrace } from '@core/pipeline/trace'
import { nearestVertex, normalAt, objectPoint } from '@core/probe/probe'
import { useProbe } from '../depth/probe'
import { useModel } from '../model/model'
import { usePipeline } from './pipeline'

interface Subject {
  object: Vec4
  normal: Vec3 | null
  /** Says what it is. */
  caption: string
}

/** The point or direction that is followed through the pipeline. It is kept in object space, so it moves with its node. */
export const useTrace = defineStore('trace', () => {
  const model = useModel()
  const pipeline = usePipeline()
  const probe = useProbe()
  const snaps = ref(false)
  const typed = shallowRef<Subject | null>(null)

  const subject = computed<Subject>(() => {
    const { part } = pipeline
    const point = probe.clicked
    const onSurface = part && point && objectPoint(part, point)
    if (typed.value) return typed.value
    if (!part || !point || !onSurface) {
      const middle = part ? add(part.primitive.origin, centre(part.primitive.bounds)) : ZERO
      return { object: [...middle, 1], normal: null, caption: part ? `The middle of ${part.name}` : 'The origin' }
    }
    if (snaps.value) {
      const { vertex, object, weights } = nearestVertex(part, point)
      return {
        object: [...object, 1],
        normal: normalAt(part, { ...point, weights }),
        caption: `Vertex ${vertex} of ${part.name}`,
      }
    }
    const where = point.triangle === null ? part.name : `triangle ${point.triangle} of ${part.name}`
    return { object: [...onSurface, 1], normal: normalAt(part, point), caption: `A point on ${where}` }
  })
  const result = computed(() => trace(pipeline.ofPart, subject.value.object))

  function type(object: Vec4): void {
    const caption = `A typed ${object[3] === 0 ? 'direction' : 'point'}${pipeline.part ? ` in ${pipeline.part.name}` : ''}`
    typed.value = { object, normal: subject.value.normal, caption }
  }

  watch(snaps, () => probe.clicked && (typed.value = null))
  watch([() => probe.click, () => model.scene], () => (typed.value = null))

  return {
    snaps,
    subject,
    result,
    normal: computed(() => subject.value.normal && traceNormal(pipeline.ofPart, subject.value.normal)),
    wayBack: computed(() => unprojectTrace(pipeline.ofPart, result.value)),
    type,
  }
})
