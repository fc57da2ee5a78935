<script setup lang="ts">
// The viewport: the canvas that the model is drawn on, and every mark and card that lies over it.
import { computed, onMounted, useTemplateRef } from 'vue'
import { clamp } from '@core/math/scalar'
import { useDocument } from '../../stores/document/document-store'
import { useOpening } from '../../stores/document/opening'
import { useSection } from '../../stores/tools/section'
import { useToolOptions } from '../../stores/tools/tool-options'
import { useFrames } from '../../stores/viewport/frames'
import { useGraphics } from '../../stores/viewport/graphics'
import { useReadoutThrottle } from '../../stores/viewport/readout-throttle'
import { useView } from '../../stores/viewport/view'
import { useLayout } from '../../stores/window/layout'
import NoticeStack from '../NoticeStack.vue'
import ColorLegend from '../overlays/ColorLegend.vue'
import DepthReadout from '../overlays/DepthReadout.vue'
import MatricesOverlay from '../overlays/MatricesOverlay.vue'
import MeasureCard from '../tools/MeasureCard.vue'
import SectionCard from '../tools/SectionCard.vue'
import SectionHandle from '../tools/SectionHandle.vue'
import DeferredContent from '../ui/DeferredContent.vue'
import { useCanvasSize } from '../use-canvas-size'
import AxisGizmo from './AxisGizmo.vue'
import EmptyState from './EmptyState.vue'
import OutOfViewNotice from './OutOfViewNotice.vue'
import PictureState from './PictureState.vue'
import SelectionMarks from './SelectionMarks.vue'
import { useViewportInput } from './use-viewport-input'
import WipeHandle from './WipeHandle.vue'

const doc = useDocument()
const graphics = useGraphics()
const layout = useLayout()
const opening = useOpening()
const throttle = useReadoutThrottle()
const toolOptions = useToolOptions()
const view = useView()
const surface = useTemplateRef('surface')
const frames = useFrames()
const inputListeners = useViewportInput()
const section = useSection()

useCanvasSize(graphics.canvas, (size, pixelRatio) => {
  view.size = size
  view.pixelRatio = pixelRatio
})
onMounted(() => surface.value?.append(graphics.canvas))

/** Whether the picture or its figures have yet to catch up with the latest change. */
const isBusy = computed(
  () =>
    (!graphics.renderer && !graphics.problem) ||
    view.isGliding ||
    frames.isBehind ||
    opening.progress !== null ||
    (throttle.isHolding && !doc.state.isPlaying),
)

/** The picture's CSS size. A lens with a fixed aspect ratio gets the largest picture of that shape that fits. */
const frameStyle = computed(() => {
  const { aspect } = view.goal.lens
  const aspectRatio = aspect && clamp(aspect, 0.05, 20)
  // Above the observer the pane is a strip, whose frustum would be too wide to read.
  if (!aspectRatio && layout.shows.observer && doc.model.bounds) return { width: 'min(100cqw, 160cqh)' }
  return aspectRatio
    ? { width: `min(100cqw, ${aspectRatio * 100}cqh)`, height: `min(100cqh, ${100 / aspectRatio}cqw)` }
    : {}
})
</script>

<template>
  <main :aria-busy="isBusy">
    <div class="frame" :style="frameStyle">
      <div
        ref="surface"
        class="surface"
        role="application"
        aria-label="Viewport"
        aria-description="Arrow keys orbit, and pan with Shift. Plus and minus zoom. Enter pins the point in the middle."
        tabindex="0"
        :class="{ measuring: toolOptions.isMeasuring }"
        v-on="inputListeners"
      />
      <template v-if="doc.hasModel && !view.preview"
        ><SelectionMarks data-shot="picture" /><SectionHandle
          v-if="doc.state.section && section.cut"
          :plane="doc.state.section" /><WipeHandle
      /></template>
    </div>
    <div v-if="graphics.problem" class="problem">
      <p role="alert">{{ graphics.problem }}</p>
      <button v-if="graphics.hasGivenUp" class="button" @click="graphics.tryAgain">Try again</button>
    </div>
    <EmptyState v-else-if="!doc.hasModel && !view.preview" />
    <template v-else-if="doc.hasModel">
      <OutOfViewNotice v-if="!view.preview" />
      <div v-show="!view.preview" class="column">
        <DeferredContent :delay-tasks="1"
          ><MatricesOverlay v-if="layout.shows.matrices && !layout.showsUvs" data-shot="corner"
        /></DeferredContent>
        <div class="tools">
          <ColorLegend data-shot="corner" />
          <MeasureCard v-if="toolOptions.isMeasuring" data-shot="corner" />
          <SectionCard v-if="doc.state.section" :plane="doc.state.section" />
        </div>
      </div>
      <DeferredContent :delay-tasks="2"
        ><DepthReadout
          v-if="layout.shows.readout"
          v-show="!view.preview && !layout.showsUvs"
          class="readout"
          data-shot="corner" />
        <AxisGizmo v-if="layout.shows.gizmo" class="gizmo"
      /></DeferredContent>
    </template>
    <PictureState />
    <NoticeStack v-if="!layout.showsSheet" />
  </main>
</template>

<style scoped>
main {
  position: relative;
  flex: 1;
  overflow: hidden;
  background: var(--sunken);
  container-type: size;
}

.frame {
  position: absolute;
  inset: 0;
  margin: auto;
}

.surface,
.surface :deep(canvas) {
  position: absolute;
  width: 100%;
  height: 100%;
  touch-action: none;
}

.surface:focus-visible {
  outline: 1px solid var(--accent);
}

.problem {
  position: absolute;
  inset: 0;
  display: grid;
  place-content: center;
  justify-items: center;
  gap: 16px;
  padding: 40px;
  background: var(--window);
  font-size: 14px;
  text-align: center;
}

.measuring {
  cursor: crosshair;
}

/* The matrices give way to the tools below them. */
.column {
  position: absolute;
  inset: 10px auto 10px 10px;
  display: flex;
  flex-direction: column;
  gap: 8px;
  width: 254px;
  pointer-events: none;
}

.tools {
  display: grid;
  flex: none;
  grid-template-columns: minmax(0, 1fr);
  gap: 8px;
  margin-top: auto;
}

.readout {
  position: absolute;
  right: 10px;
  bottom: 10px;
  max-height: calc(100% - 20px);
}

.gizmo {
  position: absolute;
  top: 8px;
  right: 8px;
}

/* Where there is no room for both, the depth readout stays. */
@container (width < 590px) {
  .column:has(~ .readout) > [aria-label='Matrices'] {
    display: none;
  }
}

@container (height < 300px) {
  .readout ~ .gizmo {
    display: none;
  }
}
</style>
