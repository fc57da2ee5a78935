<script setup lang="ts">
// The Pipeline tab, with its three pages: the trace of a point, the matrices and the what-if steps.
import { useLayout, type PipelinePage } from '../../stores/window/layout'
import type { Choice } from '../choices'
import SegmentedChoice from '../ui/SegmentedChoice.vue'
import ConventionSection from './ConventionSection.vue'
import MatrixSection from './MatrixSection.vue'
import NormalSection from './NormalSection.vue'
import PasteSection from './PasteSection.vue'
import TraceSection from './TraceSection.vue'
import WayBackSection from './WayBackSection.vue'
import WhatIfSection from './WhatIfSection.vue'

const PAGES: Choice<PipelinePage>[] = [
  { value: 'trace', label: 'Trace' },
  { value: 'matrices', label: 'Matrices' },
  { value: 'what-if', label: 'What if' },
]
const layout = useLayout()
</script>

<template>
  <SegmentedChoice
    class="pages"
    label="Pipeline page"
    :options="PAGES"
    :value="layout.pipelinePage"
    @choose="layout.pipelinePage = $event"
  />
  <template v-if="layout.pipelinePage === 'trace'">
    <TraceSection />
    <NormalSection />
    <WayBackSection />
  </template>
  <template v-else-if="layout.pipelinePage === 'matrices'">
    <MatrixSection />
    <ConventionSection />
    <PasteSection />
  </template>
  <template v-else>
    <WhatIfSection />
    <NormalSection />
  </template>
</template>

<style scoped>
.pages {
  margin: 8px 12px 0;
}
</style>
