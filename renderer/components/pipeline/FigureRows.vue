<script setup lang="ts">
// A table of labelled vectors, with their components in aligned columns.
import { computed } from 'vue'
import { formatRow } from '@core/text/numbers'

/** `rows` maps each label to its vector. A null vector is shown as dashes. `columns` is 3 unless it is given. */
const props = defineProps<{ label: string; rows: Record<string, readonly number[] | null>; columns?: number }>()
const lines = computed(() =>
  Object.entries(props.rows).map(([name, values]) => ({ name, values, texts: formatRow(values ?? []) })),
)
</script>

<template>
  <table :aria-label="label">
    <tbody>
      <tr v-for="{ name, values, texts } in lines" :key="name">
        <th scope="row">{{ name }}</th>
        <td v-for="i in columns ?? 3" :key="i" :data-value="values?.[i - 1]" :title="values?.[i - 1]?.toString()">
          {{ values ? texts[i - 1] : '–' }}
        </td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
table {
  width: 100%;
  table-layout: fixed;
  font-size: 11px;
  line-height: 17px;
  white-space: nowrap;
}

th {
  width: var(--label-width, 84px);
  padding: 0;
  color: var(--muted);
  text-align: left;
}

td {
  overflow: hidden;
  padding: 0 4px 0 0;
  text-align: right;
  user-select: text;
}
</style>
