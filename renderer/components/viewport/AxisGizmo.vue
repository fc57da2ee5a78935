<script setup lang="ts">
// The world's axes in the corner of the viewport. Clicking the end of one looks from that side.
import { computed } from 'vue'
import { sideFacing } from '@core/camera/navigate'
import { dot, type Vec3 } from '@core/math/vec3'
import { useView } from '../../stores/viewport/view'

const ARM_PIXELS = 30
const view = useView()

/** The six ends of the axes, farthest first, so that the nearer ones are drawn over them. */
const ends = computed(() => {
  const { right, up, forward } = view.camera.basis
  return (['x', 'y', 'z'] as const)
    .flatMap((axis) =>
      [1, -1].map((sign) => {
        const direction: Vec3 = [axis === 'x' ? sign : 0, axis === 'y' ? sign : 0, axis === 'z' ? sign : 0]
        const name = `${sign > 0 ? '+' : '−'}${axis.toUpperCase()}`
        const x = ARM_PIXELS * dot(direction, right)
        const y = -ARM_PIXELS * dot(direction, up)
        return { axis, sign, name, direction, x, y, depth: dot(direction, forward) }
      }),
    )
    .sort((a, b) => b.depth - a.depth)
})

/** The end that points at the viewer hides its opposite, so a click on it goes round to that side. */
function lookFromEnd({ direction: [x, y, z], depth }: { direction: Vec3; depth: number }): void {
  view.lookFrom(sideFacing(depth < -0.999 ? [-x, -y, -z] : [x, y, z], view.displayed.upAxis))
}
</script>

<template>
  <svg width="84" height="84" viewBox="-42 -42 84 84" role="img" aria-label="Axis gizmo">
    <circle r="41" class="halo" />
    <g v-for="end in ends" :key="end.name" :class="[end.axis, { negative: end.sign < 0 }]" @click="lookFromEnd(end)">
      <title>Look from {{ end.name }}</title>
      <line v-if="end.sign > 0" :x2="end.x" :y2="end.y" />
      <circle :cx="end.x" :cy="end.y" :r="end.sign > 0 ? 8.5 : 6" />
      <text v-if="end.sign > 0" :x="end.x" :y="end.y">{{ end.axis.toUpperCase() }}</text>
    </g>
  </svg>
</template>

<style scoped>
.halo {
  fill: transparent;
}

svg:hover .halo {
  fill: rgb(255 255 255 / 0.06);
}

.x {
  color: var(--x);
}

.y {
  color: var(--y);
}

.z {
  color: var(--z);
}

g {
  fill: currentcolor;
  stroke: currentcolor;
  stroke-width: 1.5;
  cursor: pointer;
}

g:hover circle {
  stroke: white;
}

.negative {
  fill: color-mix(in srgb, currentcolor 25%, var(--window));
  stroke-opacity: 0.6;
  stroke-width: 1;
}

line {
  pointer-events: none;
}

text {
  fill: var(--window);
  stroke: none;
  font-size: 10px;
  font-weight: 700;
  text-anchor: middle;
  dominant-baseline: central;
}
</style>
