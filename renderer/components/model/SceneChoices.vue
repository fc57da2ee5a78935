<script setup lang="ts">
// A strip above the viewport for the choices that a file offers: scene, variant, level of detail and collision hulls.
import { computed } from 'vue'
import { describeLevel } from '@core/scene/levels'
import { countOf } from '@core/text/numbers'
import { bridge } from '../../bridge'
import { useDocument } from '../../stores/document/document-store'
import VariantSets from './VariantSets.vue'

const doc = useDocument()
const scenes = computed(() => (doc.scene.scenes && doc.scene.scenes.names.length > 1 ? doc.scene.scenes : null))
const variants = computed(() => doc.scene.variants)
const variantSets = computed(() => doc.scene.variantSets ?? [])
const levelNote = computed(() => describeLevel(doc.model.levels, doc.state.level))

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
      <select v-model="doc.state.variant" aria-label="Variant">
        <option :value="null">As saved</option>
        <option v-for="(name, index) in variants" :key="index" :value="index">{{ name }}</option>
      </select>
    </template>
    <VariantSets v-if="variantSets.length > 0" :sets="variantSets" />
    <template v-if="doc.model.levels.numbers.length > 1">
      <span class="muted">Level of detail</span>
      <select v-model="doc.state.level" class="short" aria-label="Level of detail">
        <option v-for="number in doc.model.levels.numbers" :key="number" :value="number">LOD {{ number }}</option>
      </select>
      <span class="muted clipped">{{ countOf(doc.model.levels.numbers.length - 1, 'other level') }} hidden</span>
    </template>
    <label v-if="doc.model.levels.hullCount > 0" class="check muted">
      <input v-model="doc.state.showsCollisionHulls" type="checkbox" />Show
      {{ countOf(doc.model.levels.hullCount, 'collision hull') }}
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
