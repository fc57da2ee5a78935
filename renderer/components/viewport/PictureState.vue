<script setup lang="ts">
// A label over the viewport for as long as the picture shows less than the whole model.
import { computed } from 'vue'
import { useDocument } from '../../stores/document/document-store'
import { useFrames } from '../../stores/viewport/frames'

const LABELS = {
  preview: 'Rough preview: the model is on its way',
  draft: 'Simplified for speed',
  untextured: 'Textures are on their way',
  whole: '',
  finished: '',
}
const doc = useDocument()
const frames = useFrames()
const text = computed(() => (doc.gpu.isRestoring ? 'The model is on its way back' : LABELS[frames.quality]))
</script>

<template>
  <p v-if="text" class="state">{{ text }}</p>
</template>

<style scoped>
.state {
  position: absolute;
  top: 10px;
  left: 50%;
  padding: 3px 10px;
  border-radius: 10px;
  background: var(--panel);
  color: var(--muted);
  font-size: 11px;
  white-space: nowrap;
  pointer-events: none;
  translate: -50%;
}
</style>
