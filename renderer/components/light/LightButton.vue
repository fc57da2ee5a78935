<script setup lang="ts">
// The toolbar's Light button, whose popover sets the environment, exposure, tone mapping, background and effects.
import { FolderOpen, Sun } from '@lucide/vue'
import { computed } from 'vue'
import { BACKGROUNDS, ENVIRONMENTS, POINT_SIZES, TONE_MAPPINGS } from '@core/light/lighting'
import { useDocument } from '../../stores/document/document-store'
import { useLight } from '../../stores/light/light'
import { useCommands } from '../../stores/window/commands'
import { choicesFromLabels } from '../choices'
import FieldRow from '../ui/FieldRow.vue'
import PopoverButton from '../ui/PopoverButton.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'
import SliderField from '../ui/SliderField.vue'

const commands = useCommands()
const doc = useDocument()
const light = useLight()
const { lighting } = light

/** The tick boxes to offer, which are only those that would change the present picture. */
const switches = computed(() => {
  const { scene } = doc
  const allSwitches = [
    {
      name: 'blursOwn',
      label: 'Blur the background',
      applies: lighting.background === 'environment' && light.setup?.environment.backdrop,
    },
    { name: 'shadows', label: 'Shadows and occlusion', applies: true },
    { name: 'groundShadow', label: 'Shadow on the ground', applies: true },
    { name: 'fileLights', label: "The model's own lights", applies: scene.lights.length },
    { name: 'bloom', label: 'Bloom', applies: scene.materials.some(({ emissive }) => emissive.some(Boolean)) },
    {
      name: 'marksMissing',
      label: 'Stripe missing textures',
      applies: scene.materials.some(({ missingTextures }) => missingTextures),
    },
    { name: 'pointRelief', label: 'Shade points by depth', applies: scene.points > scene.triangles },
  ] as const
  return allSwitches.filter(({ applies }) => applies)
})
</script>

<template>
  <PopoverButton label="Light" :icon="Sun">
    <FieldRow label="Environment">
      <select v-model="lighting.environment" class="grow" aria-label="Environment">
        <option v-for="(name, id) in ENVIRONMENTS" :key="id" :value="id">{{ name }}</option>
        <option v-if="light.ownFile" value="own">{{ light.ownFile }}</option>
      </select>
      <button
        class="button icon"
        aria-label="Open an environment"
        title="Open an .hdr or .exr file, or drop one on the window"
        @click="commands.run('openEnvironment')"
      >
        <FolderOpen />
      </button>
    </FieldRow>
    <SliderField v-model="lighting.rotationDegrees" label="Rotation" unit="°" :min="-180" :max="180" :step="1" />
    <SliderField v-model="lighting.exposureStops" label="Exposure" unit="EV" :min="-10" :max="10" :step="0.1" />
    <FieldRow label="Tone mapping">
      <select v-model="lighting.toneMapping" aria-label="Tone mapping">
        <option v-for="(name, id) in TONE_MAPPINGS" :key="id" :value="id">{{ name }}</option>
      </select>
    </FieldRow>
    <FieldRow label="Background">
      <SegmentedChoice
        label="Background"
        :options="choicesFromLabels(BACKGROUNDS)"
        :value="lighting.background"
        @choose="lighting.background = $event"
      />
    </FieldRow>
    <FieldRow v-for="{ name, label } in switches" :key="name" label="">
      <label class="check"><input v-model="lighting[name]" type="checkbox" />{{ label }}</label>
    </FieldRow>
    <SliderField
      v-if="doc.scene.points"
      v-model="lighting.pointSize"
      label="Point size"
      unit="px"
      :min="POINT_SIZES.min"
      :max="POINT_SIZES.max"
      :step="0.5"
    />
  </PopoverButton>
</template>
