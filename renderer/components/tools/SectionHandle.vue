<script setup lang="ts">
// The section plane's outline in the viewport, and the handle that drags the plane along its normal.
import { MoveHorizontal } from '@lucide/vue'
import { computed } from 'vue'
import { pixelOf } from '@core/camera/camera'
import type { SectionSettings } from '@core/document/state'
import { corners, EMPTY_BOX } from '@core/math/box'
import { addScaled, dot, subtract, ZERO, type Vec3 } from '@core/math/vec3'
import { perpendicularAxes } from '@core/spatial/ray-caster'
import { useDocument } from '../../stores/document/document-store'
import { useSection } from '../../stores/tools/section'
import { useView } from '../../stores/viewport/view'
import { trackDrag } from '../drag'

/** How much larger than the model the outline is. */
const OUTLINE_SCALE = 1.06
/** A plane whose whole travel is shorter than this on the screen is dragged up and down instead. */
const MIN_TRAVEL_PIXELS = 40
/** The length of the vertical drag that then takes the plane through the whole model. */
const VERTICAL_TRAVEL_PIXELS = 400
/** How many presses of an arrow key take the plane through the whole model. */
const KEY_STEPS = 50
const CORNER_SIGNS = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
]

const { plane } = defineProps<{ plane: SectionSettings }>()
const doc = useDocument()
const section = useSection()
const view = useView()
const span = computed(() => section.range.max - section.range.min)

/** A world point's place in the viewport, in CSS pixels. */
function toCssPixel(point: Vec3): number[] | undefined {
  return pixelOf(view.camera, point)?.map((value) => value / view.pixelRatio)
}

/** The point of the plane where the handle sits. */
const centre = computed(() => section.cut?.point ?? ZERO)
const handlePixel = computed(() => toCssPixel(centre.value))

/** Half the outline's size along an axis that lies in the plane. */
function halfSizeAlong(axis: Vec3): number {
  const offsets = corners(doc.model.steadyBounds ?? EMPTY_BOX).map((corner) =>
    dot(subtract(corner, centre.value), axis),
  )
  return OUTLINE_SCALE * Math.max(...offsets)
}

const outlinePath = computed(() => {
  const [u, v] = perpendicularAxes(plane.direction)
  const pixels = CORNER_SIGNS.map(([uSign, vSign]) => {
    const edgeMiddle = addScaled(centre.value, u, uSign * halfSizeAlong(u))
    return toCssPixel(addScaled(edgeMiddle, v, vSign * halfSizeAlong(v)))
  })
  return pixels.every(Boolean) ? `M${pixels.join('L')}Z` : ''
})

/** The drag, in CSS pixels, that takes the plane through the whole model. It is scaled up from a hundredth of that. */
const travel = computed(() => {
  const here = handlePixel.value
  const ahead = toCssPixel(addScaled(centre.value, plane.direction, span.value / 100))
  const alongNormal = here && ahead ? here.map((value, axis) => 100 * (ahead[axis] - value)) : [0, 0]
  return Math.hypot(...alongNormal) > MIN_TRAVEL_PIXELS ? alongNormal : [0, VERTICAL_TRAVEL_PIXELS]
})

function dragPlane(down: PointerEvent): void {
  const [x, y] = travel.value
  let position = plane.position
  trackDrag(down, {
    move(dx, dy) {
      position += (span.value * (dx * x + dy * y)) / (x * x + y * y)
      section.moveTo(position)
    },
  })
}

const nudge = (steps: number): void => section.moveTo(plane.position + (steps * span.value) / KEY_STEPS)
</script>

<template>
  <svg class="plane" aria-hidden="true"><path :d="outlinePath" /></svg>
  <div
    v-if="handlePixel"
    class="handle"
    role="slider"
    tabindex="0"
    aria-label="Section plane"
    title="Drag to move the section"
    :aria-valuenow="plane.position"
    :aria-valuemin="section.range.min"
    :aria-valuemax="section.range.max"
    :style="{
      left: `${handlePixel[0]}px`,
      top: `${handlePixel[1]}px`,
      rotate: `${Math.atan2(travel[1], travel[0])}rad`,
    }"
    @pointerdown="dragPlane"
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
