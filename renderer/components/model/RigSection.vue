<script setup lang="ts">
// The Object tab's section on the skeleton: its statistics, and those of the chosen bone.
import { describeRig } from '@core/animation/rig'
import { useAnalyst } from '../../stores/model/analyst'
import { asked } from '../../stores/model/asked'
import { useModel } from '../../stores/model/model'
import { useRig } from '../../stores/model/rig'
import { useLayout } from '../../stores/window/layout'
import FactList from '../ui/FactList.vue'
import PanelSection from '../ui/PanelSection.vue'

const analyst = useAnalyst()
const layout = useLayout()
const model = useModel()
const rig = useRig()
const statistics = asked(
  () => (rig.bones.size > 0 ? [model.scene] : null),
  () => analyst.worker.ask()?.rig(),
)
</script>

<template>
  <PanelSection v-if="statistics" title="Rig">
    <template #actions>
      <button
        class="button small"
        :aria-pressed="layout.shows.skeleton"
        @click="layout.shows.skeleton = !layout.shows.skeleton"
      >
        Show bones
      </button>
    </template>
    <FactList :facts="describeRig(statistics, rig.chosen)" />
    <p v-if="rig.chosen === null" class="hint">Pick a bone, in the viewport or the outline, to see its weights.</p>
  </PanelSection>
</template>
