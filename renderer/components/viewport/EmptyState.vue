<script setup lang="ts">
// What the viewport shows without a model: ways to open one and the recent files, or the progress of a load.
import { FileDown } from '@lucide/vue'
import { FORMAT_LIST } from '@core/scene/formats'
import { useOpening } from '../../stores/document/opening'
import { useCommands } from '../../stores/window/commands'
import ClippedName from '../ui/ClippedName.vue'

const commands = useCommands()
const opening = useOpening()
</script>

<template>
  <div v-if="opening.progress" class="empty opening" aria-hidden="true">
    <ClippedName :name="opening.progress.name" />
    <progress :value="opening.progress.fraction" />
  </div>
  <div v-else class="empty">
    <FileDown class="symbol" />
    <h1>Drop a model here</h1>
    <p class="muted">{{ FORMAT_LIST }}, also in a folder or a zip</p>
    <div class="row actions">
      <button class="button primary" @click="commands.run('open')">Open a file…</button>
      <button class="button" @click="commands.run('openSample')">Try the sample</button>
    </div>
    <ul v-if="opening.recentFiles.length > 0" aria-label="Recent files">
      <li v-for="file in opening.recentFiles.slice(0, 5)" :key="file.path">
        <button class="button quiet" :title="file.path" @click="opening.openRecent(file.path)">
          <ClippedName :name="file.name" :title="file.path" />
          <span class="clipped muted folder">{{ file.folder }}</span>
        </button>
      </li>
    </ul>
  </div>
</template>

<style scoped>
.empty {
  position: absolute;
  top: 50%;
  left: 50%;
  display: flex;
  flex-direction: column;
  align-items: center;
  gap: 4px;
  width: min(420px, 90%);
  padding: 32px 24px 24px;
  border: 1px dashed var(--faint);
  border-radius: 12px;
  background: var(--glass);
  text-align: center;
  translate: -50% -50%;
}

/* The card appears after a delay, so that a model that opens at once does not flash it. */
.opening {
  gap: 10px;
  padding: 20px 24px;
  border: 1px solid var(--line);
  font-size: 14px;
  animation: hidden 300ms;
}

@keyframes hidden {
  from,
  to {
    visibility: hidden;
  }
}

.opening > * {
  max-width: 100%;
}

progress {
  width: 100%;
}

svg.symbol {
  width: 36px;
  height: 36px;
  margin-bottom: 8px;
  color: var(--accent);
  stroke-width: 1.25;
}

h1 {
  font-size: 18px;
  font-weight: 600;
}

.actions {
  margin: 14px 0 8px;
}

ul {
  width: 100%;
  padding-top: 8px;
  border-top: 1px solid var(--line);
}

li .button {
  justify-content: space-between;
  gap: 16px;
  width: 100%;
}

.folder {
  flex-shrink: 1000;
}
</style>
