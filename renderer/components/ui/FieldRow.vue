<script setup lang="ts">
// A row of a form: a label, the controls beside it, and beneath them the reason if a typed value was refused.
import { ref, type Ref } from 'vue'

defineProps<{ label: string }>()
/** `field` is for `v-bind` on each NumberInput in the row, so that its refusals show beneath the row. */
defineSlots<{
  default(props: { field: { problem: string | null; 'onUpdate:problem'(text: string | null): void } }): unknown
}>()
const problem: Ref<string | null> = ref(null)

function setProblem(text: string | null): void {
  problem.value = text
}
</script>

<template>
  <div class="setting">
    <span>{{ label }}</span>
    <div class="row controls">
      <slot :field="{ problem, 'onUpdate:problem': setProblem }" />
    </div>
    <p v-if="problem" class="problem" role="alert">{{ problem }}</p>
  </div>
</template>

<style scoped>
.controls {
  gap: 4px;
}

.controls > :only-child {
  flex: 1;
}

.problem {
  grid-column: 2;
  color: var(--danger);
  font-size: 11px;
  overflow-wrap: anywhere;
}
</style>
