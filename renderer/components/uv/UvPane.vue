<script setup lang="ts">
// The UV view: one material's UV layout over its texture, which can be panned, zoomed and clicked to find a face.
import { computed, onMounted, ref, shallowRef, useTemplateRef, watch } from 'vue'
import type { Pixel, Size } from '@core/camera/camera'
import { uvLayoutBounds, type Uv } from '@core/uv/layout'
import { fitUvWindow, panUvWindow, pixelOfUv, uvAtPixel, zoomUvWindow, type UvWindow } from '@core/uv/window'
import { useUv } from '../../stores/uv/uv'
import { useLayout } from '../../stores/window/layout'
import { trackDrag } from '../drag'
import ColorLegend from '../overlays/ColorLegend.vue'
import { useCanvasSize } from '../use-canvas-size'
import { useUvPicture } from './use-uv-picture'
import UvToolbar from './UvToolbar.vue'

/** Each arrow key acts like a drag of this many CSS pixels, in x and y. */
const ARROW_DRAGS: Record<string, Pixel | undefined> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
}
/** What each key multiplies the visible span by. */
const KEY_ZOOM_FACTORS: Record<string, number | undefined> = { '+': 0.8, '=': 0.8, '-': 1.25 }
/** Scrolling this far zooms by a factor of e. */
const WHEEL_PIXELS_PER_E_FOLD = 600

const layout = useLayout()
const uv = useUv()
const surface = useTemplateRef('surface')
const size = shallowRef<Size | null>(null)
const pixelRatio = ref(1)
/** The region that the user has panned or zoomed to. While it is null, the whole layout is fitted to the pane. */
const userWindow = shallowRef<UvWindow | null>(null)
const hoveredUv = shallowRef<Uv | null>(null)
const aspectRatio = ([width, height]: readonly number[]): number => width / height

const uvWindow = computed(() => {
  if (userWindow.value) return userWindow.value
  if (!size.value || !uv.mapping) return null
  return fitUvWindow(uvLayoutBounds(uv.primitives, uv.mapping), aspectRatio(uv.mapping.texels), size.value)
})
const { transform, isBusy } = useUvPicture(useTemplateRef('canvas'), uvWindow, size)

useCanvasSize(surface, (measured, ratio) => {
  size.value = measured
  pixelRatio.value = ratio
})
onMounted(() => surface.value?.focus())

function fitLayout(): void {
  userWindow.value = null
}

// The view is fitted again whenever a different layout is shown.
watch(
  () =>
    JSON.stringify([
      uv.materialIndex,
      uv.mapping?.uvSet,
      uv.mapping?.uvTransform,
      uv.mapping && aspectRatio(uv.mapping.texels),
    ]),
  fitLayout,
)

/** The pin's left and top, as CSS lengths. */
const pinPosition = computed(() => {
  if (!uv.pin || !uvWindow.value || !size.value) return null
  return pixelOfUv(uvWindow.value, size.value, uv.pin).map((pixels) => `${pixels / pixelRatio.value}px`)
})

/** The footer's text. It gives V as running upward, as modelling programs do. */
const caption = computed(() => {
  if (uv.primitives.length === 0) return 'This material has no such UVs.'
  if (!hoveredUv.value || !uv.mapping) return 'Drag to pan · Scroll to zoom · Click a face to find it on the model'
  const [u, v] = hoveredUv.value
  const [width, height] = uv.mapping.texels
  const texelX = Math.floor((u - Math.floor(u)) * width)
  const texelY = Math.floor((v - Math.floor(v)) * height)
  const position = `U ${u.toFixed(4)} · V ${(1 - v).toFixed(4)} · tile ${Math.floor(u)}, ${Math.floor(1 - v)}`
  return uv.slot ? `${position} · texel ${texelX}, ${texelY}` : position
})

const pixelAt = ({ offsetX, offsetY }: MouseEvent): Pixel => [offsetX * pixelRatio.value, offsetY * pixelRatio.value]
const uvAt = (pixel: Pixel): Uv | null => uvWindow.value && size.value && uvAtPixel(uvWindow.value, size.value, pixel)

function pan(dx: number, dy: number): void {
  if (uvWindow.value && size.value) {
    userWindow.value = panUvWindow(uvWindow.value, size.value, [dx * pixelRatio.value, dy * pixelRatio.value])
  }
}

function zoom(pixel: Pixel, factor: number): void {
  if (uvWindow.value && size.value) userWindow.value = zoomUvWindow(uvWindow.value, size.value, pixel, factor)
}

function pick(pixel: Pixel): void {
  const pickedUv = uvAt(pixel)
  if (pickedUv) void uv.pick(pickedUv)
}

function onPointerDown(down: PointerEvent): void {
  trackDrag(down, { move: pan, click: (up) => pick(pixelAt(up)) })
}

function onWheel(event: WheelEvent): void {
  zoom(pixelAt(event), Math.exp(event.deltaY / WHEEL_PIXELS_PER_E_FOLD))
}

function onKey(event: KeyboardEvent): void {
  const middle: Pixel = [(size.value?.width ?? 0) / 2, (size.value?.height ?? 0) / 2]
  const arrow = ARROW_DRAGS[event.key]
  const factor = KEY_ZOOM_FACTORS[event.key]
  if (event.ctrlKey || event.metaKey) return
  if (arrow) pan(...arrow)
  else if (factor) zoom(middle, factor)
  else if (event.key === 'Enter') pick(middle)
  else if (['a', 'Home'].includes(event.key)) fitLayout()
  else return
  event.preventDefault()
}
</script>

<template>
  <section class="pane" aria-label="UV view" :aria-busy="isBusy" :class="{ beside: layout.shows.uvsBeside }">
    <UvToolbar @fit="fitLayout" />
    <div
      ref="surface"
      class="surface"
      role="application"
      aria-label="UV layout"
      aria-description="Arrow keys pan. Plus and minus zoom. Enter picks the face in the middle."
      tabindex="0"
      @pointerdown="onPointerDown"
      @pointermove="hoveredUv = uvAt(pixelAt($event))"
      @pointerleave="hoveredUv = null"
      @wheel.prevent="onWheel"
      @keydown="onKey"
    >
      <canvas ref="canvas" :style="{ transform }" />
      <span v-if="pinPosition" class="pin" :style="{ left: pinPosition[0], top: pinPosition[1] }" />
      <ColorLegend v-if="!layout.shows.uvsBeside" class="legend" />
    </div>
    <footer class="muted clipped">{{ caption }}</footer>
  </section>
</template>

<style scoped>
.pane {
  position: absolute;
  inset: 0;
  display: flex;
  flex-direction: column;
  background: var(--window);
}

.beside {
  position: relative;
  flex: 1;
  min-width: 0;
  border-left: 1px solid var(--sunken);
}

.surface {
  position: relative;
  flex: 1;
  overflow: hidden;
  outline-offset: -1px;
  touch-action: none;
}

.surface > * {
  position: absolute;
  pointer-events: none;
}

canvas {
  width: 100%;
  height: 100%;
}

.pin {
  width: 12px;
  height: 12px;
  border: 2px solid #1c1d20;
  border-radius: 50%;
  background: var(--accent-fill);
  outline: 1px solid white;
  translate: -50% -50%;
}

.legend {
  bottom: 10px;
  left: 10px;
  width: 254px;
}

footer {
  flex: none;
  padding: 4px 10px;
  background: var(--panel);
  font-size: 11px;
}
</style>
