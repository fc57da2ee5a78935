<script setup lang="ts">
// The bar above the UV view, which chooses the material, the map, the channel, the UV set and the colouring.
import { Columns2, Scan, X } from '@lucide/vue'
import { computed } from 'vue'
import { isUvShading, UV_SHADINGS, type Shading } from '@core/light/shading'
import { SLOT_NAMES } from '@core/scene/describe-material'
import { useDocument } from '../../stores/document/document-store'
import { useToolOptions } from '../../stores/tools/tool-options'
import { useUv } from '../../stores/uv/uv'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'
import SegmentedChoice from '../ui/SegmentedChoice.vue'

/** A channel's value is its index in RGBA. Null shows the colour as it is. */
const CHANNELS = ['RGB', 'R', 'G', 'B', 'A'].map((label, i) => ({ label, value: i === 0 ? null : i - 1 }))
const COLORINGS = { 'uv-overlap': 'Overlap', 'uv-stretch': 'Stretch', 'texel-density': 'Texel density' }

defineEmits<{ fit: [] }>()
const doc = useDocument()
const layout = useLayout()
const toolOptions = useToolOptions()
const uv = useUv()

const material = computed({ get: () => uv.materialIndex, set: (index) => uv.show(index ?? 0, uv.slot ?? undefined) })
const slot = computed({
  get: () => uv.slot,
  set(chosen) {
    layout.uvMap = chosen
    if (chosen) layout.uvSet = null
  },
})
const uvSet = computed({
  get: () => uv.mapping?.uvSet ?? 0,
  set(index) {
    layout.uvSet = index
  },
})
const coloring = computed<Shading>({
  get: () => (isUvShading(layout.shading) ? layout.shading : 'lit'),
  set(shading) {
    layout.shading = shading
  },
})
</script>

<template>
  <header class="row">
    <div class="row grow choices">
      <select v-model="material" aria-label="Material" title="Material">
        <option v-for="index in uv.materials" :key="index" :value="index">
          {{ doc.scene.materials[index].name || 'Unnamed' }}
        </option>
      </select>
      <select v-if="uv.slots.length > 0" v-model="slot" aria-label="Map" title="Map">
        <option v-for="option in uv.slots" :key="option" :value="option">{{ SLOT_NAMES[option][0] }}</option>
        <option :value="null">No map</option>
      </select>
      <SegmentedChoice
        v-if="uv.slot"
        label="Channel"
        :options="CHANNELS"
        :value="toolOptions.uvChannel"
        @choose="toolOptions.uvChannel = $event"
      />
      <select v-if="uv.uvSetCount > 1" v-model="uvSet" aria-label="UV set">
        <option v-for="number in uv.uvSetCount" :key="number" :value="number - 1">UV set {{ number - 1 }}</option>
      </select>
      <select v-model="coloring" aria-label="Colour by" title="Colour by, here and on the model">
        <option value="lit">No colouring</option>
        <option v-for="option in UV_SHADINGS" :key="option" :value="option">{{ COLORINGS[option] }}</option>
      </select>
      <label class="check"><input v-model="toolOptions.showsUvLayout" type="checkbox" />Edges</label>
    </div>
    <button class="button quiet icon" aria-label="Fit the layout" title="Fit the layout (A)" @click="$emit('fit')">
      <Scan />
    </button>
    <button
      class="button quiet icon"
      aria-label="Beside the model"
      title="Beside the model"
      :aria-pressed="layout.shows.uvsBeside"
      @click="layout.shows.uvsBeside = !layout.shows.uvsBeside"
    >
      <Columns2 />
    </button>
    <button
      class="button quiet icon"
      aria-label="Close the UV view"
      :title="commandTooltip('toggleUvs', 'Close')"
      @click="layout.showsUvs = false"
    >
      <X />
    </button>
  </header>
</template>

<style scoped>
header {
  align-items: start;
  gap: 2px;
  padding: 5px 8px;
  border-bottom: 1px solid var(--sunken);
  background: var(--panel);
}

.choices {
  flex-wrap: wrap;
  gap: 5px 6px;
}

select {
  flex: none;
  width: auto;
  max-width: 170px;
}
</style>
