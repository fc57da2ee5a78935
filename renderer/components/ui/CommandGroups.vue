<script setup lang="ts">
// Menu items for groups of commands, with a separator between each two groups.
import { DropdownMenuSeparator } from 'reka-ui'
import type { CommandId } from '@core/commands/table'
import CommandItems from './CommandItems.vue'

defineProps<{ groups: readonly (readonly CommandId[])[] }>()
</script>

<template>
  <template v-for="(ids, index) in groups" :key="index">
    <DropdownMenuSeparator v-if="index > 0" />
    <CommandItems :ids="ids" />
  </template>
</template>
