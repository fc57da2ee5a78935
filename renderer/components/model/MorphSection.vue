<script setup lang="ts">
// A slider for the weight of each morph target, grouped by node.
import { computed } from 'vue'
import { useDocument } from '../../stores/document/document-store'
import ClippedName from '../ui/ClippedName.vue'
import PanelSection from '../ui/PanelSection.vue'

const MAX_SLIDERS = 200
const doc = useDocument()

const sliders = computed(() =>
  doc.scene.nodes
    .flatMap(({ name, mesh }, node) => {
      if (mesh === null) return []
      const { primitives = [], targetNames = [] } = doc.scene.meshes[mesh] ?? {}
      return (primitives[0]?.targets ?? []).map((_, target) => ({
        node,
        target,
        nodeName: name,
        name: targetNames[target] || `Target ${target + 1}`,
      }))
    })
    .slice(0, MAX_SLIDERS),
)

function setWeight(node: number, target: number, { target: input }: Event): void {
  const nodeWeights = new Map(doc.state.pose.weights.get(node)).set(target, (input as HTMLInputElement).valueAsNumber)
  doc.state.pose = { ...doc.state.pose, weights: new Map(doc.state.pose.weights).set(node, nodeWeights) }
}

function resetWeights(): void {
  doc.state.pose = { ...doc.state.pose, weights: new Map() }
}
</script>

<template>
  <PanelSection v-if="sliders.length > 0" title="Morphs">
    <template #actions>
      <button
        v-if="doc.state.pose.weights.size > 0"
        class="button small"
        aria-label="Reset the morphs"
        @click="resetWeights"
      >
        Reset
      </button>
    </template>
    <template v-for="{ node, target, nodeName, name } in sliders" :key="`${node} ${target}`">
      <h3 v-if="target === 0" class="clipped">{{ nodeName }}</h3>
      <label class="setting">
        <ClippedName :name="name" />
        <input
          type="range"
          min="0"
          max="1"
          step="0.01"
          :value="doc.model.nodes[node].weights?.[target] ?? 0"
          @input="setWeight(node, target, $event)"
        />
      </label>
    </template>
  </PanelSection>
</template>
