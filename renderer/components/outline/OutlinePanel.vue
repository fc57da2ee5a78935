<script setup lang="ts">
// The panel on the left: a search field and the tree of the model's objects.
import { Focus, Search } from '@lucide/vue'
import { useTemplateRef } from 'vue'
import { countOf } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useOutline } from '../../stores/outline/outline'
import { useLayout } from '../../stores/window/layout'
import CommandButton from '../ui/CommandButton.vue'
import PanelEdge from '../ui/PanelEdge.vue'
import NodeTree from './NodeTree.vue'

const doc = useDocument()
const layout = useLayout()
const outline = useOutline()
const tree = useTemplateRef('tree')
</script>

<template>
  <aside aria-label="Outline" :style="{ width: `${layout.outlineWidth}px` }">
    <header class="row">
      <label class="row grow search">
        <Search />
        <input
          id="node-search"
          v-model="doc.state.outlineQuery"
          type="text"
          class="grow"
          aria-label="Search the outline"
          placeholder="Search"
          @keydown.esc="doc.state.outlineQuery = ''"
          @keydown.down.prevent="tree?.enter()"
          @keydown.enter="tree?.enter()"
        />
      </label>
      <CommandButton
        id="toggleIsolate"
        label="Isolate"
        :icon="Focus"
        :disabled="doc.model.selectedNode === null && !outline.isIsolated"
      />
    </header>
    <p v-if="!doc.hasModel" class="hint alone">A model's objects are listed here.</p>
    <p v-else-if="outline.isSearching" class="hint count" role="status">
      {{ countOf(outline.rows.length, 'match', 'matches') }}
    </p>
    <NodeTree v-if="outline.rows.length > 0" ref="tree" />
    <PanelEdge v-model="layout.outlineWidth" label="Outline width" side="right" :min="160" :max="520" />
  </aside>
</template>

<style scoped>
aside {
  position: relative;
  display: flex;
  flex: none;
  flex-direction: column;
  max-width: 30vw;
  border-right: 1px solid var(--sunken);
  background: var(--panel);
}

header {
  flex: none;
  gap: 4px;
  height: 34px;
  padding: 0 6px;
  border-bottom: 1px solid var(--sunken);
}

.search {
  height: 24px;
  padding: 0 6px;
  border-radius: var(--radius);
  background: var(--sunken);
}

.search svg {
  color: var(--muted);
}

.search:focus-within {
  outline: 1px solid var(--accent);
}

input {
  outline: none;
}

.count {
  padding: 4px 10px 0;
}
</style>
