<script setup lang="ts">
// The Camera tab's list of presets, with the buttons that save, import and export them.
import { Ellipsis, Plus } from '@lucide/vue'
import { usePresets } from '../../stores/panel/presets'
import { commandTooltip } from '../shortcuts'
import CommandItems from '../ui/CommandItems.vue'
import MenuButton from '../ui/MenuButton.vue'
import PanelSection from '../ui/PanelSection.vue'
import PresetCard from './PresetCard.vue'

const presets = usePresets()
</script>

<template>
  <PanelSection title="Presets">
    <template #actions>
      <button class="button small" :title="commandTooltip('savePreset')" @click="presets.save">
        <Plus />Save view
      </button>
      <MenuButton label="Import or export presets" :icon="Ellipsis" icon-only>
        <CommandItems :ids="['importPresets', 'exportPresets']" />
      </MenuButton>
    </template>
    <ul v-if="presets.list.length > 0" class="cards">
      <PresetCard v-for="(preset, index) in presets.list" :key="preset.id" :preset="preset" :number="index + 1" />
    </ul>
    <p v-else class="hint">
      A preset keeps the camera, the lens and the depth set-up. The keys 1 to 9 bring the first nine back.
    </p>
    <label class="check"
      ><input v-model="presets.keepsRenderSettings" type="checkbox" />Save the shading and light too</label
    >
  </PanelSection>
</template>

<style scoped>
.cards {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(120px, 1fr));
  gap: 8px;
}
</style>
