<script setup lang="ts">
// Shows its content a few tasks after it is mounted. Building a whole interface at once would hold up the user's input.
import { onMounted, ref } from 'vue'
import { nextTask } from '../../gl/frames/gpu-task'

/** `delayTasks` is how many tasks of the event loop to wait for. */
const props = defineProps<{ delayTasks: number }>()
const isDue = ref(false)

onMounted(async () => {
  for (let task = 0; task < props.delayTasks; task++) await nextTask()
  isDue.value = true
})
</script>

<template>
  <slot v-if="isDue" />
</template>
