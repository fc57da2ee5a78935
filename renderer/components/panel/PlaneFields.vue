<script setup lang="ts">
// The fields for the near and far planes, each of which can be typed or left automatic.
import { computed } from 'vue'
import type { Camera } from '@core/camera/camera'
import type { Lens } from '@core/camera/view'
import { decadeBelow } from '@core/math/scalar'
import { unitSymbol } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import FieldRow from '../ui/FieldRow.vue'
import NumberInput from '../ui/NumberInput.vue'

const PLANES = { near: 'Near', far: 'Far' } as const
type Plane = keyof typeof PLANES

/** `apply` returns the reason if it refuses the planes, and otherwise null. */
const props = defineProps<{ camera: Camera; apply(planes: Partial<Lens>): string | null }>()
const doc = useDocument()
const lens = computed(() => props.camera.view.lens)
/** An ortho plane may lie behind the eye, so it is dragged by steps, not by ratios. */
const step = computed(() => (lens.value.projection === 'ortho' ? decadeBelow(lens.value.height / 50) : undefined))

const setPlane = (plane: Plane, value: number | 'auto'): string | null => props.apply({ [plane]: value })

/** The words that may be typed in a plane's field instead of a number. */
function wordsFor(plane: Plane): Record<string, () => string | null> {
  const auto = (): string | null => setPlane(plane, 'auto')
  const inf = (): string | null => props.apply({ far: 'inf' })
  return { auto, '': auto, ...(plane === 'far' && { inf, infinity: inf, '∞': inf }) }
}

/** Makes a plane automatic, or fixes an automatic one where it is. Returns the reason if that is refused. */
function toggleAuto(plane: Plane): string | null {
  return setPlane(plane, lens.value[plane] === 'auto' ? Number(props.camera.mapping[plane].toPrecision(4)) : 'auto')
}
</script>

<template>
  <FieldRow v-for="(label, plane) in PLANES" :key="plane" v-slot="{ field }" :label="`${label} plane`">
    <NumberInput
      v-bind="field"
      :label="label"
      :unit="unitSymbol(doc.model.metresPerUnit)"
      :value="props.camera.mapping[plane]"
      :digits="lens[plane] === 'auto' ? 4 : 9"
      :derived="lens[plane] === 'auto'"
      :step="step"
      :words="wordsFor(plane)"
      :apply="(value) => setPlane(plane, value)"
    />
    <button
      v-if="plane === 'far' && lens.projection === 'perspective'"
      class="button icon"
      aria-label="Infinite far plane"
      title="Infinite far plane"
      :aria-pressed="lens.far === 'inf'"
      @click="props.apply({ far: lens.far === 'inf' ? 'auto' : 'inf' })"
    >
      ∞
    </button>
    <button
      class="button"
      :aria-label="`Auto ${plane} plane`"
      title="Keep this plane close to the model"
      :aria-pressed="lens[plane] === 'auto'"
      @click="field['onUpdate:problem'](toggleAuto(plane))"
    >
      Auto
    </button>
  </FieldRow>
</template>
