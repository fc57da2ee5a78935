<script setup lang="ts">
// The Flicker tab: the engines to judge the model in, and the places where their players would see flicker.
import { describePlaceCount } from '@core/flicker/words'
import { useDocument } from '../../stores/document/document-store'
import { usePlaces } from '../../stores/flicker/places'
import { useTargets } from '../../stores/flicker/targets'
import { useToolOptions } from '../../stores/tools/tool-options'
import { useLayout } from '../../stores/window/layout'
import UnitChoice from '../model/UnitChoice.vue'
import PanelSection from '../ui/PanelSection.vue'
import PlaceList from './PlaceList.vue'
import SeenFromFields from './SeenFromFields.vue'
import TargetTable from './TargetTable.vue'

const doc = useDocument()
const layout = useLayout()
const places = usePlaces()
const targets = useTargets()
const toolOptions = useToolOptions()
</script>

<template>
  <p v-if="!doc.hasModel" class="hint alone">Open a model to learn whether it will flicker.</p>
  <template v-else>
    <PanelSection title="Engines you ship to">
      <template #actions
        ><button class="button small" @click="layout.dialog = 'profile'">Add your own…</button></template
      >
      <TargetTable />
      <SeenFromFields />
      <UnitChoice v-if="doc.scene.metresPerUnit === null || doc.state.chosenUnit !== null" />
    </PanelSection>
    <PanelSection title="What players would see">
      <template #actions>
        <label class="check muted"><input v-model="toolOptions.showsFlickerMarks" type="checkbox" />Marks</label>
      </template>
      <p v-if="doc.state.isPlaying" class="hint">Pause the clip to judge its pose.</p>
      <p v-else-if="targets.ticked.length === 0" class="hint">Tick an engine above.</p>
      <template v-else>
        <div v-if="doc.flicker.progress !== null" class="row">
          <progress class="grow" :value="doc.flicker.progress" aria-label="Searching" />
          <button class="button small" @click="doc.flicker.isStopped = true">Cancel search</button>
        </div>
        <div v-else-if="!doc.flicker.isDone" class="row">
          <span class="grow muted">The search was stopped.</span>
          <button class="button small" @click="doc.flicker.isStopped = false">Search again</button>
        </div>
        <div v-else class="row">
          <p class="grow" role="status">
            {{ describePlaceCount(places.entries.length, doc.flicker.summary.complete) }} in the ticked engines.
          </p>
          <span v-if="places.entries.length > 0" class="hint"><kbd>Z</kbd> next</span>
        </div>
        <PlaceList />
      </template>
    </PanelSection>
  </template>
</template>
