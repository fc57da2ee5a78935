<script setup lang="ts">
// One place that flickers. The open card says where and why, and offers a player's view and the cures to try.
import { computed, nextTick, useTemplateRef, watch } from 'vue'
import { canPreview, curesFor, type Cure } from '@core/flicker/cures'
import type { SummaryEntry } from '@core/flicker/summary'
import * as words from '@core/flicker/words'
import { distance } from '@core/math/vec3'
import { formatCount, formatLength } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useFocus } from '../../stores/flicker/focus'
import { usePlaces } from '../../stores/flicker/places'
import { useTargets } from '../../stores/flicker/targets'
import ResultCard from '../ui/ResultCard.vue'

const props = defineProps<{ entry: SummaryEntry }>()
const doc = useDocument()
const focus = useFocus()
const places = usePlaces()
const targets = useTargets()
const card = useTemplateRef('card')

const place = computed(() => props.entry.place)
const worstSighting = computed(() => props.entry.sightings[0])
const isChosen = computed(() => places.chosen === props.entry)
const cures = computed(() => curesFor(place.value, targets.ticked, doc.flicker.circumstances))
/** How far the witness is from the place, as text. */
const witnessDistance = computed(() =>
  formatLength(distance(place.value.witness.eye, place.value.point), doc.flicker.circumstances.metresPerUnit, 2),
)
const isBeingTried = ({ text }: Cure): boolean => focus.previewedCure?.text === text

/** The CSS class for the result of the cure that is being tried, or null while that is being judged. */
const outcomeClass = computed(() => {
  if (!focus.outcome) return null
  return focus.outcome.stillIn.length > 0 ? 'fails' : 'works'
})

/** Switches between the close-up of the place and a player's view of it. */
function togglePlayerView(): void {
  if (focus.sighting) places.choose(props.entry)
  else focus.show(worstSighting.value)
}

function toggleCure(cure: Cure): void {
  if (isBeingTried(cure)) focus.endPreview()
  else focus.previewCure(worstSighting.value, cure)
}

async function revealIfChosen(): Promise<void> {
  if (!isChosen.value) return
  await nextTick()
  card.value?.$el.scrollIntoView({ block: 'nearest' })
}

watch(isChosen, revealIfChosen, { immediate: true })
</script>

<template>
  <ResultCard
    ref="card"
    :title="words.titleOf(place)"
    :figure="`${formatCount(place.pixels)} px`"
    :state="words.describePlace(place, doc.flicker.circumstances)"
    :tone="place.kind === 'coplanar' ? 'danger' : 'accent'"
    :open="isChosen"
    @toggle="places.choose(isChosen ? null : entry)"
  >
    <p class="hint facts">
      <template v-if="doc.model.bounds"
        >{{ words.describeLocation(place, doc.model.bounds, doc.flicker.circumstances) }}.
      </template>
      At {{ words.formatPosition(place) }}. Up to {{ formatCount(place.pixels) }} pixels of a player’s screen go wrong.
      It flickers {{ words.describeSightings(entry.sightings, doc.flicker.circumstances) }}.
    </p>
    <button
      class="button"
      :title="`As a player of ${worstSighting.target.name} would, through a longer lens`"
      :aria-pressed="focus.sighting !== null || undefined"
      @click="togglePlayerView"
    >
      {{ focus.sighting ? 'Back to the close-up' : `See it from ${witnessDistance}` }}
    </button>
    <ol aria-label="Cures">
      <li v-for="cure in cures" :key="cure.text">
        <div class="row">
          <p class="grow">{{ cure.text }}</p>
          <button
            v-if="canPreview(cure)"
            class="button small"
            :aria-pressed="isBeingTried(cure) || undefined"
            @click="toggleCure(cure)"
          >
            {{ isBeingTried(cure) ? 'Undo' : 'Try it' }}
          </button>
        </div>
        <p v-if="isBeingTried(cure)" role="status" class="hint" :class="outcomeClass">
          {{ focus.outcome ? words.describeOutcome(focus.outcome) : 'Judging again…' }}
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
