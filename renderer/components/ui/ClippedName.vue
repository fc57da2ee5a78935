<script setup lang="ts">
import { computed } from 'vue'

const LONGEST_WHOLE = 15
const TAIL = 7
const props = defineProps<{ name: string }>()

/** Long names tend to differ only at the end, so it is the middle that gives way. */
const pieces = computed(() => {
  if (props.name.length <= LONGEST_WHOLE) return [props.name]
  const letters = [...props.name]
  return [letters.slice(0, -TAIL).join(''), letters.slice(-TAIL).join('')]
})
</script>

<template>
  <span class="pieces" :title="name">
    <span v-for="(piece, i) in pieces" :key="i" :class="{ clipped: i === 0 }">{{ piece }}</span>
  </span>
</template>

<style scoped>
.pieces {
  display: flex;
  min-width: 0;
  overflow: hidden;
}

.pieces > span {
  white-space: pre;
}
</style>
