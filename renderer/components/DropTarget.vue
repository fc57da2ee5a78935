<script setup lang="ts">
import { FileDown } from '@lucide/vue'
import { ref } from 'vue'
import { useOpening } from '../stores/model/opening'
import { useWindowEvent } from './use-window-event'

const opening = useOpening()
/** Entering a child comes before leaving its parent, so the drag is over the window while this is above zero. */
const depth = ref(0)

const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false

useWindowEvent('dragenter', (event) => hasFiles(event) && depth.value++)
useWindowEvent('dragleave', () => (depth.value = Math.max(0, depth.value - 1)))
useWindowEvent('dragover', (event) => hasFiles(event) && event.preventDefault())
useWindowEvent('drop', (event) => {
  depth.value = 0
  if (!hasFiles(event)) return
  event.preventDefault()
  opening.openDropped(Array.from(event.dataTransfer?.files ?? []))
})
</script>

<template>
  <div v-if="depth > 0" class="drop row"><FileDown /> Drop to open</div>
</template>

<style scoped>
.drop {
  position: fixed;
  inset: 8px;
  z-index: 30;
  justify-content: center;
  gap: 10px;
  border: 2px dashed var(--accent);
  border-radius: 10px;
  background: color-mix(in srgb, var(--window) 80%, transparent);
  color: var(--accent);
  font-size: 18px;
  pointer-events: none;
}

.drop svg {
  width: 26px;
  height: 26px;
}
</style>
