<script setup lang="ts">
// The field that overrides the unit of length that the model's file declares.
import { computed } from 'vue'
import { formatLength, MODEL_UNITS, unitSymbol } from '@core/text/numbers'
import { useModel } from '../../stores/model/model'
import FieldRow from '../ui/FieldRow.vue'

const model = useModel()
const fileUnitLabel = computed(() => {
  const metres = model.scene?.metresPerUnit
  return metres ? `${unitSymbol(metres) || formatLength(metres, 1)}, as the file says` : 'Unknown, taken as metres'
})
</script>

<template>
  <FieldRow label="Model unit">
    <select v-model="model.chosenUnit" aria-label="Model unit">
      <option :value="null">{{ fileUnitLabel }}</option>
      <option v-for="(metres, symbol) in MODEL_UNITS" :key="symbol" :value="metres">{{ symbol }}</option>
    </select>
  </FieldRow>
</template>
