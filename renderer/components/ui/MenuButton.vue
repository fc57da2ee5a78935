<script setup lang="ts">
// A button that opens a drop-down menu of the items in its slot.
import { ChevronDown } from '@lucide/vue'
import { DropdownMenuContent, DropdownMenuPortal, DropdownMenuRoot, DropdownMenuTrigger } from 'reka-ui'
import type { Component } from 'vue'

defineProps<{ label: string; icon: Component; iconOnly?: boolean }>()
/** Calling `preventDefault` on the `closed` event keeps the focus from going back to the button. */
defineEmits<{ closed: [event: Event] }>()
</script>

<template>
  <DropdownMenuRoot :modal="false">
    <DropdownMenuTrigger class="button quiet" :class="{ 'icon small': iconOnly }" :aria-label="label" :title="label">
      <component :is="icon" />
      <template v-if="!iconOnly">
        <span class="caption">{{ label }}</span>
        <ChevronDown class="chevron" />
      </template>
    </DropdownMenuTrigger>
    <DropdownMenuPortal>
      <DropdownMenuContent
        class="popup"
        :align="iconOnly ? 'end' : 'start'"
        :side-offset="4"
        @close-auto-focus="$emit('closed', $event)"
      >
        <slot />
      </DropdownMenuContent>
    </DropdownMenuPortal>
  </DropdownMenuRoot>
</template>
