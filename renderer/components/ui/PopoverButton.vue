<script setup lang="ts">
// A toolbar button that opens a popover with the form in its slot.
import { ChevronDown } from '@lucide/vue'
import { PopoverContent, PopoverPortal, PopoverRoot, PopoverTrigger } from 'reka-ui'
import type { Component } from 'vue'

defineProps<{ label: string; icon: Component }>()
</script>

<template>
  <PopoverRoot>
    <PopoverTrigger class="button quiet" :aria-label="label" :title="label">
      <component :is="icon" />
      <span class="caption">{{ label }}</span>
      <ChevronDown class="chevron" />
    </PopoverTrigger>
    <PopoverPortal>
      <PopoverContent class="popup" align="start" :side-offset="4" :collision-padding="8" :aria-label="label">
        <div class="form"><slot /></div>
      </PopoverContent>
    </PopoverPortal>
  </PopoverRoot>
</template>

<style scoped>
.form {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 6px;
  width: 320px;
  padding: 6px 8px;
}
</style>
