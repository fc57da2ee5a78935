<script setup lang="ts">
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

/** `place` tells tables of the same matrix apart, for those who cannot see where they are. */
const props = defineProps<{ of: Pipeline; id: MatrixId; inverted?: boolean; place?: string }>()
const notices = useNotices()

const rows = computed(() => (props.inverted ? inverseOf : matrixOf)(props.of, props.id))
const name = computed(() => `${props.inverted ? 'Inverse ' : ''}${MATRICES[props.id].name}`)
const label = computed(() => (props.place ? `${name.value} ${props.place}` : name.value))
const spaces = computed(() => {
  const { from, to } = MATRICES[props.id]
  return props.inverted ? `${to} → ${from}` : `${from} → ${to}`
})

async function copy(format: CopyFormat): Promise<void> {
  if (!rows.value) return
  const isCopied = await bridge.request('copyText', formatMatrix(rows.value, format, props.of.conventions))
  if (isCopied) notices.inform(`Copied ${name.value} as ${format}.`, 'copied')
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
    <MatrixTable v-if="rows" :label="label" :rows="rows" :explain="(r, c) => formulaOf(of, id, inverted, r, c)" />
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
