<script setup lang="ts">
// The edge of a panel, which is dragged or moved with the arrow keys to change the panel's width.
import { clamp } from '@core/math/scalar'
import { trackDrag } from '../drag'

/** `side` is the side of the panel that the edge is on. The widths are in CSS pixels. */
const props = defineProps<{ label: string; side: 'left' | 'right'; min: number; max: number }>()
const width = defineModel<number>({ required: true })

function moveBy(dx: number): void {
  width.value = clamp(width.value + (props.side === 'left' ? -dx : dx), props.min, props.max)
}
</script>

<template>
  <div
    class="edge"
    role="separator"
    tabindex="0"
    aria-orientation="vertical"
    :style="{ [side]: '-3px' }"
    :aria-label="label"
    :aria-valuenow="width"
    :aria-valuemin="min"
    :aria-valuemax="max"
    @pointerdown="trackDrag($event, { move: moveBy })"
    @keydown.left.prevent="moveBy(-20)"
    @keydown.right.prevent="moveBy(20)"
  />
</template>

<style scoped>
.edge {
  position: absolute;
  top: 0;
  bottom: 0;
  z-index: 5;
  width: 6px;
  cursor: col-resize;
  touch-action: none;
}
</style>
