<script setup lang="ts">
// The model's bounding box in the viewport, with its size along each axis.
import { computed } from 'vue'
import { pixelOf, type Pixel } from '@core/camera/camera'
import { corners } from '@core/math/box'
import { formatLength } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useView } from '../../stores/viewport/view'

const doc = useDocument()
const view = useView()

/**
 * For each axis, the box's four edges along it, and a label with its length. The label goes on the rightmost edge for
 * the up axis, and on the lowest edge for the others.
 */
const axes = computed(() => {
  const { bounds, metresPerUnit } = doc.model
  if (!bounds) return []
  const pixels = corners(bounds).map((corner) => pixelOf(view.camera, corner))
  return ['x', 'y', 'z'].map((name, axis) => {
    // A corner's index has a bit for each axis, which is set at the box's upper end.
    const axisBit = 1 << axis
    const edges = pixels.flatMap((from, corner) => {
      const to = pixels[corner | axisBit]
      return from && to && !(corner & axisBit) ? [[from, to]] : []
    })
    const middles = edges.map(([from, to]): Pixel => [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2])
    const isUpright = name === view.current.upAxis
    return {
      name,
      path: edges.map(([from, to]) => `M${from}L${to}`).join(''),
      labelPixel: middles.sort((a, b) => (isUpright ? b[0] - a[0] : b[1] - a[1])).at(0),
      length: formatLength(bounds.max[axis] - bounds.min[axis], metresPerUnit),
    }
  })
})
</script>

<template>
  <g class="bounds" :font-size="12 * view.pixelRatio">
    <path v-for="{ name, path } in axes" :key="name" :d="path" :stroke="`var(--${name})`" />
    <template v-for="{ name, labelPixel, length } in axes" :key="name">
      <text v-if="labelPixel" class="tag" :x="labelPixel[0]" :y="labelPixel[1]" :fill="`var(--${name})`">{{
        length
      }}</text>
    </template>
  </g>
</template>

<style scoped>
path {
  opacity: 0.7;
  vector-effect: non-scaling-stroke;
}
</style>
