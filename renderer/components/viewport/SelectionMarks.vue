<script setup lang="ts">
// The SVG layer over the viewport: the skeleton, the bounds, the measurements, the pin and the traced point.
import { computed } from 'vue'
import { pixelOf } from '@core/camera/camera'
import { useProbe } from '../../stores/depth/probe'
import { useRig } from '../../stores/model/rig'
import { useView } from '../../stores/viewport/view'
import { useLayout } from '../../stores/window/layout'
import TraceMarks from '../pipeline/TraceMarks.vue'
import MeasureMarks from '../tools/MeasureMarks.vue'
import BoundsMarks from './BoundsMarks.vue'
import SkeletonMarks from './SkeletonMarks.vue'

const layout = useLayout()
const probe = useProbe()
const view = useView()
const rig = useRig()

const pinPixel = computed(() => probe.pinned && pixelOf(view.camera, probe.pinned.world))
</script>

<template>
  <svg :viewBox="`0 0 ${view.size.width} ${view.size.height}`" aria-hidden="true">
    <SkeletonMarks v-if="rig.isShown" />
    <BoundsMarks v-if="layout.shows.bounds" />
    <MeasureMarks />
    <circle v-if="pinPixel" :cx="pinPixel[0]" :cy="pinPixel[1]" :r="4.5 * view.pixelRatio" />
    <TraceMarks v-if="layout.shows.observer || layout.isOpen('pipeline')" />
  </svg>
</template>

<style scoped>
svg {
  position: absolute;
  width: 100%;
  height: 100%;
  pointer-events: none;
}

circle {
  vector-effect: non-scaling-stroke;
  fill: var(--accent);
  stroke: var(--window);
  stroke-width: 2;
}
</style>
