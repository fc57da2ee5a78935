<script setup lang="ts">
import { CircleAlert, CircleCheck } from '@lucide/vue'
import { computed } from 'vue'
import { countOf } from '@core/text/numbers'
import { useChecks } from '../../stores/checks/checks'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'

const checks = useChecks()
const layout = useLayout()
const serious = computed(() => checks.faults.filter(({ severity }) => severity !== 'info'))
const tone = computed(() =>
  serious.value.length === 0 ? 'muted' : serious.value[0].severity === 'error' ? 'danger' : 'accent',
)
</script>

<template>
  <button
    v-if="!checks.isBusy"
    class="button quiet small"
    :style="{ color: `var(--${tone})` }"
    :title="commandTooltip('showChecks')"
    @click="layout.openTab('checks')"
  >
    <component :is="serious.length > 0 ? CircleAlert : CircleCheck" />
    {{ !checks.areWanted ? 'Check it' : serious.length > 0 ? countOf(serious.length, 'fault') : 'No faults' }}
  </button>
</template>
