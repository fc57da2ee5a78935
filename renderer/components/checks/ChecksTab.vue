<script setup lang="ts">
// The Checks tab: the model's faults, its import warnings and the checks that it passed.
import { CircleCheck } from '@lucide/vue'
import { CHECKS } from '@core/checks/catalogue'
import { describeFaults } from '@core/checks/faults'
import { usesGltfValidator } from '@core/policy/checking'
import { countOf } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useReport } from '../../stores/share/report'
import PanelSection from '../ui/PanelSection.vue'
import FaultCard from './FaultCard.vue'

const doc = useDocument()
const report = useReport()

const hasNoFault = (id: string): boolean => !doc.checks.faults.some((fault) => fault.id === id)

/** Whether a check ran on this model. A check that did not run must not be listed as passed. */
function wasRun(id: string): boolean {
  if (id === 'z-fighting') return doc.flicker.isDone && doc.flicker.verdicts.length > 0
  if (id.includes('weight')) return doc.scene.skins.length > 0
  return id !== 'gltf-validator' || usesGltfValidator(doc.scene.format)
}
</script>

<template>
  <p v-if="!doc.hasModel" class="hint alone">Open a model to learn what is wrong with it.</p>
  <template v-else>
    <PanelSection title="Faults">
      <template #actions><button class="button small" @click="report.exportReport">Export report…</button></template>
      <p v-if="doc.state.isPlaying" class="hint">Pause the clip to check its pose.</p>
      <div v-else-if="doc.checks.isBusy" class="row">
        <span class="muted">Checking…</span><progress class="grow" aria-label="Checking" />
      </div>
      <p v-else role="status">{{ describeFaults(doc.checks.faults) }}.</p>
      <ol v-if="doc.checks.faults.length > 0" class="cards" aria-label="Faults">
        <FaultCard v-for="fault in doc.checks.faults" :key="fault.id" :fault="fault" />
      </ol>
    </PanelSection>
    <PanelSection v-if="doc.gpu.warnings.length > 0" :title="countOf(doc.gpu.warnings.length, 'import warning')" folded>
      <p v-for="warning in doc.gpu.warnings" :key="warning" class="hint import-warning">{{ warning }}</p>
    </PanelSection>
    <PanelSection v-if="!doc.checks.isBusy" title="Checks passed" :folded="doc.checks.faults.length > 0">
      <ul>
        <template v-for="(check, id) in CHECKS" :key="id">
          <li v-if="hasNoFault(id) && wasRun(id)" class="row muted" :title="check.what">
            <CircleCheck />{{ check.title }}
          </li>
        </template>
      </ul>
    </PanelSection>
  </template>
</template>

<style scoped>
ul li {
  height: 22px;
}

ul svg {
  color: var(--good);
}

.import-warning {
  overflow-wrap: anywhere;
  user-select: text;
}
</style>
