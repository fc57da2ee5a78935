<script setup lang="ts">
// The traced point's normal in world space, by the inverse transpose (correct) and by the model matrix (wrong).
import { formatNumber } from '@core/text/numbers'
import { useTrace } from '../../stores/pipeline/trace'
import PanelSection from '../ui/PanelSection.vue'
import FigureRows from './FigureRows.vue'

const trace = useTrace()
</script>

<template>
  <PanelSection title="Its normal">
    <template v-if="trace.normal">
      <FigureRows
        class="normals"
        label="The normal"
        :rows="{
          'In object space': trace.subject.normal,
          'Inverse transpose': trace.normal.correct,
          'Model matrix': trace.normal.wrong,
        }"
      />
      <p v-if="trace.normal.degreesApart < 0.005" class="hint">
        Here both ways agree. They part under a scale that is not uniform, or a shear.
      </p>
      <p v-else>The model matrix would tilt this normal by {{ formatNumber(trace.normal.degreesApart, 3) }}°.</p>
    </template>
    <p v-else class="hint">Click a surface to follow its normal into world space.</p>
  </PanelSection>
</template>

<style scoped>
.normals {
  --label-width: 110px;
}

.normals :deep(tr:nth-child(2) th) {
  color: var(--good);
}

.normals :deep(tr:nth-child(3) th) {
  color: var(--danger);
}
</style>
