<script setup lang="ts">
// The viewport transform's fields, and the traced point unprojected from its pixel and stored depth, with the error.
import { computed } from 'vue'
import { fullViewport, type Viewport } from '@core/pipeline/pipeline'
import { formatLength, formatNumber } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { usePipeline } from '../../stores/pipeline/pipeline'
import { useTrace } from '../../stores/pipeline/trace'
import { useToolOptions } from '../../stores/tools/tool-options'
import FieldRow from '../ui/FieldRow.vue'
import NumberInput from '../ui/NumberInput.vue'
import PanelSection from '../ui/PanelSection.vue'
import FigureRows from './FigureRows.vue'

/** For each row of the form, the key and the accessible name of each of its fields. */
const FIELDS: Record<string, [keyof Viewport, string][]> = {
  Origin: [
    ['x', 'Viewport X'],
    ['y', 'Viewport Y'],
  ],
  Size: [
    ['width', 'Viewport width'],
    ['height', 'Viewport height'],
  ],
  'Depth range': [
    ['minDepth', 'Least depth'],
    ['maxDepth', 'Greatest depth'],
  ],
}

const doc = useDocument()
const pipeline = usePipeline()
const toolOptions = useToolOptions()
const trace = useTrace()
const viewport = computed(() => toolOptions.typedViewport ?? fullViewport(pipeline.ofPart.camera))
const formatError = (value: number): string => formatLength(value, doc.model.metresPerUnit, 2)

/** Changes one number of the viewport. Returns the reason if the value is refused. */
function setViewportField(field: keyof Viewport, value: number): string | null {
  if (field.endsWith('Depth') && !(value >= 0 && value <= 1)) return 'A window depth lies between 0 and 1.'
  if ((field === 'width' || field === 'height') && !(value > 0)) return 'The size must be greater than 0.'
  toolOptions.typedViewport = { ...viewport.value, [field]: value }
  return null
}
</script>

<template>
  <PanelSection title="Viewport and the way back">
    <template #actions>
      <button
        v-if="toolOptions.typedViewport"
        class="button small"
        aria-label="Reset the viewport"
        @click="toolOptions.typedViewport = null"
      >
        Reset
      </button>
    </template>
    <FieldRow v-for="(fields, name) in FIELDS" :key="name" v-slot="{ field }" :label="name">
      <NumberInput
        v-for="[key, label] in fields"
        :key="key"
        v-bind="field"
        :label="label"
        :value="viewport[key]"
        :derived="!toolOptions.typedViewport"
        :step="key.endsWith('Depth') ? 0.005 : 1"
        :apply="(value) => setViewportField(key, value)"
      />
    </FieldRow>
    <template v-if="trace.unprojection">
      <p class="hint">
        From pixel {{ trace.unprojection.pixel.join(', ') }} and the stored value
        {{ formatNumber(trace.unprojection.stored, 9) }}:
      </p>
      <FigureRows label="The way back" :rows="{ World: trace.unprojection.world }" />
      <p>
        The depth buffer puts it {{ formatError(trace.unprojection.depthError) }} off; with the move to the pixel's
        centre, {{ formatError(trace.unprojection.totalError) }}.
      </p>
    </template>
    <p v-else class="hint">Only a point that is drawn can be rebuilt from its pixel and depth.</p>
  </PanelSection>
</template>
