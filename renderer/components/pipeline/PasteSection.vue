<script setup lang="ts">
// A field to paste a matrix into, which is then shown as a table and decomposed.
import { computed, ref } from 'vue'
import { fromRows } from '@core/math/mat4'
import { parseMatrix } from '@core/pipeline/matrix-text'
import { useToolOptions } from '../../stores/tools/tool-options'
import MatrixTable from '../ui/MatrixTable.vue'
import PanelSection from '../ui/PanelSection.vue'
import DecompositionTable from './DecompositionTable.vue'

const toolOptions = useToolOptions()
const text = ref('')
const pasted = computed(() => (text.value.trim() ? parseMatrix(text.value, toolOptions.conventions) : null))
</script>

<template>
  <PanelSection title="Paste a matrix">
    <textarea
      v-model="text"
      rows="3"
      aria-label="A matrix to decompose"
      placeholder="16 numbers, bare or as source code"
    />
    <p v-if="pasted && 'problem' in pasted" class="problem" role="alert">{{ pasted.problem }}</p>
    <template v-else-if="pasted">
      <p v-if="pasted.wasTransposed" class="hint">
        Its translation was where these conventions have the perspective, so it was transposed.
      </p>
      <MatrixTable label="Pasted" :rows="pasted.rows" />
      <DecompositionTable v-if="pasted.isAffine" label="Pasted, decomposed" :matrix="fromRows(pasted.rows)" />
      <p v-else class="hint">It changes w, so it holds a projection, and is no translation, rotation and scale.</p>
    </template>
  </PanelSection>
</template>

<style scoped>
textarea {
  padding: 5px 7px;
  border-radius: var(--radius);
  background: var(--sunken);
  resize: vertical;
}

.problem {
  color: var(--danger);
  font-size: 11px;
}
</style>
