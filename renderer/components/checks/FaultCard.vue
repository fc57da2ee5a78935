<script setup lang="ts">
// One fault in the Checks tab. The open card says why it matters, how to fix it and which objects have it.
import { computed } from 'vue'
import { checkFor, describeFaultCount, SEVERITY_NAMES } from '@core/checks/catalogue'
import type { Fault } from '@core/checks/faults'
import { bridge } from '../../bridge'
import { useChecks } from '../../stores/checks/checks'
import { useDocument } from '../../stores/document/document-store'
import { useLayout } from '../../stores/window/layout'
import ClippedName from '../ui/ClippedName.vue'
import ResultCard from '../ui/ResultCard.vue'

/** The most details, and the most objects, that a card lists. */
const MAX_LISTED = 12
const SEVERITY_TONES = { error: 'danger', warning: 'accent', info: 'muted' } as const

const props = defineProps<{ fault: Fault }>()
const checks = useChecks()
const doc = useDocument()
const layout = useLayout()
const check = computed(() => checkFor(props.fault))
const placesByNode = computed(() => [...Map.groupBy(props.fault.places, ({ part }) => doc.model.parts[part]?.node)])
</script>

<template>
  <ResultCard
    :title="check.title"
    :figure="describeFaultCount(fault)"
    :state="`${SEVERITY_NAMES[fault.severity]}: ${check.what}`"
    :tone="SEVERITY_TONES[fault.severity]"
    :open="checks.chosen?.id === fault.id"
    @toggle="checks.toggle(fault)"
  >
    <p>{{ check.why }}</p>
    <p><b>Fix.</b> {{ check.fix }}</p>
    <p v-for="line in fault.details.slice(0, MAX_LISTED)" :key="line" class="hint detail">{{ line }}</p>
    <div v-if="placesByNode.length > 0" class="names">
      <button
        v-for="[node, places] in placesByNode.slice(0, MAX_LISTED)"
        :key="node"
        class="button small"
        title="Frame it"
        @click="checks.frameOn({ id: fault.id, places })"
      >
        <ClippedName :name="doc.model.nodes[node]?.name ?? ''" />
      </button>
      <span v-if="placesByNode.length > MAX_LISTED" class="hint">and {{ placesByNode.length - MAX_LISTED }} more</span>
    </div>
    <button v-if="fault.id === 'z-fighting'" class="button" @click="layout.openTab('flicker')">
      See where, and the cures
    </button>
    <button v-if="fault.id === 'missing-files'" class="button" @click="bridge.request('locateFiles', null)">
      Locate the missing files…
    </button>
  </ResultCard>
</template>

<style scoped>
b {
  font-weight: 600;
}

.detail {
  overflow-wrap: anywhere;
  user-select: text;
}

.names {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 4px;
}

.names button {
  max-width: 100%;
}
</style>
