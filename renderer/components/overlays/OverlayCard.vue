<script setup lang="ts">
// The frame of a card over the viewport, with a title and a close button. It fades while it covers the pinned point.
import { X } from '@lucide/vue'
import { ref, useTemplateRef, watch } from 'vue'
import { pixelOf, type Pixel } from '@core/camera/camera'
import type { CommandId } from '@core/commands/table'
import { useProbe } from '../../stores/depth/probe'
import { useGraphics } from '../../stores/viewport/graphics'
import { throttledReadout } from '../../stores/viewport/readout-throttle'
import { useView } from '../../stores/viewport/view'
import { useCommands } from '../../stores/window/commands'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'
import ClippedName from '../ui/ClippedName.vue'

/** `toggle` is the command that shows and hides the card. */
defineProps<{ title: string; subtitle: string; toggle: CommandId }>()
const commands = useCommands()
const graphics = useGraphics()
const layout = useLayout()
const probe = useProbe()
const view = useView()
const card = useTemplateRef('card')
const hidesPin = ref(false)

const pinPixel = throttledReadout(() => probe.pinned && pixelOf(view.camera, probe.pinned.world))

/** Whether the card lies over a pixel of the viewport's canvas. This reads the page's layout. */
function coversPixel([canvasX, canvasY]: Pixel): boolean {
  if (!card.value) return false
  const { left, right, top, bottom } = card.value.getBoundingClientRect()
  const canvasRect = graphics.canvas.getBoundingClientRect()
  const x = canvasRect.x + canvasX / view.pixelRatio
  const y = canvasRect.y + canvasY / view.pixelRatio
  return x > left && x < right && y > top && y < bottom
}

// Opening or closing the observer moves the card.
watch(
  [pinPixel, () => layout.shows.observer],
  ([pixel]) => {
    hidesPin.value = pixel ? coversPixel(pixel) : false
  },
  { flush: 'post' },
)
</script>

<template>
  <section ref="card" class="card" :class="{ faded: hidesPin }" :aria-label="title">
    <header class="row">
      <h2>{{ title }}</h2>
      <ClippedName class="grow muted subtitle" :name="subtitle" />
      <button
        class="button quiet small icon"
        :aria-label="`Close ${title}`"
        :title="commandTooltip(toggle, 'Close')"
        @click="commands.run(toggle)"
      >
        <X />
      </button>
    </header>
    <slot />
  </section>
</template>

<style scoped>
.card {
  --sunken: var(--field-on-glass);
  pointer-events: auto;
  overflow: hidden auto;
  padding: 5px 10px 8px;
  border: 1px solid var(--line);
  border-radius: 8px;
  background: var(--glass);
  font-size: 11px;
}

/* A card that covers the pinned point fades, unless the pointer or the focus is on the card. */
.faded:not(:hover, :focus-within) {
  opacity: 0.25;
}

header {
  gap: 8px;
  margin-right: -5px;
}

h2 {
  font-weight: 600;
}

.subtitle {
  width: 0;
}
</style>
