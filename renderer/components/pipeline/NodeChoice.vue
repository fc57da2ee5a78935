<script setup lang="ts">
import { useModel } from '../../stores/model/model'
import { usePipeline } from '../../stores/pipeline/pipeline'
import FieldRow from '../ui/FieldRow.vue'

const model = useModel()
const pipeline = usePipeline()

function choose({ target }: Event): void {
  pipeline.chosenAncestor = Number((target as HTMLSelectElement).value)
}
</script>

<template>
  <FieldRow v-if="pipeline.node !== null" label="Node" title="The clicked part, or one of its ancestors">
    <select aria-label="Node" :value="pipeline.node" @change="choose">
      <option v-for="node in pipeline.lineage" :key="node" :value="node">{{ model.nodes[node].name }}</option>
    </select>
  </FieldRow>
</template>
