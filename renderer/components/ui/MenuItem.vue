<script setup lang="ts">
// One item of a drop-down menu, with a muted detail such as its shortcut on the right.
import { Check } from '@lucide/vue'
import { DropdownMenuCheckboxItem, DropdownMenuItem } from 'reka-ui'

/** Giving `ticked` makes the item a tick box. The explicit default stops Vue from turning its absence into false. */
const { ticked = undefined } = defineProps<{ label: string; detail?: string; ticked?: boolean; disabled?: boolean }>()
defineEmits<{ select: [] }>()
</script>

<template>
  <component
    :is="ticked === undefined ? DropdownMenuItem : DropdownMenuCheckboxItem"
    class="menu-item"
    :model-value="ticked"
    :disabled="disabled"
    :text-value="label"
    @select="$emit('select')"
  >
    <Check class="tick" :class="{ on: ticked }" />
    <span class="clipped">{{ label }}</span>
    <span class="detail clipped">{{ detail }}</span>
  </component>
</template>

<style scoped>
.tick {
  visibility: hidden;
  margin: 0 -2px 0 -4px;
  color: var(--accent);
}

.tick.on {
  visibility: visible;
}

.detail {
  flex-shrink: 1000;
  margin-left: auto;
  padding-left: 16px;
  color: var(--muted);
}
</style>
