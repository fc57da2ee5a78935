<script setup lang="ts">
// Lists every surface on the line of sight through the pin, with its stored depth and how it fares in the depth test.
import { computed, onUnmounted, watch } from 'vue'
import type { LayerOutcome } from '@core/probe/layers'
import { formatCount, formatLength, formatNumber } from '@core/text/numbers'
import { useLayers } from '../../stores/depth/layers'
import { useProbe } from '../../stores/depth/probe'
import { useDocument } from '../../stores/document/document-store'
import ClippedName from '../ui/ClippedName.vue'
import PanelSection from '../ui/PanelSection.vue'

const MAX_LISTED = 50
const OUTCOME_LABELS: Record<LayerOutcome, string> = {
  wins: 'Wins',
  ties: 'Ties',
  hidden: 'Behind',
  culled: 'Back face',
  clipped: 'Clipped',
  clear: 'Cut out',
}

const doc = useDocument()
const layers = useLayers()
const probe = useProbe()

/** The surface that is drawn at the pin's pixel: the pinned one, or the one that covers it. */
const visibleSurface = computed(() => probe.occluder ?? probe.pinned)

function updateRay(): void {
  const surface = visibleSurface.value
  layers.ray = surface && { camera: surface.camera, world: surface.world, drawnDistance: surface.distance }
}

watch([() => visibleSurface.value?.camera, () => visibleSurface.value?.world.join()], updateRay, { immediate: true })
onUnmounted(() => {
  layers.ray = null
})

const formatStoredDepth = (value: number): string =>
  Number.isInteger(value) ? formatCount(value) : formatNumber(value, 9)

function describeGap(steps: number): string {
  const count = steps < 100 ? formatNumber(steps, 2) : formatCount(Math.round(steps))
  return `${count} ${count === '1' ? 'step' : 'steps'} to the next`
}
</script>

<template>
  <PanelSection title="Layers under the pin">
    <p v-if="!probe.pinned" class="hint">Click the model to see every surface on that line of sight.</p>
    <p v-else-if="doc.state.isPlaying" class="hint">Pause the clip to see them.</p>
    <ol v-else-if="layers.list" aria-label="Layers" @pointerleave="layers.pointedAt = null">
      <li
        v-for="(layer, i) in layers.list.slice(0, MAX_LISTED)"
        :key="i"
        tabindex="0"
        @pointerenter="layers.pointedAt = layer"
        @focus="layers.pointedAt = layer"
        @blur="layers.pointedAt = null"
      >
        <div class="row">
          <ClippedName class="grow" :name="doc.model.parts[layer.part].name" />
          <span :class="layer.outcome" class="outcome">{{ OUTCOME_LABELS[layer.outcome] }}</span>
        </div>
        <div class="row muted figures">
          <span title="Distance">{{ formatLength(layer.distance, doc.model.metresPerUnit, 6) }}</span>
          <span class="grow" title="Stored depth">{{ formatStoredDepth(layer.predicted) }}</span>
          <span v-if="layer.gapSteps !== null">{{ describeGap(layer.gapSteps) }}</span>
        </div>
      </li>
    </ol>
    <p v-if="layers.list && layers.list.length > MAX_LISTED" class="hint">
      And {{ layers.list.length - MAX_LISTED }} more.
    </p>
  </PanelSection>
</template>

<style scoped>
ol {
  max-height: 246px;
  margin: 0 -6px;
  overflow-y: auto;
}

li {
  padding: 3px 6px;
  border-radius: var(--radius);
}

li:hover {
  background: var(--raised);
}

.figures {
  gap: 10px;
  font-size: 10.5px;
  white-space: nowrap;
}

.outcome {
  color: var(--muted);
}

.wins {
  color: var(--good);
}

.ties {
  color: var(--danger);
}
</style>
