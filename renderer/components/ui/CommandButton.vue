<script setup lang="ts">
// A toolbar button that runs a command, and looks pressed while a toggling command is on.
import type { Component } from 'vue'
import { COMMANDS, type CommandId } from '@core/commands/table'
import { useCommands } from '../../stores/window/commands'
import { commandTooltip } from '../shortcuts'

/** `hint` replaces the command's name in the tooltip. A `captioned` button shows its label beside the icon. */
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
