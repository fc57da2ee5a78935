<script setup lang="ts">
// The fields that choose a depth buffer's format, its NDC range and whether it is reversed.
import type { DepthFormat, DepthSetup } from '@core/depth/setup'
import { RANGES, type Choice } from '../choices'
import FieldRow from '../ui/FieldRow.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'

const FORMATS: Choice<DepthFormat>[] = [
  { value: 'd16', label: 'D16', hint: '16-bit integer' },
  { value: 'd24', label: 'D24', hint: '24-bit integer' },
  { value: 'd32f', label: 'D32F', hint: '32-bit float' },
]

const props = defineProps<{ depth: DepthSetup }>()
const emit = defineEmits<{ change: [depth: DepthSetup] }>()
const change = (changes: Partial<DepthSetup>): void => emit('change', { ...props.depth, ...changes })
</script>

<template>
  <FieldRow label="Buffer">
    <SegmentedChoice label="Buffer" :options="FORMATS" :value="depth.format" @choose="(format) => change({ format })" />
  </FieldRow>
  <FieldRow label="Range">
    <SegmentedChoice
      class="grow tight"
      label="Range"
      :options="RANGES"
      :value="depth.range"
      @choose="(range) => change({ range })"
    />
    <button
      class="button tight"
      title="The near plane gets the largest value"
      :aria-pressed="depth.reversed"
      @click="change({ reversed: !depth.reversed })"
    >
      Reversed
    </button>
  </FieldRow>
</template>

<style scoped>
.button.tight,
.tight :deep(label) {
  padding: 0 6px;
}
</style>
