<script setup lang="ts">
// One material in the Object tab. The open card shows its values, and the facts of one of its textures.
import { computed, ref } from 'vue'
import { describeMaterial, SLOT_NAMES } from '@core/scene/describe-material'
import { TEXTURE_SLOTS, type TextureSlot } from '@core/scene/material'
import type { Part } from '@core/scene/parts'
import type { Scene } from '@core/scene/scene'
import { texelDensity, textureBytes } from '@core/scene/statistics'
import type { Coverage } from '@core/scene/surface-area'
import { countOf, formatBytes, formatNumber } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useUv } from '../../stores/uv/uv'
import ClippedName from '../ui/ClippedName.vue'
import FactList from '../ui/FactList.vue'

const props = defineProps<{
  scene: Scene
  /** The material's index in the scene. */
  index: number
  /** The parts that use the material. */
  parts: readonly Part[]
  /** The areas that those parts cover, from which the texel density is worked out. */
  coverage?: Coverage
  open: boolean
}>()
defineEmits<{ toggle: [] }>()
const doc = useDocument()
const uv = useUv()
const chosenSlot = ref<TextureSlot>()

const material = computed(() => props.scene.materials[props.index])
const slots = computed(() => TEXTURE_SLOTS.filter((slot) => material.value.textures[slot]))
const slot = computed(() => slots.value.find((option) => option === chosenSlot.value) ?? slots.value.at(0))
const texture = computed(() => slot.value && material.value.textures[slot.value])
const image = computed(() => texture.value && props.scene.images[texture.value.image])
const hasUvs = computed(() => props.parts.some(({ source }) => source.uvs.length > 0))

const textureFacts = computed(() => {
  if (!slot.value || !texture.value || !image.value) return null
  const { name, size } = image.value
  const density = texelDensity(texture.value, image.value, props.coverage)
  return {
    Image: name,
    Channels: `${SLOT_NAMES[slot.value][1]}, UV set ${texture.value.uvSet}`,
    ...(size && {
      Pixels: `${size.width} × ${size.height}`,
      Memory: `${formatBytes(textureBytes(image.value))} with mipmaps`,
    }),
    ...(density && {
      'Texel density': `${formatNumber(density / (doc.model.metresPerUnit ?? 1), 3)} px/${doc.model.metresPerUnit ? 'm' : 'unit'}`,
    }),
  }
})

function chooseSlot({ target }: Event): void {
  chosenSlot.value = slots.value[(target as HTMLSelectElement).selectedIndex]
}
</script>

<template>
  <li>
    <button class="row head" :aria-expanded="open" @click="$emit('toggle')">
      <span class="swatch" :style="{ background: `color(srgb-linear ${material.baseColor.slice(0, 3).join(' ')})` }" />
      <ClippedName class="grow" :name="material.name || 'Unnamed'" />
      <span v-if="material.missingTextures" class="missing">{{ material.missingTextures.length }} missing</span>
      <span v-if="slots.length > 0" class="muted">{{ countOf(slots.length, 'map') }}</span>
    </button>
    <div v-if="open" class="body">
      <p v-for="name in material.missingTextures" :key="name" class="missing file">Not found: {{ name }}</p>
      <FactList :facts="describeMaterial(material)" />
      <select v-if="slot" aria-label="Map" :value="slot" @change="chooseSlot">
        <option v-for="option in slots" :key="option" :value="option">{{ SLOT_NAMES[option][0] }} map</option>
      </select>
      <FactList v-if="textureFacts" :facts="textureFacts" />
      <button v-if="image || hasUvs" class="button" @click="uv.show(index, slot)">Show in the UV view</button>
    </div>
  </li>
</template>

<style scoped>
li {
  border-radius: var(--radius);
  background: var(--window);
}

.head {
  gap: 8px;
  width: 100%;
  height: 28px;
  padding: 0 8px;
  text-align: left;
}

.swatch {
  flex: none;
  width: 14px;
  height: 14px;
  border-radius: 50%;
  outline: 1px solid var(--line);
}

.body {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 7px;
  padding: 0 8px 8px;
}

.missing {
  color: var(--danger);
}

.file {
  overflow-wrap: anywhere;
  user-select: text;
}
</style>
