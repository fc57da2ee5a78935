<script setup lang="ts">
// A name on one line. If it does not fit, its middle is replaced with an ellipsis.
import { computed } from 'vue'

/** A name of up to this many characters stays in one piece. */
const MAX_UNSPLIT_LENGTH = 15
/** How many characters at the end of a longer name are always shown. */
const TAIL_LENGTH = 7
const props = defineProps<{ name: string }>()

/** The head, which may be clipped, and the tail, which is not: long names tend to differ only at the end. */
const pieces = computed(() => {
  if (props.name.length <= MAX_UNSPLIT_LENGTH) return [props.name]
  const letters = [...props.name]
  return [letters.slice(0, -TAIL_LENGTH).join(''), letters.slice(-TAIL_LENGTH).join('')]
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
