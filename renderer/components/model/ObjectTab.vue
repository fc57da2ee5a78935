<script setup lang="ts">
// The Object tab: the statistics, rig, file facts, materials and morphs of the selection, or of the whole model.
import { computed, ref } from 'vue'
import { materialOf } from '@core/scene/scene'
import { computeRenderCost, describeStatistics } from '@core/scene/statistics'
import { useWorkerResult } from '../../document/worker-result'
import { useProbe } from '../../stores/depth/probe'
import { useDocument } from '../../stores/document/document-store'
import FactList from '../ui/FactList.vue'
import PanelSection from '../ui/PanelSection.vue'
import FileSection from './FileSection.vue'
import MaterialCard from './MaterialCard.vue'
import MorphSection from './MorphSection.vue'
import RigSection from './RigSection.vue'

const FIRST_PAGE_SIZE = 30
/** How many more materials "Show more" adds. */
const NEXT_PAGE_SIZE = 150
const DEBOUNCE_MS = 50

const doc = useDocument()
const probe = useProbe()
const materialLimit = ref(FIRST_PAGE_SIZE)
/** The material whose card the user opened, or null once they closed it. Until then a lone material's card is open. */
const openMaterial = ref<number | null>()

const parts = computed(() => (doc.model.selectedMask ? doc.model.selectedParts : doc.model.parts))
const statistics = useWorkerResult(
  doc,
  () => {
    const { hasModel, state, model, worker } = doc
    const { selectedMask } = model
    const { variant } = state
    if (!hasModel) return null
    // A playing clip never rests, so its statistics are measured once, and do not follow the pose.
    if (state.isPlaying) return () => worker.call('computeStatistics', selectedMask, variant)
    return worker.request('computeStatistics', selectedMask, variant)
  },
  DEBOUNCE_MS,
)
const facts = computed(
  () =>
    statistics.value &&
    describeStatistics(statistics.value, computeRenderCost(parts.value, doc.scene), doc.model.metresPerUnit),
)
const materials = computed(() => [...Map.groupBy(parts.value, ({ source }) => materialOf(source, doc.state.variant))])
const isOpen = (material: number): boolean =>
  materials.value.length === 1 ? openMaterial.value !== null : openMaterial.value === material

function toggleMaterial(material: number): void {
  openMaterial.value = isOpen(material) ? null : material
}
</script>

<template>
  <p v-if="!doc.hasModel" class="hint alone">Open a model to see what it is made of.</p>
  <template v-else>
    <PanelSection :title="doc.model.selectedNode === null ? 'Whole model' : 'Selection'">
      <template #actions>
        <button v-if="doc.model.selectedNode !== null" class="button small" @click="probe.unpin">Whole model</button>
      </template>
      <h3 v-if="doc.model.selectedNode !== null" class="name">{{ doc.model.nodes[doc.model.selectedNode].name }}</h3>
      <FactList v-if="facts && parts.length > 0" :facts="facts" />
      <p v-else-if="parts.length > 0" class="hint measuring">Measuring…</p>
    </PanelSection>
    <RigSection />
    <FileSection />
    <PanelSection v-if="materials.length > 0" title="Materials">
      <ul class="cards">
        <MaterialCard
          v-for="[material, materialParts] in materials.slice(0, materialLimit)"
          :key="material"
          :scene="doc.scene"
          :index="material"
          :parts="materialParts"
          :coverage="statistics.value?.coverage.get(material)"
          :open="isOpen(material)"
          @toggle="toggleMaterial(material)"
        />
      </ul>
      <button v-if="materials.length > materialLimit" class="button" @click="materialLimit += NEXT_PAGE_SIZE">
        Show more ({{ materials.length - materialLimit }} left)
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

/* The placeholder is as high as the facts that replace it, so that the sections below hold still. */
.measuring {
  height: 135px;
}
</style>
