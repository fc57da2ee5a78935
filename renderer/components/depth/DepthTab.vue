<script setup lang="ts">
// The Depth tab: the depth set-up (two of them while comparing), the layers under the pin and the precision charts.
import { useCompare } from '../../stores/depth/compare'
import { useDocument } from '../../stores/document/document-store'
import { useView } from '../../stores/viewport/view'
import { commandTooltip } from '../shortcuts'
import PanelSection from '../ui/PanelSection.vue'
import DepthValueBar from './DepthValueBar.vue'
import LayerSection from './LayerSection.vue'
import PrecisionChart from './PrecisionChart.vue'
import SetupFields from './SetupFields.vue'

const compare = useCompare()
const doc = useDocument()
const view = useView()
</script>

<template>
  <PanelSection :title="compare.camera ? 'Set-up A' : 'Set-up'">
    <template #actions>
      <button
        class="button small"
        :title="commandTooltip('toggleCompare')"
        :aria-pressed="compare.camera !== null"
        @click="compare.turn(!compare.camera)"
      >
        Compare A/B
      </button>
    </template>
    <SetupFields :camera="view.camera" :view="view.goal" :apply="view.trySet" is-viewport />
  </PanelSection>
  <PanelSection v-if="compare.camera" title="Set-up B">
    <SetupFields :camera="compare.camera" :view="compare.camera.view" :apply="compare.trySet" />
  </PanelSection>
  <LayerSection v-if="doc.hasModel" />
  <PanelSection title="Step by distance">
    <PrecisionChart />
  </PanelSection>
  <PanelSection v-if="doc.model.bounds" title="Where the values go">
    <DepthValueBar :bounds="doc.model.bounds" />
  </PanelSection>
</template>
