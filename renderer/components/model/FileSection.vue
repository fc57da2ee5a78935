<script setup lang="ts">
import { formatName } from '@core/scene/formats'
import { useModel } from '../../stores/model/model'
import { useView } from '../../stores/viewport/view'
import { UP_AXES } from '../choices'
import FieldRow from '../ui/FieldRow.vue'
import PanelSection from '../ui/PanelSection.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'
import UnitChoice from './UnitChoice.vue'

const model = useModel()
const view = useView()
</script>

<template>
  <PanelSection v-if="model.scene" :title="`${formatName(model.scene.format)} file`">
    <UnitChoice />
    <FieldRow label="Up axis">
      <SegmentedChoice
        label="Up axis"
        :options="
          UP_AXES.map((axis) =>
            axis.value === model.scene?.upAxis ? { ...axis, label: `${axis.label} (file)` } : axis,
          )
        "
        :value="view.goal.upAxis"
        @choose="view.setUpAxis"
      />
    </FieldRow>
  </PanelSection>
</template>
