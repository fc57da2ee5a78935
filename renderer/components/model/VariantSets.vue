<script setup lang="ts">
import { computed, ref } from 'vue'
import type { VariantSet } from '@core/scene/scene'
import { bridge } from '../../bridge'

const props = defineProps<{ sets: readonly VariantSet[] }>()

const keyOf = ({ path, name }: VariantSet): string => `${path}{${name}}`
const labelOf = ({ path, name }: VariantSet): string =>
  `${path.split('/').slice(-2).filter(Boolean).join(' / ')}: ${name}`

const picked = ref('')
const set = computed(() => props.sets.find((each) => keyOf(each) === picked.value) ?? props.sets[0])
const valueOf = ({ target }: Event): string => (target as HTMLSelectElement).value

const choose = (event: Event): void =>
  void bridge.request('chooseVariant', { set: keyOf(set.value), choice: valueOf(event) })
</script>

<template>
  <span class="muted">Variant</span>
  <select v-if="sets.length > 1" aria-label="Variant set" :value="keyOf(set)" @change="picked = valueOf($event)">
    <option v-for="each in sets" :key="keyOf(each)" :value="keyOf(each)">{{ labelOf(each) }}</option>
  </select>
  <span v-else class="muted clipped">{{ labelOf(set) }}</span>
  <select aria-label="Variant" :value="set.chosen" @change="choose">
    <option v-if="!set.choices.includes(set.chosen)" :value="set.chosen" disabled>None chosen</option>
    <option v-for="choice in set.choices" :key="choice" :value="choice">{{ choice }}</option>
  </select>
</template>
