<script setup lang="ts">
// The measuring tool's card: the distance between the clicked points, its part along each axis, and the angle.
import { computed } from 'vue'
import { distance, subtract } from '@core/math/vec3'
import { formatNumber } from '@core/text/numbers'
import { angleDegrees, LENGTH_UNITS } from '@core/tools/measure'
import { useDocument } from '../../stores/document/document-store'
import { useMeasure } from '../../stores/tools/measure'
import { useToolOptions } from '../../stores/tools/tool-options'
import OverlayCard from '../overlays/OverlayCard.vue'
import FactList from '../ui/FactList.vue'

/** What to ask of the user, by the number of points that have been clicked. */
const PROMPTS = ['Click a point', 'Click a second point', 'Click again for an angle', 'Click to start again']
const doc = useDocument()
const measure = useMeasure()
const toolOptions = useToolOptions()

const facts = computed(() => {
  const [a, b, c] = measure.points.map(({ world }) => world)
  if (!b) return null
  // A component so small that it is only rounding error is shown as 0.
  const noise = 1e-6 * distance(a, b)
  const components = subtract(b, a).map((value) => (Math.abs(value) < noise ? 0 : Math.abs(value)))
  const axisFacts = components.map((value, axis) => [`Along ${'XYZ'[axis]}`, measure.formatLength(value)])
  return {
    Distance: measure.formatLength(distance(a, b)),
    ...Object.fromEntries(axisFacts),
    ...(c && {
      'Second leg': measure.formatLength(distance(b, c)),
      Angle: `${formatNumber(angleDegrees(a, b, c), 5)}°`,
    }),
  }
})
</script>

<template>
  <OverlayCard title="Measure" :subtitle="PROMPTS[measure.points.length]" toggle="toggleMeasure">
    <FactList v-if="facts" :facts="facts" />
    <p v-if="doc.model.metresPerUnit === null && toolOptions.measuring.unit !== 'auto'" class="hint">
      The file has no unit, so it is taken as metres. The Object tab sets it.
    </p>
    <div class="row options">
      <label class="check grow"><input v-model="toolOptions.measuring.snaps" type="checkbox" />Snap to vertices</label>
      <select v-model="toolOptions.measuring.unit" aria-label="Unit">
        <option value="auto">Model's unit</option>
        <option v-for="(_, symbol) in LENGTH_UNITS" :key="symbol" :value="symbol">{{ symbol }}</option>
      </select>
    </div>
  </OverlayCard>
</template>

<style scoped>
.options {
  margin-top: 4px;
}
</style>
