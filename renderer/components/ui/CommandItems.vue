<script setup lang="ts">
// A menu item for each of the given commands, with its shortcut and, if it toggles, its tick.
import { COMMANDS, type CommandId } from '@core/commands/table'
import { useCommands } from '../../stores/window/commands'
import { shortcutLabel } from '../shortcuts'
import MenuItem from './MenuItem.vue'

defineProps<{ ids: readonly CommandId[] }>()
const commands = useCommands()
</script>

<template>
  <MenuItem
    v-for="id in ids"
    :key="id"
    :label="COMMANDS[id].label"
    :detail="shortcutLabel(id)"
    :ticked="COMMANDS[id].toggles && commands.isOn(id)"
    @select="commands.run(id)"
  />
</template>
