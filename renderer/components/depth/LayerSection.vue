<script setup lang="ts">
import { computed, onUnmounted, watch } from 'vue'
import type { LayerOutcome } from '@core/probe/layers'
import { formatCount, formatLength, formatNumber } from '@core/text/numbers'
import { useLayers } from '../../stores/depth/layers'
import { useProbe } from '../../stores/depth/probe'
import { useModel } from '../../stores/model/model'
import ClippedName from '../ui/ClippedName.vue'
import PanelSection from '../ui/PanelSection.vue'

const MOST_LISTED = 50
const OUTCOMES: Record<LayerOutcome, string> = {
  wins: 'Wins',
  ties: 'Ties',
  hidden: 'Behind',
  culled: 'Back face',
  clipped: 'Clipped',
  clear: 'Cut out',
}

const layers = useLayers()
const model = useModel()
const probe = useProbe()
const drawn = computed(() => probe.cover ?? probe.pinned)
watch(
  [() => drawn.value?.camera, () => drawn.value?.world.join()],
  () =>
    (layers.ray = drawn.value && {
      camera: drawn.value.camera,
      world: drawn.value.world,
      drawnAt: drawn.value.distance,
    }),
  { immediate: true },
)
onUnmounted(() => (layers.ray = null))

const storedText = (value: number): string => (Number.isInteger(value) ? formatCount(value) : formatNumber(value, 9))
function gapText(steps: number): string {
  const count = steps < 100 ? formatNumber(steps, 2) : formatCount(Math.round(steps))
  return `${count} ${count === '1' ? 'step' : 'steps'} to the next`
}
</script>

<template>
  <PanelSection title="Layers under the pin">
    <p v-if="!probe.pinned" class="hint">Click the model to see every surface on that line of sight.</p>
    <p v-else-if="model.isInMotion" class="hint">Pause the clip to see them.</p>
    <ol v-else-if="layers.list" aria-label="Layers" @pointerleave="layers.pointedAt = null">
      <li
        v-for="(layer, i) in layers.list.slice(0, MOST_LISTED)"
        :key="i"
        tabindex="0"
        @pointerenter="layers.pointedAt = layer"
        @focus="layers.pointedAt = layer"
        @blur="layers.pointedAt = null"
      >
        <div class="row">
          <ClippedName class="grow" :name="model.parts[layer.part].name" />
          <span :class="layer.outcome" class="outcome">{{ OUTCOMES[layer.outcome] }}</span>
        </div>
        <div class="row muted figures">
          <span title="Distance">{{ formatLength(layer.distance, model.metresPerUnit, 6) }}</span>
          <span class="grow" title="Stored depth">{{ storedText(layer.predicted) }}</span>
          <span v-if="layer.gapSteps !== null">{{ gapText(layer.gapSteps) }}</span>
        </div>
      </li>
    </ol>
    <p v-if="layers.list && layers.list.length > MOST_LISTED" class="hint">
      And {{ layers.list.length - MOST_LISTED }} more.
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
