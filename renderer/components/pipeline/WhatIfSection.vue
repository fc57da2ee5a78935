<script setup lang="ts">
// The list of what-if steps that are applied to the chosen node, with a menu to add one.
import { Plus } from '@lucide/vue'
import { useDocument } from '../../stores/document/document-store'
import { useWhatIf } from '../../stores/pipeline/what-if'
import MenuButton from '../ui/MenuButton.vue'
import MenuItem from '../ui/MenuItem.vue'
import PanelSection from '../ui/PanelSection.vue'
import NodeChoice from './NodeChoice.vue'
import StepCard from './StepCard.vue'

const KINDS = { translate: 'Translate', rotate: 'Rotate', scale: 'Scale', shear: 'Shear' } as const
const doc = useDocument()
const whatIf = useWhatIf()
</script>

<template>
  <PanelSection v-if="doc.model.parts.length > 0" title="What if">
    <template #actions>
      <button v-if="whatIf.steps.length > 0" class="button small" aria-label="Reset the node" @click="whatIf.reset">
        Reset
      </button>
      <MenuButton label="Add a step" :icon="Plus">
        <MenuItem v-for="(label, kind) in KINDS" :key="kind" :label="label" @select="whatIf.add(kind)" />
      </MenuButton>
    </template>
    <NodeChoice />
    <ol v-if="whatIf.steps.length > 0" aria-label="Steps">
      <StepCard
        v-for="(step, index) in whatIf.steps"
        :key="step.id"
        :step="step"
        :index="index"
        :name="KINDS[step.kind]"
      />
    </ol>
    <p class="hint">Steps act from the top down, in the parent's space. The file is never changed.</p>
  </PanelSection>
</template>

<style scoped>
ol {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 6px;
}
</style>
