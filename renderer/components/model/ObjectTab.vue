<script setup lang="ts">
import { computed, ref } from 'vue'
import { materialOf } from '@core/scene/scene'
import { computeRenderCost, describeStatistics } from '@core/scene/statistics'
import { useProbe } from '../../stores/depth/probe'
import { useAnalyst } from '../../stores/model/analyst'
import { asked } from '../../stores/model/asked'
import { useModel } from '../../stores/model/model'
import { usePlayback } from '../../stores/model/playback'
import FactList from '../ui/FactList.vue'
import PanelSection from '../ui/PanelSection.vue'
import FileSection from './FileSection.vue'
import MaterialCard from './MaterialCard.vue'
import MorphSection from './MorphSection.vue'
import RigSection from './RigSection.vue'

const PAGE = 30
const analyst = useAnalyst()
const model = useModel()
const playback = usePlayback()
const probe = useProbe()
const listed = ref(PAGE)
/** Undefined leaves it to the selection. */
const opened = ref<number | null>()

const parts = computed(() => (model.selected ? model.selectedParts : model.parts))
const statistics = asked(
  () => (model.scene ? [model.scene, playback.isPlaying || model.nodes, model.selected, model.variant] : null),
  () => analyst.worker.ask()?.statistics(model.selected, model.variant),
  50,
)
const facts = computed(
  () =>
    statistics.value &&
    model.scene &&
    describeStatistics(statistics.value, computeRenderCost(parts.value, model.scene), model.metresPerUnit),
)
const materials = computed(() => [...Map.groupBy(parts.value, ({ source }) => materialOf(source, model.variant))])
const isOpen = (material: number): boolean =>
  materials.value.length === 1 ? opened.value !== null : opened.value === material
</script>

<template>
  <p v-if="!model.scene" class="hint alone">Open a model to see what it is made of.</p>
  <template v-else>
    <PanelSection :title="model.selectedNode === null ? 'Whole model' : 'Selection'">
      <template #actions>
        <button v-if="model.selectedNode !== null" class="button small" @click="probe.unpin">Whole model</button>
      </template>
      <h3 v-if="model.selectedNode !== null" class="name">{{ model.nodes[model.selectedNode].name }}</h3>
      <FactList v-if="facts && parts.length > 0" :facts="facts" />
      <p v-else-if="parts.length > 0" class="hint measuring">Measuring…</p>
    </PanelSection>
    <RigSection />
    <FileSection />
    <PanelSection v-if="materials.length > 0" title="Materials">
      <ul class="cards">
        <MaterialCard
          v-for="[material, users] in materials.slice(0, listed)"
          :key="material"
          :scene="model.scene"
          :index="material"
          :parts="users"
          :covered="statistics?.coverage.get(material)"
          :open="isOpen(material)"
          @toggle="opened = isOpen(material) ? null : material"
        />
      </ul>
      <button v-if="materials.length > listed" class="button" @click="listed += 5 * PAGE">
        Show more ({{ materials.length - listed }} left)
      </button>
    </PanelSection>
    <MorphSection />
  </template>
</template>

<style scoped>
.name {
  color: var(--accent);
  overflow-wrap: anywhere;
  user-select: text;
}

/* As high as the facts, so that the sections below hold still. */
.measuring {
  height: 135px;
}
</style>
