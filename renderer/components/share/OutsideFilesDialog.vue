<script setup lang="ts">
import { countOf } from '@core/text/numbers'
import { useModel } from '../../stores/model'
import { useShare } from '../../stores/share'
import AppDialog from '../ui/AppDialog.vue'

const model = useModel()
const share = useShare()
</script>

<template>
  <AppDialog v-slot="{ close }" title="Files from elsewhere" :width="480">
    <p>
      This model reads {{ countOf(model.scene?.outsideFiles.length ?? 0, 'file') }} from outside its own folder. The
      report may show what is in there.
    </p>
    <ul tabindex="0" aria-label="Files">
      <li v-for="path in model.scene?.outsideFiles" :key="path">{{ path }}</li>
    </ul>
    <div class="row">
      <span class="grow" />
      <button class="button" autofocus @click="close">Cancel</button>
      <button class="button primary" @click="(close(), share.exportReportAnyway())">Export anyway</button>
    </div>
  </AppDialog>
</template>

<style scoped>
ul {
  max-height: 200px;
  padding: 8px;
  overflow: auto;
  border-radius: var(--radius);
  background: var(--sunken);
  overflow-wrap: anywhere;
  user-select: text;
}
</style>
