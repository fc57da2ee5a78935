<script setup lang="ts">
// The status bar's count of places that flicker, as a button that opens the Flicker tab.
import { Zap } from '@lucide/vue'
import { computed } from 'vue'
import { describePlaceCount } from '@core/flicker/words'
import { useVerdicts } from '../../stores/flicker/verdicts'
import { usePlayback } from '../../stores/model/playback'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'

const layout = useLayout()
const playback = usePlayback()
const verdicts = useVerdicts()
const placeCount = computed(() => verdicts.summary.entries.length)
</script>

<template>
  <button
    v-if="!playback.isPlaying && (verdicts.progress !== null || placeCount > 0)"
    class="button quiet small"
    :class="{ found: verdicts.progress === null }"
    :title="commandTooltip('showFlicker')"
    @click="layout.openTab('flicker')"
  >
    <Zap />
    {{ verdicts.progress === null ? describePlaceCount(placeCount) : 'Looking for flicker…' }}
  </button>
</template>

<style scoped>
.found {
  color: var(--danger);
}
</style>
