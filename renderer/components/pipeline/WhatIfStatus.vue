<script setup lang="ts">
// The status bar's reminder that what-if steps have changed the model, as a button that resets them all.
import { countOf } from '@core/text/numbers'
import { useModel } from '../../stores/model/model'
import { useWhatIf } from '../../stores/pipeline/what-if'

const model = useModel()
const whatIf = useWhatIf()
</script>

<template>
  <button
    v-if="model.edits.size > 0"
    class="button quiet small"
    title="Show the model as it is in its file"
    @click="whatIf.resetAll"
  >
    What-if on {{ countOf(model.edits.size, 'node') }} · Reset all
  </button>
</template>

<style scoped>
.button {
  color: var(--accent);
}
</style>
