<script setup lang="ts">
// The cross on the traced point in the viewport, and its normal as transformed the right way and the wrong way.
import { computed } from 'vue'
import { distanceInFront, pixelOf, toPixel } from '@core/camera/camera'
import { heightAt } from '@core/camera/view'
import { transform } from '@core/math/mat4'
import { addScaled, tripleAt } from '@core/math/vec3'
import { useTrace } from '../../stores/pipeline/trace'
import { useView } from '../../stores/viewport/view'

/** A normal's length, as a share of the picture's height. */
const NORMAL_LENGTH = 0.1

const trace = useTrace()
const view = useView()

/** The traced point's pixel, or null if it is behind the eye. */
const pixel = computed(() => {
  const { camera } = view
  const clip = transform(camera.clipFromView, transform(camera.viewFromWorld, trace.result.world))
  return clip[3] > 0 ? toPixel(camera.size, clip) : null
})
const normals = computed(() => {
  const { camera } = view
  const { normal, result } = trace
  if (!normal || result.world[3] === 0) return []
  const from = tripleAt(result.world, 0)
  const length = NORMAL_LENGTH * heightAt(camera.view.lens, distanceInFront(camera, from))
  return (['wrong', 'correct'] as const).map((kind) => ({
    kind,
    tip: pixelOf(camera, addScaled(from, normal[kind], length)),
  }))
})
</script>

<template>
  <g v-if="pixel">
    <template v-for="{ kind, tip } in normals" :key="kind">
      <path v-if="tip" :class="kind" :d="`M${pixel}L${tip}`" />
    </template>
    <g :transform="`translate(${pixel}) scale(${view.pixelRatio})`">
      <path v-for="layer in ['edge', 'cross']" :key="layer" :class="layer" d="M-12 0H-6M6 0H12M0 -12V-6M0 6V12" />
    </g>
  </g>
</template>

<style scoped>
path {
  stroke-linecap: round;
  stroke-width: 2;
  vector-effect: non-scaling-stroke;
}

.correct {
  stroke: var(--good);
}

.wrong {
  stroke: var(--danger);
  stroke-dasharray: 4 4;
}

.edge {
  stroke: var(--window);
  stroke-width: 4;
}

.cross {
  stroke: white;
}
</style>
