<script setup lang="ts">
// The switches for the conventions that matrices are written in: vectors, memory order, handedness and clip-space Y.
import { inWrittenOrder, type Conventions } from '@core/pipeline/conventions'
import { useToolOptions } from '../../stores/tools/tool-options'
import type { Choice } from '../choices'
import FieldRow from '../ui/FieldRow.vue'
import PanelSection from '../ui/PanelSection.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'

const SWITCHES: { [Key in keyof Conventions]: { label: string; options: Choice<string>[] } } = {
  vectors: {
    label: 'Vectors',
    options: [
      { value: 'column', label: 'Columns' },
      { value: 'row', label: 'Rows' },
    ],
  },
  memory: {
    label: 'Memory',
    options: [
      { value: 'column-major', label: 'Column-major' },
      { value: 'row-major', label: 'Row-major' },
    ],
  },
  hand: {
    label: 'View space',
    options: [
      { value: 'right', label: 'Right-handed', hint: 'Looks down −Z' },
      { value: 'left', label: 'Left-handed', hint: 'Looks down +Z' },
    ],
  },
  clipY: {
    label: 'Clip space',
    options: [
      { value: 'up', label: '+Y up' },
      { value: 'down', label: '+Y down', hint: 'As in Vulkan' },
    ],
  },
}

const toolOptions = useToolOptions()

function setConvention(key: keyof Conventions, value: string): void {
  toolOptions.conventions = { ...toolOptions.conventions, [key]: value }
}
</script>

<template>
  <PanelSection title="Conventions">
    <FieldRow v-for="({ label, options }, key) in SWITCHES" :key="key" :label="label">
      <SegmentedChoice
        :label="label"
        :options="options"
        :value="toolOptions.conventions[key]"
        @choose="setConvention(key, $event)"
      />
    </FieldRow>
    <p class="hint">
      clip = {{ inWrittenOrder(['p', 'Model', 'View', 'Projection'], toolOptions.conventions).join(' · ') }}. The
      numbers change; the picture does not.
    </p>
  </PanelSection>
</template>
