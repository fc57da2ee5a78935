<script setup lang="ts">
// One matrix of the pipeline, or its inverse, with the spaces that it maps between and a menu to copy it.
import { Copy } from '@lucide/vue'
import { computed } from 'vue'
import { formulaOf } from '@core/pipeline/formulas'
import { COPY_FORMATS, formatMatrix, type CopyFormat } from '@core/pipeline/matrix-text'
import { inverseOf, MATRICES, matrixOf, type MatrixId, type Pipeline } from '@core/pipeline/pipeline'
import { bridge } from '../../bridge'
import { useNotices } from '../../stores/window/notices'
import MatrixTable from '../ui/MatrixTable.vue'
import MenuButton from '../ui/MenuButton.vue'
import MenuItem from '../ui/MenuItem.vue'

const props = defineProps<{
  pipeline: Pipeline
  id: MatrixId
  inverted?: boolean
  /** Added to the accessible name, so that a screen reader can tell two tables of the same matrix apart. */
  labelSuffix?: string
}>()
const notices = useNotices()

const rows = computed(() => (props.inverted ? inverseOf(props.pipeline, props.id) : matrixOf(props.pipeline, props.id)))
const name = computed(() => `${props.inverted ? 'Inverse ' : ''}${MATRICES[props.id].name}`)
const label = computed(() => (props.labelSuffix ? `${name.value} ${props.labelSuffix}` : name.value))
const spaces = computed(() => {
  const { from, to } = MATRICES[props.id]
  return props.inverted ? `${to} → ${from}` : `${from} → ${to}`
})

async function copy(format: CopyFormat): Promise<void> {
  if (!rows.value) return
  const isCopied = await bridge.request('copyText', formatMatrix(rows.value, format, props.pipeline.conventions))
  if (isCopied) notices.inform(`Copied ${name.value} as ${format}.`, { topic: 'copied' })
}
</script>

<template>
  <div>
    <header class="row">
      <h3 class="grow">{{ name }}</h3>
      <span class="muted">{{ spaces }}</span>
      <MenuButton v-if="rows" :label="`Copy ${label}`" :icon="Copy" icon-only>
        <MenuItem v-for="format in COPY_FORMATS" :key="format" :label="`Copy as ${format}`" @select="copy(format)" />
      </MenuButton>
    </header>
    <MatrixTable
      v-if="rows"
      :label="label"
      :rows="rows"
      :explain="(row, column) => formulaOf(pipeline, id, inverted, row, column)"
    />
    <p v-else class="hint">Singular: it flattens space, so there is no inverse.</p>
  </div>
</template>

<style scoped>
header {
  gap: 3px;
  height: 21px;
  font-size: 11px;
}

header :deep(svg) {
  width: 12px;
}

h3 {
  font-weight: 500;
}
</style>
