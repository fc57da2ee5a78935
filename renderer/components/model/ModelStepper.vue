<script setup lang="ts">
// A strip above the viewport that steps through the models when several are open, and leads to the contact sheet.
import { ChevronLeft, ChevronRight, LayoutGrid } from '@lucide/vue'
import { computed } from 'vue'
import { useOpening } from '../../stores/document/opening'
import { useModelList } from '../../stores/sheet/model-list'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'

const layout = useLayout()
const list = useModelList()
const opening = useOpening()

/**
 * The index of the file whose name is shown, or -1. While a file loads it is that file, and otherwise the open one, so
 * that the name of a file that failed to open never stands over another model.
 */
const shownIndex = computed(() => (opening.progress ? list.index : list.openIndex))

function chooseModel({ target }: Event): void {
  list.goTo(Number((target as HTMLSelectElement).value))
}
</script>

<template>
  <nav v-if="list.files.length > 1" class="row strip" aria-label="Dropped models">
    <button class="button quiet" :title="commandTooltip('toggleSheet')" @click="layout.showsSheet = true">
      <LayoutGrid />All models
    </button>
    <button
      class="button quiet icon"
      aria-label="Previous model"
      title="Previous model (←)"
      @click="list.goTo(list.index - 1)"
    >
      <ChevronLeft />
    </button>
    <select aria-label="Model" :value="shownIndex" @change="chooseModel">
      <option v-if="shownIndex < 0" :value="-1" disabled>Choose a model</option>
      <option v-for="(file, index) in list.files" :key="file.path" :value="index" :title="file.path">
        {{ file.name }}
      </option>
    </select>
    <button class="button quiet icon" aria-label="Next model" title="Next model (→)" @click="list.goTo(list.index + 1)">
      <ChevronRight />
    </button>
    <span v-if="shownIndex >= 0" class="muted">{{ shownIndex + 1 }} of {{ list.files.length }}</span>
    <span class="grow" />
    <label class="check muted"><input v-model="list.keepsCamera" type="checkbox" />Keep the camera</label>
  </nav>
</template>
