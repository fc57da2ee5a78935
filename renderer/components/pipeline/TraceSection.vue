<script setup lang="ts">
// Follows one point or direction through every space from object to window, with the matrix between each two.
import { computed } from 'vue'
import { diagonal } from '@core/math/box'
import { decadeBelow } from '@core/math/scalar'
import { tripleAt, type Vec3 } from '@core/math/vec3'
import { usePipeline } from '../../stores/pipeline/pipeline'
import { useTrace } from '../../stores/pipeline/trace'
import { useToolOptions } from '../../stores/tools/tool-options'
import type { Choice } from '../choices'
import FieldRow from '../ui/FieldRow.vue'
import PanelSection from '../ui/PanelSection.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'
import VectorField from '../ui/VectorField.vue'
import FigureRows from './FigureRows.vue'
import StageMatrix from './StageMatrix.vue'

const KINDS: Choice<number>[] = [
  { value: 1, label: 'Point, w = 1' },
  { value: 0, label: 'Direction, w = 0' },
]
/** For each space: its label, its key in the trace, and the matrix that leads to the next space, if one does. */
const SPACES = [
  ['Object', 'object', 'world'],
  ['World', 'world', 'view'],
  ['View', 'view', 'projection'],
  ['Clip', 'clip', null],
  ['NDC', 'ndc', 'viewport'],
  ['Window', 'window', null],
] as const

const pipeline = usePipeline()
const toolOptions = useToolOptions()
const trace = useTrace()
const step = computed(() => decadeBelow((pipeline.part && diagonal(pipeline.part.primitive.bounds)) || 1) / 1000)

/** Traces a vector that the user typed. Returns null, since no vector is refused. */
function traceVector(vector: Vec3, w = trace.subject.object[3]): null {
  trace.setTyped([...vector, w])
  return null
}

/** Says whether the traced vector survives clipping, and why. */
const clippingNote = computed(() => {
  const { object, ndc, clip, clippedBy } = trace.result
  const planes = clippedBy.map(({ plane, test }) => `${plane} (${test})`).join(', ')
  if (object[3] === 0) {
    if (!ndc) return 'No translation acts on a direction, and with a clip w of 0 this one has no place in the picture.'
    return `No translation acts on a direction. Its place is where lines along it vanish${planes && `, outside ${planes}`}.`
  }
  if (planes) return `Clipped by ${planes}.${clip[3] <= 0 ? ' It is behind the eye, so its NDC is of no use.' : ''}`
  const minZ = pipeline.ofPart.camera.mapping.range === 'gl' ? '−w' : '0'
  return `Inside all six planes: x and y are within ±w, and z is between ${minZ} and w.`
})
</script>

<template>
  <PanelSection title="Trace">
    <template #actions>
      <label class="check muted"><input v-model="toolOptions.snapsTrace" type="checkbox" />Snap to a vertex</label>
    </template>
    <p class="clipped" :title="trace.subject.caption">{{ trace.subject.caption }}</p>
    <VectorField
      label="Object"
      :value="tripleAt(trace.subject.object, 0)"
      :step="step"
      :apply="(vector) => traceVector(vector)"
    />
    <FieldRow label="Kind">
      <SegmentedChoice
        label="Kind"
        :options="KINDS"
        :value="trace.subject.object[3]"
        @choose="(w) => traceVector(tripleAt(trace.subject.object, 0), w)"
      />
    </FieldRow>
    <div class="stages">
      <template v-for="[name, space, nextMatrix] in SPACES" :key="space">
        <FigureRows class="space" :label="`In ${space} space`" :rows="{ [name]: trace.result[space] }" :columns="4" />
        <StageMatrix
          v-if="nextMatrix"
          :id="nextMatrix"
          class="between"
          :pipeline="pipeline.ofPart"
          label-suffix="in the trace"
        />
        <p v-else-if="space === 'clip'" class="between hint">
          <span role="status" :class="{ outside: trace.result.clippedBy.length > 0 }">{{ clippingNote }}</span> Then
          divide by w.
        </p>
      </template>
    </div>
  </PanelSection>
</template>

<style scoped>
.stages {
  --label-width: 54px;
  margin-top: 2px;
}

.space {
  border-radius: 4px;
  background: var(--raised);
  line-height: 21px;
}

.space :deep(th) {
  padding-left: 6px;
  color: var(--accent);
  font-weight: 600;
}

.between {
  margin-left: 22px;
  padding: 1px 0 6px 31px;
  border-left: 1px solid var(--hover);
}

p.between {
  padding-top: 5px;
}

.outside {
  color: var(--danger);
}
</style>
