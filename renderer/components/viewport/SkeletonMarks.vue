<script setup lang="ts">
// The skeleton's bones and joints in the viewport, with the chosen bone highlighted.
import { computed } from 'vue'
import { useRig, type BoneSegment } from '../../stores/model/rig'

const rig = useRig()

const pathOf = (segments: readonly BoneSegment[]): string => segments.map(({ from, to }) => `M${from}L${to}`).join('')
const paths = computed(() => ({
  bones: pathOf(rig.segments.filter(({ from, to }) => from !== to)),
  joints: pathOf(rig.segments.filter(({ from, to }) => from === to)),
  chosen: pathOf(rig.segments.filter(({ bone }) => bone === rig.selectedBone)),
}))
</script>

<template>
  <g class="skeleton">
    <path class="edge" :d="paths.bones" />
    <path class="bones" :d="paths.bones" />
    <path class="joints" :d="paths.joints" />
    <path v-if="paths.chosen" class="chosen edge" :d="paths.chosen" />
    <path v-if="paths.chosen" class="chosen" :d="paths.chosen" />
  </g>
</template>

<style scoped>
path {
  stroke: #7fd0ff;
  stroke-linecap: round;
  stroke-width: 2;
  vector-effect: non-scaling-stroke;
}

.edge {
  stroke: var(--window);
  stroke-width: 4;
}

.joints {
  stroke: white;
  stroke-width: 5;
}

.chosen {
  stroke: white;
  stroke-width: 6;
}

.chosen.edge {
  stroke: var(--accent);
  stroke-width: 11;
}
</style>
