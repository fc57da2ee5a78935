<script setup lang="ts">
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

const ARROWS: Record<string, Pixel | undefined> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
}
const ZOOMS: Record<string, number | undefined> = { '+': 0.8, '=': 0.8, '-': 1.25 }

const layout = useLayout()
const uv = useUv()
const surface = useTemplateRef('surface')
const size = shallowRef<Size | null>(null)
const pixelRatio = ref(1)
/** Null until the user pans or zooms. */
const moved = shallowRef<UvWindow | null>(null)
const hovered = shallowRef<Uv | null>(null)
const window = computed(
  () =>
    moved.value ??
    (size.value && uv.sheet
      ? fitUvWindow(uvLayoutBounds(uv.primitives, uv.sheet), uv.sheet.texels[0] / uv.sheet.texels[1], size.value)
      : null),
)
const { transform, isBusy } = useUvPicture(useTemplateRef('canvas'), window, size)

onMounted(() => {
  surface.value?.focus()
  if (surface.value)
    useCanvasSize(surface.value, (measured, ratio) => {
      size.value = measured
      pixelRatio.value = ratio
    })
})
watch(
  () =>
    JSON.stringify([
      uv.index,
      uv.sheet?.uvSet,
      uv.sheet?.uvTransform,
      uv.sheet && uv.sheet.texels[0] / uv.sheet.texels[1],
    ]),
  () => (moved.value = null),
)

const pin = computed(
  () =>
    uv.pin &&
    window.value &&
    size.value &&
    pixelOfUv(window.value, size.value, uv.pin).map((each) => `${each / pixelRatio.value}px`),
)
/** With v upward, as modelling programs have it. */
const caption = computed(() => {
  if (uv.primitives.length === 0) return 'This material has no such UVs.'
  if (!hovered.value || !uv.sheet) return 'Drag to pan · Scroll to zoom · Click a face to find it on the model'
  const [u, v] = hovered.value
  const [x, y] = hovered.value.map((each, k) => Math.floor((each - Math.floor(each)) * (uv.sheet?.texels[k] ?? 0)))
  return `U ${u.toFixed(4)} · V ${(1 - v).toFixed(4)} · tile ${Math.floor(u)}, ${Math.floor(1 - v)}${uv.slot ? ` · texel ${x}, ${y}` : ''}`
})

const pixelAt = ({ offsetX, offsetY }: MouseEvent): Pixel => [offsetX * pixelRatio.value, offsetY * pixelRatio.value]
const placeAt = (pixel: Pixel): Uv | null => window.value && size.value && uvAtPixel(window.value, size.value, pixel)

function pan(dx: number, dy: number): void {
  if (window.value && size.value)
    moved.value = panUvWindow(window.value, size.value, [dx * pixelRatio.value, dy * pixelRatio.value])
}

function zoom(pixel: Pixel, factor: number): void {
  if (window.value && size.value) moved.value = zoomUvWindow(window.value, size.value, pixel, factor)
}

function pick(pixel: Pixel): void {
  const place = placeAt(pixel)
  if (place) void uv.pick(place)
}

function onKey(event: KeyboardEvent): void {
  const middle: Pixel = [(size.value?.width ?? 0) / 2, (size.value?.height ?? 0) / 2]
  const arrow = ARROWS[event.key]
  const factor = ZOOMS[event.key]
  if (event.ctrlKey || event.metaKey) return
  if (arrow) pan(...arrow)
  else if (factor) zoom(middle, factor)
  else if (event.key === 'Enter') pick(middle)
  else if (['a', 'Home'].includes(event.key)) moved.value = null
  else return
  event.preventDefault()
}
</script>

<template>
  <section class="pane" aria-label="UV view" :aria-busy="isBusy" :class="{ beside: layout.shows.uvsBeside }">
    <UvToolbar @fit="moved = null" />
    <div
      ref="surface"
      class="surface"
      role="application"
      aria-label="UV layout"
      aria-description="Arrow keys pan. Plus and minus zoom. Enter picks the face in the middle."
      tabindex="0"
      @pointerdown="trackDrag($event, { move: pan, click: (up) => pick(pixelAt(up)) })"
      @pointermove="hovered = placeAt(pixelAt($event))"
      @pointerleave="hovered = null"
      @wheel.prevent="zoom(pixelAt($event), Math.exp($event.deltaY / 600))"
      @keydown="onKey"
    >
      <canvas ref="canvas" :style="{ transform }" />
      <span v-if="pin" class="pin" :style="{ left: pin[0], top: pin[1] }" />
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
