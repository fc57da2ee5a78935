<script setup lang="ts">
// A list of labels, each with a value beside it.
defineProps<{ facts: Record<string, string> }>()
</script>

<template>
  <dl class="setting">
    <template v-for="(value, label) in facts" :key="label">
      <dt class="muted">{{ label }}</dt>
      <dd :data-fact="label">{{ value }}</dd>
    </template>
  </dl>
</template>

<style scoped>
dl {
  align-items: baseline;
}

dd {
  overflow-wrap: anywhere;
  user-select: text;
}
</style>
