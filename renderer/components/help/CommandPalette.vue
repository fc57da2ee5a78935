<script setup lang="ts">
import { Check, Search } from '@lucide/vue'
import { computed, ref, useTemplateRef, watch } from 'vue'
import { MENUS } from '@core/commands/menus'
import { COMMANDS, SEARCH_KEYWORDS } from '@core/commands/table'
import { usePresets } from '../../stores/panel/presets'
import { useCommands } from '../../stores/window/commands'
import { shortcutLabel } from '../shortcuts'
import AppDialog from '../ui/AppDialog.vue'

const commands = useCommands()
const presets = usePresets()
const dialog = useTemplateRef('dialog')
const query = ref('')
const place = ref(0)

const entries = [
  ...Object.entries(MENUS).flatMap(([group, lists]) =>
    lists.flat().map((id) => ({
      group,
      label: COMMANDS[id].label,
      words: SEARCH_KEYWORDS[id] ?? '',
      keys: shortcutLabel(id),
      isOn: commands.isOn(id),
      run: () => commands.run(id),
    })),
  ),
  ...presets.list.map((preset) => ({
    group: 'Preset',
    label: preset.name,
    words: '',
    keys: '',
    isOn: false,
    run: () => presets.apply(preset),
  })),
]

const plain = (text: string): string => text.toLowerCase().replace('colour', 'color')

/** First those whose label begins with what was typed, and last those that are found by another word for them. */
const found = computed(() => {
  const typed = plain(query.value.trim())
  const has = (text: string): boolean => typed.split(/\s+/).every((word) => plain(text).includes(word))
  const rank = ({ group, label }: (typeof entries)[number]): number =>
    plain(label).startsWith(typed) ? 0 : !has(`${group} ${label}`) ? 3 : label.endsWith('…') ? 2 : 1
  return entries
    .filter(({ group, label, words }) => has(`${group} ${label} ${words}`))
    .sort((a, b) => rank(a) - rank(b))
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
