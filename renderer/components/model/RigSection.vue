<script setup lang="ts">
import { describeRig } from '@core/animation/rig'
import { useAnalyst } from '../../stores/analyst'
import { asked } from '../../stores/asked'
import { useLayout } from '../../stores/layout'
import { useModel } from '../../stores/model'
import { useRig } from '../../stores/rig'
import FactList from '../ui/FactList.vue'
import PanelSection from '../ui/PanelSection.vue'

const analyst = useAnalyst()
const layout = useLayout()
const model = useModel()
const rig = useRig()
const figures = asked(
  () => (rig.bones.size > 0 ? [model.scene] : null),
  () => analyst.worker.ask()?.rig(),
)
</script>

<template>
  <PanelSection v-if="figures" title="Rig">
    <template #actions>
      <button
        class="button small"
        :aria-pressed="layout.shows.skeleton"
        @click="layout.shows.skeleton = !layout.shows.skeleton"
      >
        Show bones
      </button>
    </template>
    <FactList :facts="describeRig(figures, rig.chosen)" />
    <p v-if="rig.chosen === null" class="hint">Pick a bone, in the viewport or the outline, to see its weights.</p>
  </PanelSection>
</template>
