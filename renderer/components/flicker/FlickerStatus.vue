<script setup lang="ts">
// The status bar's count of places that flicker, as a button that opens the Flicker tab.
import { Zap } from '@lucide/vue'
import { computed } from 'vue'
import { describePlaceCount } from '@core/flicker/words'
import { useDocument } from '../../stores/document/document-store'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'

const doc = useDocument()
const layout = useLayout()
const placeCount = computed(() => doc.flicker.summary.entries.length)
</script>

<template>
  <button
    v-if="!doc.state.isPlaying && (doc.flicker.progress !== null || placeCount > 0)"
    class="button quiet small"
    :class="{ found: doc.flicker.progress === null }"
    :title="commandTooltip('showFlicker')"
    @click="layout.openTab('flicker')"
  >
    <Zap />
    {{ doc.flicker.progress === null ? describePlaceCount(placeCount) : 'Looking for flicker…' }}
  </button>
</template>

<style scoped>
.found {
  color: var(--danger);
}
</style>
