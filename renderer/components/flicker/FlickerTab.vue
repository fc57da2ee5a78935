<script setup lang="ts">
// The Flicker tab: the engines to judge the model in, and the places where their players would see flicker.
import { describePlaceCount } from '@core/flicker/words'
import { usePlaces } from '../../stores/flicker/places'
import { useTargets } from '../../stores/flicker/targets'
import { useVerdicts } from '../../stores/flicker/verdicts'
import { useModel } from '../../stores/model/model'
import { usePlayback } from '../../stores/model/playback'
import { useLayout } from '../../stores/window/layout'
import UnitChoice from '../model/UnitChoice.vue'
import PanelSection from '../ui/PanelSection.vue'
import PlaceList from './PlaceList.vue'
import SeenFromFields from './SeenFromFields.vue'
import TargetTable from './TargetTable.vue'

const layout = useLayout()
const model = useModel()
const places = usePlaces()
const playback = usePlayback()
const targets = useTargets()
const verdicts = useVerdicts()
</script>

<template>
  <p v-if="!model.scene" class="hint alone">Open a model to learn whether it will flicker.</p>
  <template v-else>
    <PanelSection title="Engines you ship to">
      <template #actions
        ><button class="button small" @click="layout.dialog = 'profile'">Add your own…</button></template
      >
      <TargetTable />
      <SeenFromFields />
      <UnitChoice v-if="model.scene.metresPerUnit === null || model.chosenUnit !== null" />
    </PanelSection>
    <PanelSection title="What players would see">
      <template #actions>
        <label class="check muted"><input v-model="places.marksAreOn" type="checkbox" />Marks</label>
      </template>
      <p v-if="playback.isPlaying" class="hint">Pause the clip to judge its pose.</p>
      <p v-else-if="targets.ticked.length === 0" class="hint">Tick an engine above.</p>
      <template v-else>
        <div v-if="verdicts.progress !== null" class="row">
          <progress class="grow" :value="verdicts.progress" aria-label="Searching" />
          <button class="button small" @click="verdicts.isStopped = true">Cancel search</button>
        </div>
        <div v-else-if="!verdicts.isDone" class="row">
          <span class="grow muted">The search was stopped.</span>
          <button class="button small" @click="verdicts.isStopped = false">Search again</button>
        </div>
        <div v-else class="row">
          <p class="grow" role="status">
            {{ describePlaceCount(places.listed.length, verdicts.summary.complete) }} in the ticked engines.
          </p>
          <span v-if="places.listed.length > 0" class="hint"><kbd>Z</kbd> next</span>
        </div>
        <PlaceList />
      </template>
    </PanelSection>
  </template>
</template>
