<script setup lang="ts">
// The menus that choose one of a USD file's variant sets, and a variant within it.
import { computed, ref } from 'vue'
import type { VariantSet } from '@core/scene/scene'
import { bridge } from '../../bridge'

const props = defineProps<{ sets: readonly VariantSet[] }>()

/** A variant set's identity, in the form that the importer takes. */
const keyOf = ({ path, name }: VariantSet): string => `${path}{${name}}`
const labelOf = ({ path, name }: VariantSet): string =>
  `${path.split('/').slice(-2).filter(Boolean).join(' / ')}: ${name}`

const chosenKey = ref('')
const chosenSet = computed(() => props.sets.find((set) => keyOf(set) === chosenKey.value) ?? props.sets[0])
const selectedValue = ({ target }: Event): string => (target as HTMLSelectElement).value

function chooseVariant(event: Event): void {
  void bridge.request('chooseVariant', { set: keyOf(chosenSet.value), choice: selectedValue(event) })
}
</script>

<template>
  <span class="muted">Variant</span>
  <select
    v-if="sets.length > 1"
    aria-label="Variant set"
    :value="keyOf(chosenSet)"
    @change="chosenKey = selectedValue($event)"
  >
    <option v-for="set in sets" :key="keyOf(set)" :value="keyOf(set)">{{ labelOf(set) }}</option>
  </select>
  <span v-else class="muted clipped">{{ labelOf(chosenSet) }}</span>
  <select aria-label="Variant" :value="chosenSet.chosen" @change="chooseVariant">
    <option v-if="!chosenSet.choices.includes(chosenSet.chosen)" :value="chosenSet.chosen" disabled>None chosen</option>
    <option v-for="choice in chosenSet.choices" :key="choice" :value="choice">{{ choice }}</option>
  </select>
</template>
