<script setup lang="ts">
import { onMounted, ref } from 'vue'
import { nextTask } from '../../gl/frames/gpu-task'

/** Builds its content this many tasks later. Building a whole interface at once would hold up the user's input. */
const props = defineProps<{ turn: number }>()
const isDue = ref(false)

onMounted(async () => {
  for (let turn = 0; turn < props.turn; turn++) await nextTask()
  isDue.value = true
})
</script>

<template>
  <slot v-if="isDue" />
</template>
