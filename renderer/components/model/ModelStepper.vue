<script setup lang="ts">
import { ChevronLeft, ChevronRight, LayoutGrid } from '@lucide/vue'
import { computed } from 'vue'
import { useOpening } from '../../stores/model/opening'
import { useModelList } from '../../stores/sheet/model-list'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'

const layout = useLayout()
const list = useModelList()
const opening = useOpening()

/** The name of a file that did not open must not stand over another model. */
const named = computed(() => (opening.progress ? list.index : list.openIndex))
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
    <select aria-label="Model" :value="named" @change="list.goTo(Number(($event.target as HTMLSelectElement).value))">
      <option v-if="named < 0" :value="-1" disabled>Choose a model</option>
      <option v-for="(file, index) in list.files" :key="file.path" :value="index" :title="file.path">
        {{ file.name }}
      </option>
    </select>
    <button class="button quiet icon" aria-label="Next model" title="Next model (→)" @click="list.goTo(list.index + 1)">
      <ChevronRight />
    </button>
    <span v-if="named >= 0" class="muted">{{ named + 1 }} of {{ list.files.length }}</span>
    <span class="grow" />
    <label class="check muted"><input v-model="list.keepsCamera" type="checkbox" />Keep the camera</label>
  </nav>
</template>
