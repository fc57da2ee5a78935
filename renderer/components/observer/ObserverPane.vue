<script setup lang="ts">
// The observer: the camera and the model seen from outside, with a slider that morphs from world space to the screen.
import { X } from '@lucide/vue'
import { computed, onMounted, reactive, shallowRef, useTemplateRef } from 'vue'
import type { Size } from '@core/camera/camera'
import { clamp } from '@core/math/scalar'
import { DEFAULT_OBSERVER_POSE, observe, STAGES } from '@core/pipeline/observer'
import { useDocument } from '../../stores/document/document-store'
import { useView } from '../../stores/viewport/view'
import { useLayout } from '../../stores/window/layout'
import { trackDrag } from '../drag'
import { commandTooltip } from '../shortcuts'
import { useCanvasSize } from '../use-canvas-size'
import ObserverDiagram from './ObserverDiagram.vue'
import { useObserverCanvas } from './use-observer-canvas'

/** A caption for each stage of the pipeline. */
const CAPTIONS = [
  'The camera stands in the world. What its planes cut away is red.',
  'The world has turned so that the camera is at the origin, looking along Z.',
  'Dividing by w makes the frustum a box. Equal distances crowd towards the far plane.',
  'The box is flattened and stretched to the picture. Its depth goes to the depth buffer.',
]
const NDC_STAGE = 2
const DEGREES_PER_PIXEL = 0.4
/** Each arrow key acts like a drag of this many pixels, in x and y. */
const ARROW_DRAGS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-20, 0],
  ArrowRight: [20, 0],
  ArrowUp: [0, -20],
  ArrowDown: [0, 20],
}
const KEY_ZOOM_FACTORS: Record<string, number | undefined> = { '+': 1.2, '=': 1.2, '-': 1 / 1.2 }
/** Scrolling this far zooms by a factor of e. */
const WHEEL_PIXELS_PER_E_FOLD = 700

const doc = useDocument()
const layout = useLayout()
const view = useView()
const surface = useTemplateRef('surface')
const canvas = document.createElement('canvas')
const size = shallowRef<Size | null>(null)
const pose = reactive({ ...DEFAULT_OBSERVER_POSE })

const observation = computed(
  () => size.value && doc.model.bounds && observe(view.camera, doc.model.bounds, pose, size.value),
)
const caption = computed(() => {
  const stage = Math.round(pose.stage)
  return stage === NDC_STAGE && view.camera.mapping.projection === 'ortho'
    ? 'The view box is scaled to the NDC box. Equal distances stay equal.'
    : CAPTIONS[stage]
})

useCanvasSize(canvas, (measured) => {
  size.value = measured
})
useObserverCanvas(canvas, observation)
onMounted(() => surface.value?.append(canvas))

function turn(dx: number, dy: number): void {
  // The yaw stays within ±180°, so that the swing to face the screen takes the short way.
  pose.yawDegrees = ((pose.yawDegrees - dx * DEGREES_PER_PIXEL + 540) % 360) - 180
  pose.pitchDegrees = clamp(pose.pitchDegrees + dy * DEGREES_PER_PIXEL, -90, 90)
}

function zoom(factor: number): void {
  pose.zoom = clamp(pose.zoom * factor, 1e-4, 40)
}

function onWheel({ deltaY }: WheelEvent): void {
  zoom(Math.exp(-deltaY / WHEEL_PIXELS_PER_E_FOLD))
}

function onKey({ key }: KeyboardEvent): void {
  const arrow = ARROW_DRAGS[key]
  if (arrow) turn(...arrow)
  else zoom(KEY_ZOOM_FACTORS[key] ?? 1)
}
</script>

<template>
  <section aria-label="Observer">
    <div class="stage">
      <div
        ref="surface"
        class="surface"
        role="application"
        aria-label="Observer's picture"
        tabindex="0"
        @pointerdown="trackDrag($event, { move: turn })"
        @wheel.prevent="onWheel"
        @keydown="onKey"
      />
      <ObserverDiagram v-if="observation" :observation="observation" :stage="pose.stage" />
      <button
        class="button quiet small icon close"
        aria-label="Close the observer"
        :title="commandTooltip('toggleObserver', 'Close')"
        @click="layout.shows.observer = false"
      >
        <X />
      </button>
    </div>
    <footer class="row">
      <div class="morph">
        <input
          v-model.number="pose.stage"
          type="range"
          min="0"
          max="3"
          step="0.01"
          aria-label="Stage of the pipeline"
        />
        <div class="stops">
          <button
            v-for="(name, i) in STAGES"
            :key="name"
            :aria-pressed="Math.round(pose.stage) === i"
            @click="pose.stage = i"
          >
            {{ name }}
          </button>
        </div>
      </div>
      <p class="grow hint">{{ caption }}</p>
    </footer>
  </section>
</template>

<style scoped>
section {
  display: flex;
  flex-direction: column;
  border-top: 1px solid var(--line);
  background: var(--window);
}

.stage {
  position: relative;
  flex: 1;
  overflow: hidden;
}

.surface,
.surface :deep(canvas) {
  position: absolute;
  width: 100%;
  height: 100%;
  touch-action: none;
}

.close {
  position: absolute;
  top: 6px;
  right: 6px;
}

footer {
  gap: 16px;
  height: 42px;
  padding: 0 12px;
  background: var(--panel);
}

.morph {
  width: 260px;
}

input {
  display: block;
  width: calc(100% - 28px);
  margin: 0 14px;
}

.stops {
  display: flex;
  justify-content: space-between;
  color: var(--muted);
  font-size: 11px;
}

.stops button {
  width: 44px;
}

.stops [aria-pressed='true'] {
  color: var(--accent);
}
</style>
