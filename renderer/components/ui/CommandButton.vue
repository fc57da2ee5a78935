<script setup lang="ts">
import type { Component } from 'vue'
import { COMMANDS, type CommandId } from '@core/commands/table'
import { useCommands } from '../../stores/window/commands'
import { commandTooltip } from '../shortcuts'

defineProps<{ id: CommandId; label: string; icon: Component; hint?: string; captioned?: boolean }>()
const commands = useCommands()
</script>

<template>
  <button
    class="button quiet"
    :class="{ icon: !captioned }"
    :aria-label="label"
    :title="commandTooltip(id, hint)"
    :aria-pressed="COMMANDS[id].toggles && commands.isOn(id)"
    @click="commands.run(id)"
  >
    <component :is="icon" /><span v-if="captioned" class="tool-caption">{{ label }}</span>
  </button>
</template>
