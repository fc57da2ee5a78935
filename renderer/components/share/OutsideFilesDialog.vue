<script setup lang="ts">
// A dialog that warns, before a report is exported, that a model reads files from outside its own folder.
import { computed } from 'vue'
import { countOf } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useReport } from '../../stores/share/report'
import { useSheet } from '../../stores/sheet/sheet'
import { useLayout } from '../../stores/window/layout'
import AppDialog from '../ui/AppDialog.vue'

const doc = useDocument()
const layout = useLayout()
const report = useReport()
const sheet = useSheet()

/** The wording, the files and the export action, for the contact sheet or for the one open model. */
const subject = computed(() =>
  layout.showsSheet
    ? { reads: 'These models read', home: 'their own folders', files: sheet.outsideFiles, run: sheet.saveReport }
    : {
        reads: 'This model reads',
        home: 'its own folder',
        files: doc.scene.outsideFiles,
        run: report.exportConfirmed,
      },
)

async function exportAnyway(close: () => void): Promise<void> {
  close()
  await subject.value.run()
}
</script>

<template>
  <AppDialog v-slot="{ close }" title="Files from elsewhere" :width="480">
    <p>
      {{ subject.reads }} {{ countOf(subject.files.length, 'file') }} from outside {{ subject.home }}. The report may
      show what is in there.
    </p>
    <ul tabindex="0" aria-label="Files">
      <li v-for="path in subject.files" :key="path">{{ path }}</li>
    </ul>
    <div class="row">
      <span class="grow" />
      <button class="button" autofocus @click="close">Cancel</button>
      <button class="button primary" @click="exportAnyway(close)">Export anyway</button>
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
