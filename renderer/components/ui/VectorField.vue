<script setup lang="ts">
// A form row with a number field for each of a vector's x, y and z.
import { roundToStep } from '@core/math/scalar'
import type { Vec3 } from '@core/math/vec3'
import { formatNumber } from '@core/text/numbers'
import FieldRow from './FieldRow.vue'
import NumberInput from './NumberInput.vue'

const props = defineProps<{ label: string; value: Vec3; step: number; apply(value: Vec3): string | null }>()
const AXES = ['x', 'y', 'z'] as const

/** Rounds a component to the step's decimals for display. A short number was probably typed, so it is shown whole. */
const formatComponent = (value: number): string =>
  String(value).length <= 7 ? String(value) : formatNumber(roundToStep(value, props.step), 12)

function applyComponent(axis: number, number: number): string | null {
  const [x, y, z] = props.value.with(axis, number)
  return props.apply([x, y, z])
}
</script>

<template>
  <FieldRow v-slot="{ field }" :label="label">
    <NumberInput
      v-for="(axis, index) in AXES"
      :key="axis"
      v-bind="field"
      :label="`${label} ${axis.toUpperCase()}`"
      :axis="axis"
      :value="value[index]"
      :text="formatComponent(value[index])"
      :step="step"
      :apply="(number) => applyComponent(index, number)"
    />
  </FieldRow>
</template>
