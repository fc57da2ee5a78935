<script setup lang="ts">
// An affine matrix taken apart into translation, rotation, scale and shear.
import { computed, ref } from 'vue'
import { decompose } from '@core/math/decompose'
import type { Mat4 } from '@core/math/mat4'
import { axisAndAngle, EULER_ORDERS, eulerDegrees, type EulerOrder } from '@core/math/rotation'
import FigureRows from './FigureRows.vue'

const props = defineProps<{ matrix: Mat4; label: string }>()
const order = ref<EulerOrder>('XYZ')

const decomposition = computed(() => decompose(props.matrix))
const rows = computed(() => {
  const { translation, rotation, scale, shear, determinant } = decomposition.value
  const { axis, degrees } = axisAndAngle(rotation)
  return {
    Translation: translation,
    'Euler °': eulerDegrees(rotation, order.value),
    Quaternion: rotation,
    'Axis, angle °': [...axis, degrees],
    Scale: scale,
    Shear: shear,
    Determinant: [determinant],
  }
})

const determinantNote = computed(() => {
  const { determinant } = decomposition.value
  if (determinant < 0) return 'Mirrored: the winding flips.'
  return determinant === 0 ? 'Flattened.' : ''
})
</script>

<template>
  <FigureRows class="parts" :label="label" :rows="rows" :columns="4" />
  <div class="row hint">
    <span class="grow">
      {{ determinantNote }}
    </span>
    Euler order
    <select v-model="order" aria-label="Euler order" title="The first turn first. Blender and Maya use XYZ, Unity ZXY.">
      <option v-for="option in EULER_ORDERS" :key="option">{{ option }}</option>
    </select>
  </div>
</template>

<style scoped>
.parts {
  --label-width: 74px;
}

select {
  height: 20px;
}
</style>
