<script setup lang="ts">
// The Object tab: the statistics, rig, file facts, materials and morphs of the selection, or of the whole model.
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

const FIRST_PAGE_SIZE = 30
/** How many more materials "Show more" adds. */
const NEXT_PAGE_SIZE = 150

const analyst = useAnalyst()
const model = useModel()
const playback = usePlayback()
const probe = useProbe()
const materialLimit = ref(FIRST_PAGE_SIZE)
/** The material whose card the user opened, or null once they closed it. Until then a lone material's card is open. */
const openMaterial = ref<number | null>()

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
  materials.value.length === 1 ? openMaterial.value !== null : openMaterial.value === material

function toggleMaterial(material: number): void {
  openMaterial.value = isOpen(material) ? null : material
}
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
          v-for="[material, materialParts] in materials.slice(0, materialLimit)"
          :key="material"
          :scene="model.scene"
          :index="material"
          :parts="materialParts"
          :coverage="statistics?.coverage.get(material)"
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
