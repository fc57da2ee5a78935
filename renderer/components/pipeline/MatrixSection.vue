<script setup lang="ts">
// Any one of the pipeline's matrices for the chosen node, with its factors, memory layout, decomposition and inverse.
import { computed, ref } from 'vue'
import { fromRows } from '@core/math/mat4'
import { inWrittenOrder, toMemoryOrder } from '@core/pipeline/conventions'
import { MATRICES, matrixOf, type MatrixId } from '@core/pipeline/pipeline'
import { formatRow } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { usePipeline } from '../../stores/pipeline/pipeline'
import { useToolOptions } from '../../stores/tools/tool-options'
import ClippedName from '../ui/ClippedName.vue'
import FieldRow from '../ui/FieldRow.vue'
import PanelSection from '../ui/PanelSection.vue'
import DecompositionTable from './DecompositionTable.vue'
import FigureRows from './FigureRows.vue'
import NodeChoice from './NodeChoice.vue'
import StageMatrix from './StageMatrix.vue'

/** The most factors of the world matrix to list, since a skeleton can be thousands of nodes deep. */
const MAX_FACTORS = 24

const doc = useDocument()
const pipeline = usePipeline()
const toolOptions = useToolOptions()
const id = ref<MatrixId>('world')
const rows = computed(() => matrixOf(pipeline.ofNode, id.value))
const isNodeMatrix = computed(() => id.value === 'local' || id.value === 'world')

/** The nodes whose local matrices multiply to the world matrix, in the order that the conventions write them. */
const factors = computed(() => {
  const start = pipeline.lineage.indexOf(pipeline.node ?? -1)
  return inWrittenOrder(pipeline.lineage.slice(start, start + MAX_FACTORS), toolOptions.conventions)
})
const viewVectors = computed(() => {
  const { basis, view } = pipeline.ofNode.camera
  return { Right: basis.right, Up: basis.up, Forward: basis.forward, Eye: view.pose.eye }
})

function showLocal(node: number): void {
  pipeline.chosenAncestor = node
  id.value = 'local'
}
</script>

<template>
  <PanelSection title="Every matrix">
    <NodeChoice />
    <FieldRow label="Matrix">
      <select v-model="id" aria-label="Matrix">
        <option v-for="({ name }, option) in MATRICES" :key="option" :value="option">
          {{ option === 'world' ? 'Model (world)' : name }}
        </option>
      </select>
    </FieldRow>
    <p
      v-if="id === 'world' && factors.length > 0"
      class="factors"
      role="group"
      aria-label="The product of the local matrices"
    >
      =
      <template v-for="(node, i) in factors" :key="node">
        {{ i > 0 ? '·' : '' }}
        <button class="button small" :title="doc.model.nodes[node].name" @click="showLocal(node)">
          <ClippedName :name="doc.model.nodes[node].name" />
        </button>
      </template>
      <span v-if="factors.length === MAX_FACTORS" class="muted">and any above these</span>
    </p>
    <StageMatrix :id="id" :key="id" :pipeline="pipeline.ofNode" label-suffix="in full" />
    <ul class="key hint">
      <li class="basis">Basis</li>
      <li class="translation">Translation</li>
      <li class="perspective">Perspective</li>
    </ul>
    <p v-if="rows" class="hint memory">
      In memory: {{ formatRow(toMemoryOrder(rows, toolOptions.conventions)).join(', ') }}
    </p>
    <FigureRows v-if="id === 'view'" label="The camera in world space" :rows="viewVectors" />
    <DecompositionTable v-if="rows && isNodeMatrix" label="Decomposed" :matrix="fromRows(rows)" />
    <StageMatrix :id="id" :key="`inverse ${id}`" :pipeline="pipeline.ofNode" inverted />
  </PanelSection>
</template>

<style scoped>
.factors {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 4px;
}

.factors .button {
  max-width: 130px;
}

.key {
  display: flex;
  gap: 4px;
}

.key li {
  padding: 0 6px;
  border-radius: 3px;
}

.memory {
  user-select: text;
}
</style>
