<script setup lang="ts">
import { Check, Search } from '@lucide/vue'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { COMMANDS } from '@core/commands'
import { MENUS } from '@core/menus'
import { useCommands } from '../../stores/commands'
import { usePresets } from '../../stores/presets'
import { shortcut } from '../shortcuts'
import AppDialog from '../ui/AppDialog.vue'

const [commands, presets] = [useCommands(), usePresets()]
const dialog = useTemplateRef('dialog')
const query = ref('')
const place = ref(0)

const entries = [
  ...Object.entries(MENUS).flatMap(([group, lists]) =>
    lists.flat().map((id) => ({
      group,
      label: COMMANDS[id].label,
      keys: shortcut(id),
      isOn: commands.isOn(id),
      run: () => commands.run(id),
    })),
  ),
  ...presets.list.map((preset) => ({
    group: 'Preset',
    label: preset.name,
    keys: '',
    isOn: false,
    run: () => presets.apply(preset),
  })),
]

const plain = (text: string): string => text.toLowerCase().replace('colour', 'color')

/** Those whose label begins with what was typed come first, and those that only open a dialog last. */
const found = computed(() => {
  const words = plain(query.value).split(/\s+/)
  const begins = (label: string): number =>
    2 * +plain(label).startsWith(plain(query.value.trim())) - +(query.value !== '' && label.endsWith('…'))
  return entries
    .filter(({ group, label }) => words.every((word) => plain(`${group} ${label}`).includes(word)))
    .sort((a, b) => begins(b.label) - begins(a.label))
})

function step(by: number): void {
  place.value = (place.value + by + found.value.length) % found.value.length || 0
  document.getElementById(`command-${place.value}`)?.scrollIntoView({ block: 'nearest' })
}

function run(index: number): void {
  const entry = found.value[index]
  if (!entry) return
  dialog.value?.close()
  entry.run()
}

watch(query, () => (place.value = 0))
</script>

<template>
  <AppDialog ref="dialog" title="Commands" :width="480" bare>
    <label class="row search">
      <Search />
      <input
        v-model="query"
        type="text"
        class="grow"
        role="combobox"
        aria-label="Search commands"
        aria-controls="commands"
        aria-expanded="true"
        placeholder="Search commands"
        :aria-activedescendant="found.length > 0 ? `command-${place}` : undefined"
        @keydown.down.prevent="step(1)"
        @keydown.up.prevent="step(-1)"
        @keydown.enter.prevent="run(place)"
      />
    </label>
    <ul id="commands" role="listbox" aria-label="Commands" tabindex="0">
      <li
        v-for="({ group, label, keys, isOn }, index) in found"
        :id="`command-${index}`"
        :key="index"
        class="menu-item"
        role="option"
        :aria-selected="index === place"
        :data-highlighted="index === place || undefined"
        @pointermove="place = index"
        @click="run(index)"
      >
        <span class="muted group">{{ group }}</span>
        <span class="clipped">{{ label }}</span>
        <Check v-if="isOn" class="tick" />
        <kbd v-if="keys">{{ keys }}</kbd>
      </li>
    </ul>
    <p v-if="found.length === 0" class="hint alone">No command has that name.</p>
  </AppDialog>
</template>

<style scoped>
.search {
  gap: 10px;
  height: 42px;
  padding: 0 14px;
  border-bottom: 1px solid var(--line);
  font-size: 14px;
}

input {
  outline: none;
}

ul:not(:empty) {
  max-height: 372px;
  overflow-y: auto;
  padding: 4px 6px;
}

.group {
  flex: none;
  width: 62px;
}

.tick {
  color: var(--accent);
}

kbd {
  margin-left: auto;
}
</style>
