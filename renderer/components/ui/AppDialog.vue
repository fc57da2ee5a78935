<script setup lang="ts">
// A modal dialog. It opens when it is mounted, and its slot is given the function that closes it.
import { X } from '@lucide/vue'
import { onMounted, useTemplateRef } from 'vue'
import { useLayout } from '../../stores/window/layout'

/** `width` is in CSS pixels. A `bare` dialog has no header and no padding. */
defineProps<{ title: string; width: number; bare?: boolean }>()
const layout = useLayout()
const dialog = useTemplateRef('dialog')

onMounted(() => dialog.value?.showModal())

/** Closes the element before it is unmounted, which makes the browser give the focus back to where it was. */
function close(): void {
  dialog.value?.close()
  layout.dialog = null
}
defineExpose({ close })
</script>

<template>
  <dialog
    ref="dialog"
    role="dialog"
    :aria-label="title"
    :style="{ width: `${width}px` }"
    @cancel.prevent="close"
    @pointerdown.self="close"
  >
    <div :class="{ padded: !bare }">
      <header v-if="!bare" class="row">
        <h2 class="grow">{{ title }}</h2>
        <button class="button quiet icon" aria-label="Close" @click="close"><X /></button>
      </header>
      <slot :close="close" />
    </div>
  </dialog>
</template>

<style scoped>
dialog {
  max-height: calc(100vh - 80px);
  margin: 56px auto auto;
  padding: 0;
  border: 1px solid var(--line);
  border-radius: 10px;
  background: var(--panel);
  box-shadow: var(--shadow);
  color: inherit;
}

dialog::backdrop {
  background: rgb(0 0 0 / 0.25);
}

.padded {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 8px;
  padding: 10px 16px 16px;
}

h2 {
  font-size: 14px;
  font-weight: 600;
}

header button {
  margin-right: -6px;
}
</style>
