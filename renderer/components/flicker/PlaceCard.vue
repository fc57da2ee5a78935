<script setup lang="ts">
import { computed, nextTick, useTemplateRef, watch } from 'vue'
import { canPreview, curesFor, type Cure } from '@core/flicker/cures'
import type { SummaryEntry } from '@core/flicker/summary'
import * as words from '@core/flicker/words'
import { distance } from '@core/math/vec3'
import { formatCount, formatLength } from '@core/text/numbers'
import { usePlaces } from '../../stores/flicker/places'
import { useTargets } from '../../stores/flicker/targets'
import { useVisit } from '../../stores/flicker/visit'
import { useModel } from '../../stores/model/model'
import ResultCard from '../ui/ResultCard.vue'

const props = defineProps<{ entry: SummaryEntry }>()
const model = useModel()
const places = usePlaces()
const targets = useTargets()
const visit = useVisit()
const card = useTemplateRef('card')

const place = computed(() => props.entry.place)
const worst = computed(() => props.entry.sightings[0])
const isChosen = computed(() => places.chosen === props.entry)
const cures = computed(() => curesFor(place.value, targets.ticked, targets.circumstances))
const range = computed(() =>
  formatLength(distance(place.value.witness.eye, place.value.point), targets.circumstances.metresPerUnit, 2),
)
const isTried = ({ text }: Cure): boolean => visit.tried?.text === text

watch(isChosen, (is) => is && nextTick(() => card.value?.$el.scrollIntoView({ block: 'nearest' })), { immediate: true })
</script>

<template>
  <ResultCard
    ref="card"
    :title="words.titleOf(place)"
    :figure="`${formatCount(place.pixels)} px`"
    :state="words.describePlace(place, targets.circumstances)"
    :tone="place.kind === 'coplanar' ? 'danger' : 'accent'"
    :open="isChosen"
    @toggle="places.choose(isChosen ? null : entry)"
  >
    <p class="hint facts">
      <template v-if="model.bounds"
        >{{ words.describeLocation(place, model.bounds, targets.circumstances) }}.
      </template>
      At {{ words.formatPosition(place) }}. Up to {{ formatCount(place.pixels) }} pixels of a player’s screen go wrong.
      It flickers {{ words.describeSightings(entry.sightings, targets.circumstances) }}.
    </p>
    <button
      class="button"
      :title="`As a player of ${worst.target.name} would, through a longer lens`"
      :aria-pressed="visit.sighting !== null || undefined"
      @click="visit.sighting ? places.choose(entry) : visit.see(worst)"
    >
      {{ visit.sighting ? 'Back to the close-up' : `See it from ${range}` }}
    </button>
    <ol aria-label="Cures">
      <li v-for="cure in cures" :key="cure.text">
        <div class="row">
          <p class="grow">{{ cure.text }}</p>
          <button
            v-if="canPreview(cure)"
            class="button small"
            :aria-pressed="isTried(cure) || undefined"
            @click="isTried(cure) ? visit.endTry() : visit.tryCure(worst, cure)"
          >
            {{ isTried(cure) ? 'Undo' : 'Try it' }}
          </button>
        </div>
        <p
          v-if="isTried(cure)"
          role="status"
          class="hint"
          :class="visit.outcome && (visit.outcome.stillIn.length > 0 ? 'fails' : 'works')"
        >
          {{ visit.outcome ? words.describeOutcome(visit.outcome) : 'Judging again…' }}
        </p>
      </li>
    </ol>
  </ResultCard>
</template>

<style scoped>
ol {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 6px;
}

ol .row {
  align-items: start;
}

p {
  overflow-wrap: anywhere;
  user-select: text;
}

.works {
  color: var(--good);
}

.fails {
  color: var(--danger);
}
</style>
