<script setup lang="ts">
// The section tool's card: the cutting plane's axis, side and position, and whether the cut is capped.
import { FlipHorizontal2 } from '@lucide/vue'
import { computed } from 'vue'
import type { SectionSettings } from '@core/document/state'
import { decadeBelow } from '@core/math/scalar'
import { unitSymbol } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useSection } from '../../stores/tools/section'
import { useToolOptions } from '../../stores/tools/tool-options'
import { choicesFromLabels } from '../choices'
import OverlayCard from '../overlays/OverlayCard.vue'
import NumberInput from '../ui/NumberInput.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'

defineProps<{ plane: SectionSettings }>()

const AXES = choicesFromLabels({ x: 'X', y: 'Y', z: 'Z', view: 'View' })
const doc = useDocument()
const section = useSection()
const toolOptions = useToolOptions()
const step = computed(() => decadeBelow((section.range.max - section.range.min || 1) / 200))

function moveTo(position: number): null {
  section.moveTo(position)
  return null
}
</script>

<template>
  <OverlayCard title="Section" :subtitle="section.hasNoSolid ? 'No closed mesh to cap' : ''" toggle="toggleSection">
    <div class="row">
      <SegmentedChoice
        class="grow"
        label="Section axis"
        :options="AXES"
        :value="plane.axis"
        @choose="section.setAxis"
      />
      <button class="button icon" aria-label="Flip" title="Keep the other side" @click="section.flip">
        <FlipHorizontal2 />
      </button>
    </div>
    <div class="row">
      <NumberInput
        label="Section position"
        :value="plane.position"
        :digits="4"
        :step="step"
        :unit="unitSymbol(doc.model.metresPerUnit)"
        :apply="moveTo"
      />
      <label class="check"><input v-model="toolOptions.capsSection" type="checkbox" />Cap</label>
    </div>
  </OverlayCard>
</template>

<style scoped>
.row {
  margin-top: 4px;
}
</style>
