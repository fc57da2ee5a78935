<script setup lang="ts">
// A slider for the weight of each morph target, grouped by node.
import { computed } from 'vue'
import { useModel } from '../../stores/model/model'
import ClippedName from '../ui/ClippedName.vue'
import PanelSection from '../ui/PanelSection.vue'

const MAX_SLIDERS = 200
const model = useModel()

const sliders = computed(() =>
  (model.scene?.nodes ?? [])
    .flatMap(({ name, mesh }, node) => {
      if (mesh === null) return []
      const { primitives = [], targetNames = [] } = model.scene?.meshes[mesh] ?? {}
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
  const nodeWeights = new Map(model.pose.weights.get(node)).set(target, (input as HTMLInputElement).valueAsNumber)
  model.pose = { ...model.pose, weights: new Map(model.pose.weights).set(node, nodeWeights) }
}

function resetWeights(): void {
  model.pose = { ...model.pose, weights: new Map() }
}
</script>

<template>
  <PanelSection v-if="sliders.length > 0" title="Morphs">
    <template #actions>
      <button
        v-if="model.pose.weights.size > 0"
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
          :value="model.nodes[node].weights?.[target] ?? 0"
          @input="setWeight(node, target, $event)"
        />
      </label>
    </template>
  </PanelSection>
</template>
