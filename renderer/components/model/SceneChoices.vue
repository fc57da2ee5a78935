<script setup lang="ts">
// A strip above the viewport for the choices that a file offers: scene, variant, level of detail and collision hulls.
import { computed } from 'vue'
import { describeLevel } from '@core/scene/levels'
import { countOf } from '@core/text/numbers'
import { bridge } from '../../bridge'
import { useModel } from '../../stores/model/model'
import VariantSets from './VariantSets.vue'

const model = useModel()
const scenes = computed(() => (model.scene?.scenes && model.scene.scenes.names.length > 1 ? model.scene.scenes : null))
const variants = computed(() => model.scene?.variants ?? [])
const variantSets = computed(() => model.scene?.variantSets ?? [])
const levelNote = computed(() => describeLevel(model.levels, model.level))

function chooseScene({ target }: Event): void {
  void bridge.request('showScene', (target as HTMLSelectElement).selectedIndex)
}
</script>

<template>
  <div v-if="scenes || variants.length > 0 || variantSets.length > 0 || levelNote" class="row strip">
    <template v-if="scenes">
      <span class="muted">Scene</span>
      <select aria-label="Scene" :value="scenes.shown" @change="chooseScene">
        <option v-for="(name, index) in scenes.names" :key="index" :value="index">{{ name }}</option>
      </select>
    </template>
    <template v-if="variants.length > 0">
      <span class="muted">Variant</span>
      <select v-model="model.variant" aria-label="Variant">
        <option :value="null">As saved</option>
        <option v-for="(name, index) in variants" :key="index" :value="index">{{ name }}</option>
      </select>
    </template>
    <VariantSets v-if="variantSets.length > 0" :sets="variantSets" />
    <template v-if="model.levels.numbers.length > 1">
      <span class="muted">Level of detail</span>
      <select v-model="model.level" class="short" aria-label="Level of detail">
        <option v-for="number in model.levels.numbers" :key="number" :value="number">LOD {{ number }}</option>
      </select>
      <span class="muted clipped">{{ countOf(model.levels.numbers.length - 1, 'other level') }} hidden</span>
    </template>
    <label v-if="model.levels.hullCount > 0" class="check muted">
      <input v-model="model.showsHulls" type="checkbox" />Show {{ countOf(model.levels.hullCount, 'collision hull') }}
    </label>
  </div>
</template>

<style scoped>
.strip .short {
  width: auto;
}

.strip > span {
  white-space: nowrap;
}
</style>
