<script setup lang="ts">
// The measuring tool's marks in the viewport: the clicked points, the lines between them, and their labels.
import { computed } from 'vue'
import { pixelOf } from '@core/camera/camera'
import { distance, lerp, type Vec3 } from '@core/math/vec3'
import { formatNumber } from '@core/text/numbers'
import { angleDegrees } from '@core/tools/measure'
import { useMeasure } from '../../stores/tools/measure'
import { useView } from '../../stores/viewport/view'

const measure = useMeasure()
const view = useView()

/** The SVG path of a line between two world points. It is empty if either point has no place in the picture. */
function linePath(from: Vec3, to: Vec3): string {
  const [start, end] = [from, to].map((point) => pixelOf(view.camera, point))
  return start && end ? `M${start}L${end}` : ''
}

/** The SVG path of a dot at a world point: a line of no length, of which only the round cap shows. */
function dotPath(point: Vec3): string {
  const pixel = pixelOf(view.camera, point)
  return pixel ? `M${pixel}h0` : ''
}

const marks = computed(() => {
  const points = measure.points.map(({ world }) => world)
  const legs = points.slice(1).map((to, i) => [points[i], to])
  const [a, b, c] = points
  // Two points are also joined by way of the axes: along X, then Y, then Z.
  const axisRoute: Vec3[] = b && !c ? [a, [b[0], a[1], a[2]], [b[0], b[1], a[2]], b] : []
  const labels = [
    ...legs.map(([from, to]) => ({ at: lerp(from, to, 0.5), text: measure.formatLength(distance(from, to)) })),
    ...(c ? [{ at: b, text: `${formatNumber(angleDegrees(a, b, c), 4)}°` }] : []),
  ]
  return {
    path: legs.map(([from, to]) => linePath(from, to)).join(''),
    steps: axisRoute.slice(1).map((to, axis) => linePath(axisRoute[axis], to)),
    dots: points.map(dotPath).join(''),
    labels: labels.map(({ at, text }) => ({ pixel: pixelOf(view.camera, at), text })),
  }
})
const snapPixel = computed(() => measure.snapTarget && pixelOf(view.camera, measure.snapTarget))
</script>

<template>
  <g :font-size="12 * view.pixelRatio">
    <path v-for="(step, axis) in marks.steps" :key="axis" class="step" :d="step" :stroke="`var(--${'xyz'[axis]})`" />
    <path :d="marks.path" stroke="#18191b" stroke-width="4" />
    <path :d="marks.path" stroke="white" stroke-width="1.5" />
    <path :d="marks.dots" stroke="#18191b" stroke-width="10" />
    <path :d="marks.dots" stroke="white" stroke-width="6" />
    <circle
      v-if="snapPixel"
      :cx="snapPixel[0]"
      :cy="snapPixel[1]"
      :r="7 * view.pixelRatio"
      fill="none"
      stroke="#f0a63c"
      stroke-width="2"
    />
    <template v-for="({ pixel, text }, i) in marks.labels" :key="i">
      <text v-if="pixel" class="tag" :x="pixel[0]" :y="pixel[1] - 14 * view.pixelRatio" fill="white">{{ text }}</text>
    </template>
  </g>
</template>

<style scoped>
path,
circle {
  stroke-linecap: round;
  vector-effect: non-scaling-stroke;
}

.step {
  stroke-dasharray: 3 4;
  stroke-width: 1.5;
}
</style>
