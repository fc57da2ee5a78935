<script setup lang="ts">
// The section tool's card: the cutting plane's axis, side and position, and whether the cut is capped.
import { FlipHorizontal2 } from '@lucide/vue'
import { computed } from 'vue'
import { decadeBelow } from '@core/math/scalar'
import { unitSymbol } from '@core/text/numbers'
import { useModel } from '../../stores/model/model'
import { useSection } from '../../stores/tools/section'
import { choicesFromLabels } from '../choices'
import OverlayCard from '../overlays/OverlayCard.vue'
import NumberInput from '../ui/NumberInput.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'

const AXES = choicesFromLabels({ x: 'X', y: 'Y', z: 'Z', view: 'View' })
const model = useModel()
const section = useSection()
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
        :value="section.axis"
        @choose="section.setAxis"
      />
      <button
        class="button icon"
        aria-label="Flip"
        title="Keep the other side"
        @click="section.isFlipped = !section.isFlipped"
      >
        <FlipHorizontal2 />
      </button>
    </div>
    <div class="row">
      <NumberInput
        label="Section position"
        :value="section.position"
        :digits="4"
        :step="step"
        :unit="unitSymbol(model.metresPerUnit)"
        :apply="moveTo"
      />
      <label class="check"><input v-model="section.isCapped" type="checkbox" />Cap</label>
    </div>
  </OverlayCard>
</template>

<style scoped>
.row {
  margin-top: 4px;
}
</style>
