<script setup lang="ts">
import { MoveHorizontal } from '@lucide/vue'
import { computed } from 'vue'
import { pixelOf } from '@core/camera/camera'
import { corners, EMPTY_BOX } from '@core/math/box'
import { addScaled, dot, subtract, ZERO, type Vec3 } from '@core/math/vec3'
import { perpendicularAxes } from '@core/spatial/ray-caster'
import { useModel } from '../../stores/model/model'
import { useSection } from '../../stores/tools/section'
import { useView } from '../../stores/viewport/view'
import { trackDrag } from '../drag'

const MARGIN = 1.06
/** Where the plane's whole travel is shorter than this on the screen, in CSS pixels, it is dragged up and down instead. */
const LEAST_TRAVEL = 40
const UPRIGHT_TRAVEL = 400
const KEY_STEPS = 50

const model = useModel()
const section = useSection()
const view = useView()
const span = computed(() => section.range.max - section.range.min)

function screenOf(point: Vec3): number[] | undefined {
  return pixelOf(view.camera, point)?.map((value) => value / view.pixelRatio)
}

const shape = computed(() => {
  const point = section.cut?.point ?? ZERO
  const [u, v] = perpendicularAxes(section.direction)
  const reach = (axis: Vec3): number =>
    MARGIN * Math.max(...corners(model.steadyBounds ?? EMPTY_BOX).map((corner) => dot(subtract(corner, point), axis)))
  const frame = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([a, b]) => screenOf(addScaled(addScaled(point, u, a * reach(u)), v, b * reach(v))))
  const [at, ahead] = [point, addScaled(point, section.direction, span.value / 100)].map(screenOf)
  const along = at && ahead ? at.map((value, k) => 100 * (ahead[k] - value)) : [0, 0]
  return {
    outline: frame.every(Boolean) ? `M${frame.join('L')}Z` : '',
    at,
    travel: Math.hypot(...along) > LEAST_TRAVEL ? along : [0, UPRIGHT_TRAVEL],
  }
})

function start(down: PointerEvent): void {
  const [x, y] = shape.value.travel
  let wanted = section.position
  trackDrag(down, { move: (dx, dy) => section.moveTo((wanted += (span.value * (dx * x + dy * y)) / (x * x + y * y))) })
}

const nudge = (steps: number): void => section.moveTo(section.position + (steps * span.value) / KEY_STEPS)
</script>

<template>
  <svg class="plane" aria-hidden="true"><path :d="shape.outline" /></svg>
  <div
    v-if="shape.at"
    class="handle"
    role="slider"
    tabindex="0"
    aria-label="Section plane"
    title="Drag to move the section"
    :aria-valuenow="section.position"
    :aria-valuemin="section.range.min"
    :aria-valuemax="section.range.max"
    :style="{
      left: `${shape.at[0]}px`,
      top: `${shape.at[1]}px`,
      rotate: `${Math.atan2(shape.travel[1], shape.travel[0])}rad`,
    }"
    @pointerdown="start"
    @keydown.left.down.prevent="nudge(-1)"
    @keydown.right.up.prevent="nudge(1)"
  >
    <MoveHorizontal />
  </div>
</template>

<style scoped>
.plane {
  position: absolute;
  width: 100%;
  height: 100%;
  pointer-events: none;
}

path {
  fill: none;
  stroke: #f0a63c;
  stroke-dasharray: 5 4;
  opacity: 0.7;
}

.handle {
  position: absolute;
  display: grid;
  place-content: center;
  width: 26px;
  height: 26px;
  border: 2px solid var(--window);
  border-radius: 50%;
  outline-offset: 1px;
  background: var(--accent-fill);
  color: var(--on-accent);
  cursor: grab;
  touch-action: none;
  translate: -50% -50%;
}
</style>
