<script setup lang="ts">
// A bar that shows what share of the depth buffer's values falls in front of the model, on it and behind it.
import { computed } from 'vue'
import { depthSpan } from '@core/camera/planes'
import { codeBudget, formatShare } from '@core/depth/codes'
import type { Box } from '@core/math/box'
import { useDocument } from '../../stores/document/document-store'
import { useView } from '../../stores/viewport/view'

const REGIONS = ['In front', 'Model', 'Behind']

const props = defineProps<{ bounds: Box }>()
const doc = useDocument()
const view = useView()
const budget = computed(() =>
  codeBudget(view.camera.mapping, depthSpan(view.current, props.bounds), doc.model.metresPerUnit),
)
</script>

<template>
  <div class="bar" aria-hidden="true">
    <span v-for="(name, i) in REGIONS" :key="name" :style="{ flexGrow: budget.shares[i] }" />
  </div>
  <div class="shares hint">
    <span v-for="(name, i) in REGIONS" :key="name">{{ name }} {{ formatShare(budget.shares[i]) }}</span>
  </div>
  <p>{{ budget.sentence }}</p>
</template>

<style scoped>
.bar {
  display: flex;
  height: 12px;
  overflow: hidden;
  border-radius: 3px;
}

.bar span {
  background: light-dark(#b4b7c0, #565962);
}

.bar :nth-child(2) {
  min-width: 2px;
  background: var(--accent-fill);
}

.bar :nth-child(3) {
  background: var(--hover);
}

.shares {
  display: flex;
  justify-content: space-between;
  margin-top: -3px;
}

.shares :nth-child(2) {
  color: var(--accent);
}
</style>
