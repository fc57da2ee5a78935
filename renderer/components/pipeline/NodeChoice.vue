<script setup lang="ts">
// The field that chooses whose matrices are shown: the clicked part's node, or one of its ancestors.
import { useDocument } from '../../stores/document/document-store'
import { usePipeline } from '../../stores/pipeline/pipeline'
import FieldRow from '../ui/FieldRow.vue'

const doc = useDocument()
const pipeline = usePipeline()

function chooseNode({ target }: Event): void {
  pipeline.chosenAncestor = Number((target as HTMLSelectElement).value)
}
</script>

<template>
  <FieldRow v-if="pipeline.node !== null" label="Node" title="The clicked part, or one of its ancestors">
    <select aria-label="Node" :value="pipeline.node" @change="chooseNode">
      <option v-for="node in pipeline.lineage" :key="node" :value="node">{{ doc.model.nodes[node].name }}</option>
    </select>
  </FieldRow>
</template>
