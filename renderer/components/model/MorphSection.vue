<script setup lang="ts">
import { computed } from 'vue'
import { useModel } from '../../stores/model/model'
import ClippedName from '../ui/ClippedName.vue'
import PanelSection from '../ui/PanelSection.vue'

const MOST_SLIDERS = 200
const model = useModel()

const sliders = computed(() =>
  (model.scene?.nodes ?? [])
    .flatMap(({ name, mesh }, node) => {
      const { primitives = [], targetNames = [] } = (mesh === null ? undefined : model.scene?.meshes[mesh]) ?? {}
      return (primitives[0]?.targets ?? []).map((_, target) => ({
        node,
        target,
        owner: name,
        name: targetNames[target] || `Target ${target + 1}`,
      }))
    })
    .slice(0, MOST_SLIDERS),
)

function set(node: number, target: number, { target: input }: Event): void {
  const own = new Map(model.pose.weights.get(node)).set(target, (input as HTMLInputElement).valueAsNumber)
  model.pose = { ...model.pose, weights: new Map(model.pose.weights).set(node, own) }
}
</script>

<template>
  <PanelSection v-if="sliders.length > 0" title="Morphs">
    <template #actions>
      <button
        v-if="model.pose.weights.size > 0"
        class="button small"
        aria-label="Reset the morphs"
        @click="model.pose = { ...model.pose, weights: new Map() }"
      >
        Reset
      </button>
    </template>
    <template v-for="{ node, target, owner, name } in sliders" :key="`${node} ${target}`">
      <h3 v-if="target === 0" class="clipped">{{ owner }}</h3>
      <label class="setting">
        <ClippedName :name="name" />
        <input
          type="range"
          min="0"
          max="1"
          step="0.01"
          :value="model.nodes[node].weights?.[target] ?? 0"
          @input="set(node, target, $event)"
        />
      </label>
    </template>
  </PanelSection>
</template>
