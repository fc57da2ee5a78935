<script setup lang="ts">
// The status bar's reminder that what-if steps have changed the model, as a button that resets them all.
import { countOf } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useWhatIf } from '../../stores/pipeline/what-if'

const doc = useDocument()
const whatIf = useWhatIf()
</script>

<template>
  <button
    v-if="doc.state.edits.size > 0"
    class="button quiet small"
    title="Show the model as it is in its file"
    @click="whatIf.resetAll"
  >
    What-if on {{ countOf(doc.state.edits.size, 'node') }} · Reset all
  </button>
</template>

<style scoped>
.button {
  color: var(--accent);
}
</style>
