<script setup lang="ts">
// The fields of an off-axis projection: the lens shift and the frustum's four edges.
import { computed } from 'vue'
import { edgesProblem, withEdges, type FrustumEdges } from '@core/camera/off-axis'
import { decadeBelow } from '@core/math/scalar'
import { formatNumber } from '@core/text/numbers'
import { useView } from '../../stores/viewport/view'
import FieldRow from '../ui/FieldRow.vue'
import NumberInput from '../ui/NumberInput.vue'
import PanelSection from '../ui/PanelSection.vue'

const EDGES: Record<string, (keyof FrustumEdges)[]> = {
  'Left, right': ['left', 'right'],
  'Bottom, top': ['bottom', 'top'],
}

const view = useView()
const lens = computed(() => view.current.lens)
const frustum = computed(() => view.camera.frustum)
/** Whether the lens has no shift, and takes its shape from the viewport. */
const isCentred = computed(() => lens.value.aspect === undefined && lens.value.shift.every((shift) => shift === 0))

const setShift = (axis: number, value: number): string | null =>
  view.setLens({ shift: axis === 0 ? [value, lens.value.shift[1]] : [lens.value.shift[0], value] })

function setEdge(edge: keyof FrustumEdges, value: number): string | null {
  const edges = { ...frustum.value, [edge]: value }
  return edgesProblem(edges) ?? view.setLens(withEdges(lens.value, edges, frustum.value.near))
}
</script>

<template>
  <PanelSection title="Off-axis" :folded="isCentred">
    <template #actions>
      <button
        v-if="!isCentred"
        class="button small"
        aria-label="Centre the lens and fill the viewport"
        @click="view.setLens({ shift: [0, 0], aspect: undefined })"
      >
        Reset
      </button>
    </template>
    <FieldRow v-slot="{ field }" label="Lens shift" title="In picture widths and heights">
      <NumberInput
        v-for="(axis, i) in ['x', 'y'] as const"
        :key="axis"
        v-bind="field"
        :label="`Shift ${axis.toUpperCase()}`"
        :axis="axis"
        :value="lens.shift[i]"
        :digits="5"
        :step="0.002"
        :apply="(value) => setShift(i, value)"
      />
    </FieldRow>
    <FieldRow v-for="(edges, name) in EDGES" :key="name" v-slot="{ field }" :label="name">
      <NumberInput
        v-for="edge in edges"
        :key="edge"
        v-bind="field"
        :label="`The ${edge} edge`"
        :value="frustum[edge]"
        :text="formatNumber(frustum[edge], 5)"
        :derived="lens.aspect === undefined"
        :step="decadeBelow((frustum.top - frustum.bottom) / 200)"
        :apply="(value) => setEdge(edge, value)"
      />
    </FieldRow>
    <p class="hint">
      Typing an edge fixes the picture's shape.
      {{ lens.projection === 'ortho' ? '' : 'Edges lie on the near plane, so set that first.' }}
    </p>
  </PanelSection>
</template>
