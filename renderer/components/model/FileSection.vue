<script setup lang="ts">
// The Object tab's section on the file: its format, its unit and its up axis.
import { computed } from 'vue'
import { formatName } from '@core/scene/formats'
import { useDocument } from '../../stores/document/document-store'
import { useView } from '../../stores/viewport/view'
import { UP_AXES } from '../choices'
import FieldRow from '../ui/FieldRow.vue'
import PanelSection from '../ui/PanelSection.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'
import UnitChoice from './UnitChoice.vue'

const doc = useDocument()
const view = useView()

/** The choices of up axis, with the one that the file declares marked as such. */
const upAxes = computed(() =>
  UP_AXES.map((axis) => (axis.value === doc.scene.upAxis ? { ...axis, label: `${axis.label} (file)` } : axis)),
)
</script>

<template>
  <PanelSection v-if="doc.hasModel" :title="`${formatName(doc.scene.format)} file`">
    <UnitChoice />
    <FieldRow label="Up axis">
      <SegmentedChoice label="Up axis" :options="upAxes" :value="view.goal.upAxis" @choose="view.setUpAxis" />
    </FieldRow>
  </PanelSection>
</template>
