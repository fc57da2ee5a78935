<script setup lang="ts">
// Shows "Drop to open" while files are dragged over the window, and opens the files that are dropped.
import { FileDown } from '@lucide/vue'
import { useEventListener } from '@vueuse/core'
import { ref } from 'vue'
import { useOpening } from '../stores/document/opening'
const opening = useOpening()
/**
 * How many elements the drag has entered and not yet left. Entering a child comes before leaving its parent, so the
 * drag is over the window for as long as this count is above zero.
 */
const enteredCount = ref(0)

const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false

useEventListener('dragenter', (event) => {
  if (hasFiles(event)) enteredCount.value++
})
useEventListener('dragleave', () => {
  enteredCount.value = Math.max(0, enteredCount.value - 1)
})
useEventListener('dragover', (event) => {
  if (hasFiles(event)) event.preventDefault()
})
useEventListener('drop', (event) => {
  enteredCount.value = 0
  if (!hasFiles(event)) return
  event.preventDefault()
  opening.openDropped(Array.from(event.dataTransfer?.files ?? []))
})
</script>

<template>
  <div v-if="enteredCount > 0" class="drop row"><FileDown /> Drop to open</div>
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
