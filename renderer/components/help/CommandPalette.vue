<script setup lang="ts">
// A dialog that searches the commands and presets by name, and runs the chosen one.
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
const activeIndex = ref(0)

const entries = [
  ...Object.entries(MENUS).flatMap(([group, lists]) =>
    lists.flat().map((id) => ({
      group,
      label: COMMANDS[id].label,
      synonyms: SEARCH_KEYWORDS[id] ?? '',
      keys: shortcutLabel(id),
      isOn: commands.isOn(id),
      run: () => commands.run(id),
    })),
  ),
  ...presets.list.map((preset) => ({
    group: 'Preset',
    label: preset.name,
    synonyms: '',
    keys: '',
    isOn: false,
    run: () => presets.apply(preset),
  })),
]

const normalise = (text: string): string => text.toLowerCase().replace('colour', 'color')
const search = computed(() => normalise(query.value.trim()))

/** Whether a text holds every word that was typed. */
const matchesSearch = (text: string): boolean =>
  search.value.split(/\s+/).every((word) => normalise(text).includes(word))

/**
 * An entry's position among the results, lowest first: labels that begin with the search, other commands that act at
 * once, commands that open a dialog, and last the entries that only match by a synonym.
 */
function rankOf({ group, label }: (typeof entries)[number]): number {
  if (normalise(label).startsWith(search.value)) return 0
  if (!matchesSearch(`${group} ${label}`)) return 3
  return label.endsWith('…') ? 2 : 1
}

const results = computed(() =>
  entries
    .filter(({ group, label, synonyms }) => matchesSearch(`${group} ${label} ${synonyms}`))
    .sort((a, b) => rankOf(a) - rankOf(b)),
)

/** Moves the highlight by a number of rows, wrapping round at the ends. */
function moveHighlight(rows: number): void {
  activeIndex.value = (activeIndex.value + rows + results.value.length) % results.value.length || 0
  document.getElementById(`command-${activeIndex.value}`)?.scrollIntoView({ block: 'nearest' })
}

function run(index: number): void {
  const entry = results.value[index]
  if (!entry) return
  dialog.value?.close()
  entry.run()
}

watch(query, () => {
  activeIndex.value = 0
})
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
        :aria-activedescendant="results.length > 0 ? `command-${activeIndex}` : undefined"
        @keydown.down.prevent="moveHighlight(1)"
        @keydown.up.prevent="moveHighlight(-1)"
        @keydown.enter.prevent="run(activeIndex)"
      />
    </label>
    <ul id="commands" role="listbox" aria-label="Commands" tabindex="0">
      <li
        v-for="({ group, label, keys, isOn }, index) in results"
        :id="`command-${index}`"
        :key="index"
        class="menu-item"
        role="option"
        :aria-selected="index === activeIndex"
        :data-highlighted="index === activeIndex || undefined"
        @pointermove="activeIndex = index"
        @click="run(index)"
      >
        <span class="muted group">{{ group }}</span>
        <span class="clipped">{{ label }}</span>
        <Check v-if="isOn" class="tick" />
        <kbd v-if="keys">{{ keys }}</kbd>
      </li>
    </ul>
    <p v-if="results.length === 0" class="hint alone">No command has that name.</p>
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
