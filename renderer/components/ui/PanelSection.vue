<script setup lang="ts">
// A titled section of the side panel, which folds away when its title is clicked.
import { ChevronRight } from '@lucide/vue'
import { ref } from 'vue'

/** `folded` only sets how the section starts out. */
const props = defineProps<{ title: string; folded?: boolean }>()
const isOpen = ref(!props.folded)
</script>

<template>
  <section :aria-label="title">
    <header class="row">
      <h2 class="grow">
        <button class="row" :aria-expanded="isOpen" @click="isOpen = !isOpen"><ChevronRight />{{ title }}</button>
      </h2>
      <slot name="actions" />
    </header>
    <div v-if="isOpen" class="body"><slot /></div>
  </section>
</template>

<style scoped>
section {
  padding: 2px 12px;
  border-bottom: 1px solid var(--sunken);
}

h2 button {
  width: 100%;
  height: 30px;
  gap: 3px;
  margin-left: -4px;
  font-weight: 600;
}

h2 svg {
  color: var(--faint);
  transition: rotate 0.12s;
}

h2 [aria-expanded='true'] svg {
  rotate: 90deg;
}

.body {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 6px;
  padding-bottom: 10px;
}
</style>
