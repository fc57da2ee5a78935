<script setup lang="ts">
// A message that says why nothing of the model is in the picture, with a button that brings it back.
import { computed } from 'vue'
import { findCullingPlane } from '@core/camera/camera'
import { depthSpan } from '@core/camera/planes'
import { useDocument } from '../../stores/document/document-store'
import { useView } from '../../stores/viewport/view'

const doc = useDocument()
const view = useView()

/** The message, and the button's label and action. It is null while some of the model is in view. */
const problem = computed(() => {
  const plane = doc.model.bounds && !view.isGliding && findCullingPlane(view.camera, doc.model.bounds)
  if (!plane || !doc.model.bounds) return null
  const isManualPlane = (plane === 'near' || plane === 'far') && view.current.lens[plane] !== 'auto'
  return isManualPlane && depthSpan(view.current, doc.model.bounds).far > 0
    ? {
        text: `The ${plane} plane cuts the whole model away.`,
        label: 'Make it automatic',
        run: () => view.setLens({ [plane]: 'auto' }),
      }
    : { text: 'The model is out of view.', label: 'Frame it', run: () => view.frame() }
})
</script>

<template>
  <p v-if="problem" class="row" role="status">
    {{ problem.text }} <button class="button" @click="problem.run">{{ problem.label }}</button>
  </p>
</template>

<style scoped>
p {
  position: absolute;
  top: 50%;
  left: 50%;
  gap: 10px;
  padding: 6px 6px 6px 12px;
  border-radius: 7px;
  background: var(--glass);
  translate: -50% -50%;
}
</style>
