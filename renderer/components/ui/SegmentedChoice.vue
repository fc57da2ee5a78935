<script setup lang="ts" generic="Value">
// A row of joined buttons of which one is chosen. It is a radio group to the keyboard and to screen readers.
import { useId } from 'vue'
import type { Choice } from '../choices'

defineProps<{ label: string; options: readonly Choice<Value>[]; value: Value }>()
defineEmits<{ choose: [value: Value] }>()
const name = useId()
</script>

<template>
  <div class="segments" role="radiogroup" :aria-label="label">
    <label v-for="option in options" :key="option.label" :title="option.hint">
      <input type="radio" :name="name" :checked="option.value === value" @change="$emit('choose', option.value)" />
      {{ option.label }}
    </label>
  </div>
</template>

<style scoped>
.segments {
  display: flex;
  height: 26px;
  padding: 2px;
  border-radius: var(--radius);
  background: var(--sunken);
}

label {
  position: relative;
  flex: 1 1 auto;
  padding: 0 9px;
  border-radius: 4px;
  color: var(--muted);
  line-height: 22px;
  text-align: center;
  white-space: nowrap;
}

label:hover {
  color: var(--text);
}

label:has(:checked) {
  background: var(--chosen);
  box-shadow: 0 0 0 1px var(--line);
  color: var(--text);
}

input {
  position: absolute;
  inset: 0;
  border-radius: inherit;
  appearance: none;
}
</style>
