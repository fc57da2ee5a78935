<script setup lang="ts">
// What the status bar shows under the contact sheet: a summary of the models, and the progress of reviewing them.
import { useSheet } from '../../stores/sheet/sheet'

const sheet = useSheet()
</script>

<template>
  <span>{{ sheet.summary }}</span>
  <div v-if="sheet.waiting.length > 0" class="row end">
    <span class="clipped">Looking at {{ sheet.waiting[0].name }}</span>
    <progress :value="1 - sheet.waiting.length / sheet.tiles.length" aria-label="Filling in" />
  </div>
  <span v-else class="end clipped">Click a model to open it</span>
</template>

<style scoped>
.end {
  min-width: 0;
  margin-left: auto;
}
</style>
