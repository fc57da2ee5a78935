<script setup lang="ts">
// A form row with a slider and a number field for the same value.
import { clamp } from '@core/math/scalar'
import FieldRow from './FieldRow.vue'
import NumberInput from './NumberInput.vue'

const props = defineProps<{ label: string; min: number; max: number; step: number; unit?: string }>()
const value = defineModel<number>({ required: true })

function apply(typed: number): null {
  value.value = clamp(typed, props.min, props.max)
  return null
}
</script>

<template>
  <FieldRow :label="label">
    <input v-model.number="value" type="range" class="grow" :aria-label="label" :min="min" :max="max" :step="step" />
    <div class="row typed">
      <NumberInput :label="label" :value="value" :digits="4" :step="step" :unit="unit" :apply="apply" />
    </div>
  </FieldRow>
</template>

<style scoped>
.typed {
  flex: none;
  width: 78px;
}
</style>
