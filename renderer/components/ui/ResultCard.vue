<script setup lang="ts">
// A card in a list of findings, such as a fault or a place that flickers. Its slot is shown while it is open.
import ClippedName from './ClippedName.vue'

defineProps<{
  title: string
  /** A short count or size, shown beside the title. */
  figure: string
  /** A line below the title that says what is wrong. */
  state: string
  /** The name of the theme colour for the card's edge and its state, such as "danger". */
  tone: string
  open: boolean
}>()
defineEmits<{ toggle: [] }>()
</script>

<template>
  <li :class="{ open }" :style="{ '--tone': `var(--${tone})` }">
    <button class="head" :aria-expanded="open" @click="$emit('toggle')">
      <span v-if="open" class="name">{{ title }}</span>
      <ClippedName v-else class="name" :name="title" />
      <span class="muted">{{ figure }}</span>
      <span class="state">{{ state }}</span>
    </button>
    <div v-if="open" class="body"><slot /></div>
  </li>
</template>

<style scoped>
li {
  border-left: 2px solid var(--tone);
  border-radius: 3px var(--radius) var(--radius) 3px;
  background: var(--window);
}

li:hover,
.open {
  background: var(--sunken);
}

.head {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto;
  gap: 0 8px;
  width: 100%;
  padding: 5px 8px;
  text-align: left;
}

.name {
  font-weight: 500;
  overflow-wrap: anywhere;
}

.state {
  grid-column: 1 / -1;
  color: var(--tone);
  font-size: 11px;
}

.body {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 7px;
  margin: 0 8px;
  padding: 7px 0 8px;
  border-top: 1px solid var(--line);
}
</style>
