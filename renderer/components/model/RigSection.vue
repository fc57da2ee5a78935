<script setup lang="ts">
// The Object tab's section on the skeleton: its statistics, and those of the chosen bone.
import { describeRig } from '@core/animation/rig'
import { useWorkerResult } from '../../document/worker-result'
import { useDocument } from '../../stores/document/document-store'
import { useRig } from '../../stores/model/rig'
import { useLayout } from '../../stores/window/layout'
import FactList from '../ui/FactList.vue'
import PanelSection from '../ui/PanelSection.vue'

const doc = useDocument()
const layout = useLayout()
const rig = useRig()
const statistics = useWorkerResult(doc, () => {
  const { worker } = doc
  return rig.bones.size > 0 ? () => worker.call('computeRigStatistics') : null
})
</script>

<template>
  <PanelSection v-if="statistics.value" title="Rig">
    <template #actions>
      <button
        class="button small"
        :aria-pressed="layout.shows.skeleton"
        @click="layout.shows.skeleton = !layout.shows.skeleton"
      >
        Show bones
      </button>
    </template>
    <FactList :facts="describeRig(statistics.value, rig.selectedBone)" />
    <p v-if="rig.selectedBone === null" class="hint">
      Pick a bone, in the viewport or the outline, to see its weights.
    </p>
  </PanelSection>
</template>
