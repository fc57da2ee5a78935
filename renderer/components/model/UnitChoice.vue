<script setup lang="ts">
// The field that overrides the unit of length that the model's file declares.
import { computed } from 'vue'
import { formatLength, MODEL_UNITS, unitSymbol } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import FieldRow from '../ui/FieldRow.vue'

const doc = useDocument()
const fileUnitLabel = computed(() => {
  const metres = doc.scene.metresPerUnit
  return metres ? `${unitSymbol(metres) || formatLength(metres, 1)}, as the file says` : 'Unknown, taken as metres'
})
</script>

<template>
  <FieldRow label="Model unit">
    <select v-model="doc.state.chosenUnit" aria-label="Model unit">
      <option :value="null">{{ fileUnitLabel }}</option>
      <option v-for="(metres, symbol) in MODEL_UNITS" :key="symbol" :value="metres">{{ symbol }}</option>
    </select>
  </FieldRow>
</template>
