<script setup lang="ts">
// The Checks tab: the model's faults, its import warnings and the checks that it passed.
import { CircleCheck } from '@lucide/vue'
import { CHECKS } from '@core/checks/catalogue'
import { describeFaults } from '@core/checks/faults'
import { countOf } from '@core/text/numbers'
import { useChecks } from '../../stores/checks/checks'
import { useVerdicts } from '../../stores/flicker/verdicts'
import { useModel } from '../../stores/model/model'
import { usePlayback } from '../../stores/model/playback'
import { useShare } from '../../stores/share/share'
import PanelSection from '../ui/PanelSection.vue'
import FaultCard from './FaultCard.vue'

const checks = useChecks()
const model = useModel()
const verdicts = useVerdicts()
const playback = usePlayback()
const share = useShare()

const hasNoFault = (id: string): boolean => !checks.faults.some((fault) => fault.id === id)

/** Whether a check ran on this model. A check that did not run must not be listed as passed. */
function wasRun(id: string): boolean {
  if (id === 'z-fighting') return verdicts.isDone && verdicts.judged.length > 0
  if (id.includes('weight')) return Boolean(model.scene?.skins.length)
  return id !== 'gltf-validator' || /^gl/.test(model.scene?.format ?? '')
}
</script>

<template>
  <p v-if="!model.scene" class="hint alone">Open a model to learn what is wrong with it.</p>
  <template v-else>
    <PanelSection title="Faults">
      <template #actions><button class="button small" @click="share.exportReport">Export report…</button></template>
      <p v-if="playback.isPlaying" class="hint">Pause the clip to check its pose.</p>
      <div v-else-if="checks.isBusy" class="row">
        <span class="muted">Checking…</span><progress class="grow" aria-label="Checking" />
      </div>
      <p v-else role="status">{{ describeFaults(checks.faults) }}.</p>
      <ol v-if="checks.faults.length > 0" class="cards" aria-label="Faults">
        <FaultCard v-for="fault in checks.faults" :key="fault.id" :fault="fault" />
      </ol>
    </PanelSection>
    <PanelSection v-if="model.warnings.length > 0" :title="countOf(model.warnings.length, 'import warning')" folded>
      <p v-for="warning in model.warnings" :key="warning" class="hint import-warning">{{ warning }}</p>
    </PanelSection>
    <PanelSection v-if="!checks.isBusy" title="Checks passed" :folded="checks.faults.length > 0">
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
