<script setup lang="ts">
// The fields for how near and how far players get to the model, in metres.
import type { SeenFrom } from '@core/flicker/targets'
import { useDocument } from '../../stores/document/document-store'
import FieldRow from '../ui/FieldRow.vue'
import NumberInput from '../ui/NumberInput.vue'

const doc = useDocument()

/** Sets one end of the range, where null means automatic. Returns the reason if the distance is refused. */
function setDistance(end: keyof SeenFrom, metres: number | null): string | null {
  const changed = { ...doc.state.seenFrom, [end]: metres }
  if (metres !== null && !(metres > 0)) return 'The distance must be greater than 0.'
  if ((changed.nearest ?? 0) > (changed.farthest ?? Infinity)) return 'The nearest must not be beyond the farthest.'
  doc.state.seenFrom = changed
  return null
}
</script>

<template>
  <FieldRow
    v-slot="{ field }"
    label="Seen from"
    title="How near and how far players get. Type “auto” for 1 m, and for ten times the model’s size."
  >
    <template v-for="end in ['nearest', 'farthest'] as const" :key="end">
      <span v-if="end === 'farthest'" class="muted">to</span>
      <NumberInput
        v-bind="field"
        :label="`The ${end} that players get`"
        unit="m"
        :value="doc.flicker.circumstances[end]"
        :digits="4"
        :derived="doc.state.seenFrom[end] === null"
        :words="{ auto: () => setDistance(end, null) }"
        :apply="(metres) => setDistance(end, metres)"
      />
    </template>
  </FieldRow>
</template>
