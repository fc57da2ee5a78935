<script setup lang="ts">
import { computed } from 'vue'
import { pixelOf, type Pixel } from '@core/camera/camera'
import { corners } from '@core/math/box'
import { formatLength } from '@core/text/numbers'
import { useModel } from '../../stores/model/model'
import { useView } from '../../stores/viewport/view'

const model = useModel()
const view = useView()

/** For each axis, the box's four edges along it, and its length at the one that is farthest out in the picture. */
const axes = computed(() => {
  const { bounds, metresPerUnit } = model
  if (!bounds) return []
  const pixels = corners(bounds).map((corner) => pixelOf(view.camera, corner))
  return ['x', 'y', 'z'].map((name, axis) => {
    const edges = pixels.flatMap((from, corner) => {
      const to = pixels[corner | (1 << axis)]
      return from && to && !(corner & (1 << axis)) ? [[from, to]] : []
    })
    const middles = edges.map(([from, to]): Pixel => [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2])
    const isUpright = name === view.current.upAxis
    return {
      name,
      path: edges.map(([from, to]) => `M${from}L${to}`).join(''),
      at: middles.sort((a, b) => (isUpright ? b[0] - a[0] : b[1] - a[1])).at(0),
      length: formatLength(bounds.max[axis] - bounds.min[axis], metresPerUnit),
    }
  })
})
</script>

<template>
  <g class="bounds" :font-size="12 * view.pixelRatio">
    <path v-for="{ name, path } in axes" :key="name" :d="path" :stroke="`var(--${name})`" />
    <template v-for="{ name, at, length } in axes" :key="name">
      <text v-if="at" class="tag" :x="at[0]" :y="at[1]" :fill="`var(--${name})`">{{ length }}</text>
    </template>
  </g>
</template>

<style scoped>
path {
  opacity: 0.7;
  vector-effect: non-scaling-stroke;
}
</style>
