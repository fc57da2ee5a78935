<script setup lang="ts">
// One what-if step (a translation, rotation, scale or shear), with its fields and buttons to reorder or remove it.
import { ArrowDown, ArrowUp, Crosshair, X } from '@lucide/vue'
import { computed } from 'vue'
import { diagonal } from '@core/math/box'
import { basisDeterminant } from '@core/math/mat4'
import { decadeBelow } from '@core/math/scalar'
import type { Vec3 } from '@core/math/vec3'
import { SHEARS, type WhatIfStep } from '@core/pipeline/what-if'
import { useDocument } from '../../stores/document/document-store'
import { usePipeline } from '../../stores/pipeline/pipeline'
import { PIVOTS, useWhatIf } from '../../stores/pipeline/what-if'
import FieldRow from '../ui/FieldRow.vue'
import MenuButton from '../ui/MenuButton.vue'
import MenuItem from '../ui/MenuItem.vue'
import NumberInput from '../ui/NumberInput.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'
import VectorField from '../ui/VectorField.vue'

const AXES: Record<string, Vec3> = { X: [1, 0, 0], Y: [0, 1, 0], Z: [0, 0, 1] }
const AXIS_CHOICES = Object.keys(AXES).map((label) => ({ value: label, label }))

const props = defineProps<{ step: WhatIfStep; index: number; name: string }>()
const doc = useDocument()
const pipeline = usePipeline()
const whatIf = useWhatIf()
const change = (changes: Partial<WhatIfStep>): string | null => whatIf.change(props.step, changes)

/**
 * How much a length in the parent's space changes for each pixel of a drag. It goes by the size of the model as it is
 * in the file, so that it stays the same during the drag.
 */
const lengthStep = computed(() => {
  const parentScale = Math.cbrt(Math.abs(basisDeterminant(pipeline.ofNode.worldFromParent))) || 1
  const modelSize = (doc.scene.bounds && diagonal(doc.scene.bounds)) || 1
  return decadeBelow(modelSize / parentScale / 200)
})

const nameOfAxis = (axis: Vec3): string => Object.keys(AXES).find((name) => AXES[name].join() === axis.join()) ?? ''

function chooseShearAxes({ target }: Event): void {
  change({ axes: SHEARS[(target as HTMLSelectElement).selectedIndex] })
}
</script>

<template>
  <li :aria-label="name">
    <header class="row">
      <h3 class="grow">{{ index + 1 }}. {{ name }}</h3>
      <MenuButton v-if="step.kind !== 'translate'" label="Put the pivot at" :icon="Crosshair" icon-only>
        <MenuItem
          v-for="(label, place) in PIVOTS"
          :key="place"
          :label="label"
          @select="change({ pivot: whatIf.findPivot(place) })"
        />
      </MenuButton>
      <button
        class="button quiet small icon"
        aria-label="Earlier"
        title="Earlier"
        :disabled="index === 0"
        @click="whatIf.move(index, index - 1)"
      >
        <ArrowUp />
      </button>
      <button
        class="button quiet small icon"
        aria-label="Later"
        title="Later"
        :disabled="index === whatIf.steps.length - 1"
        @click="whatIf.move(index, index + 1)"
      >
        <ArrowDown />
      </button>
      <button class="button quiet small icon" aria-label="Remove" title="Remove" @click="whatIf.remove(index)">
        <X />
      </button>
    </header>
    <VectorField
      v-if="step.kind === 'translate'"
      label="Offset"
      :value="step.offset"
      :step="lengthStep"
      :apply="(offset) => change({ offset })"
    />
    <template v-else>
      <template v-if="step.kind === 'rotate'">
        <FieldRow v-slot="{ field }" label="Angle">
          <NumberInput
            v-bind="field"
            label="Angle"
            unit="°"
            :value="step.degrees"
            :step="1"
            :apply="(degrees) => change({ degrees })"
          />
          <SegmentedChoice
            label="About"
            :options="AXIS_CHOICES"
            :value="nameOfAxis(step.axis)"
            @choose="(axis) => change({ axis: AXES[axis] })"
          />
        </FieldRow>
        <VectorField label="Axis" :value="step.axis" :step="0.01" :apply="(axis) => change({ axis })" />
      </template>
      <VectorField
        v-else-if="step.kind === 'scale'"
        label="Factor"
        :value="step.factors"
        :step="0.01"
        :apply="(factors) => change({ factors })"
      />
      <FieldRow v-else v-slot="{ field }" label="Amount">
        <NumberInput
          v-bind="field"
          label="Amount"
          :value="step.amount"
          :step="0.01"
          :apply="(amount) => change({ amount })"
        />
        <select aria-label="Shear axes" :value="step.axes" @change="chooseShearAxes">
          <option v-for="axes in SHEARS" :key="axes" :value="axes">
            {{ axes[0].toUpperCase() }} by {{ axes[1].toUpperCase() }}
          </option>
        </select>
      </FieldRow>
      <VectorField label="Pivot" :value="step.pivot" :step="lengthStep" :apply="(pivot) => change({ pivot })" />
    </template>
  </li>
</template>

<style scoped>
li {
  display: grid;
  gap: 4px;
  padding: 3px 6px 6px 8px;
  border: 1px solid var(--line);
  border-radius: var(--radius);
}

li :deep(.setting) {
  grid-template-columns: 69px minmax(0, 1fr);
}

header {
  gap: 1px;
}

h3 {
  font-weight: 500;
}
</style>
