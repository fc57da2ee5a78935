<script setup lang="ts">
// The status bar's count of faults, as a button that opens the Checks tab.
import { CircleAlert, CircleCheck } from '@lucide/vue'
import { computed } from 'vue'
import { countOf } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'

const doc = useDocument()
const layout = useLayout()

/** The errors and warnings, worst first. */
const seriousFaults = computed(() => doc.checks.faults.filter(({ severity }) => severity !== 'info'))

/** The name of the theme colour that the button is drawn in. */
const tone = computed(() => {
  if (seriousFaults.value.length === 0) return 'muted'
  return seriousFaults.value[0].severity === 'error' ? 'danger' : 'accent'
})

const caption = computed(() => {
  if (!doc.checks.areEnabled) return 'Check it'
  return seriousFaults.value.length > 0 ? countOf(seriousFaults.value.length, 'fault') : 'No faults'
})
</script>

<template>
  <button
    v-if="!doc.checks.isBusy"
    class="button quiet small"
    :style="{ color: `var(--${tone})` }"
    :title="commandTooltip('showChecks')"
    @click="layout.openTab('checks')"
  >
    <component :is="seriousFaults.length > 0 ? CircleAlert : CircleCheck" />
    {{ caption }}
  </button>
</template>
