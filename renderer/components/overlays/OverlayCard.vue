<script setup lang="ts">
import { X } from '@lucide/vue'
import { ref, useTemplateRef, watch } from 'vue'
import { pixelOf } from '@core/camera/camera'
import type { CommandId } from '@core/commands/table'
import { useProbe } from '../../stores/depth/probe'
import { useGraphics } from '../../stores/viewport/graphics'
import { paced } from '../../stores/viewport/pace'
import { useView } from '../../stores/viewport/view'
import { useCommands } from '../../stores/window/commands'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'
import ClippedName from '../ui/ClippedName.vue'

defineProps<{ title: string; subtitle: string; toggle: CommandId }>()
const commands = useCommands()
const graphics = useGraphics()
const layout = useLayout()
const probe = useProbe()
const view = useView()
const card = useTemplateRef('card')
const hidesPin = ref(false)

const pin = paced(() => probe.pinned && pixelOf(view.camera, probe.pinned.world))
watch(
  [pin, () => layout.shows.observer],
  ([pixel]) => {
    const own = pixel && card.value?.getBoundingClientRect()
    const picture = own && graphics.canvas.getBoundingClientRect()
    const [x, y] = picture
      ? [picture.x + pixel[0] / view.pixelRatio, picture.y + pixel[1] / view.pixelRatio]
      : [NaN, NaN]
    hidesPin.value = Boolean(own && x > own.left && x < own.right && y > own.top && y < own.bottom)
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

/* It gives way to the pinned point, until the user turns to it. */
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
