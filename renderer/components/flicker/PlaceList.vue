<script setup lang="ts">
import { computed, ref } from 'vue'
import { DISMISSAL_REASONS } from '@core/flicker/place'
import * as words from '@core/flicker/words'
import { usePlaces } from '../../stores/flicker/places'
import { useVerdicts } from '../../stores/flicker/verdicts'
import { useModel } from '../../stores/model/model'
import { usePlayback } from '../../stores/model/playback'
import ClippedName from '../ui/ClippedName.vue'
import PlaceCard from './PlaceCard.vue'

const PAGE = 30

const model = useModel()
const places = usePlaces()
const playback = usePlayback()
const verdicts = useVerdicts()
const most = ref(PAGE)
const mostDismissed = ref(PAGE)

const page = computed(() => places.listed.filter((entry, rank) => rank < most.value || entry === places.chosen))
const dismissed = computed(() => verdicts.summary.dismissed)
</script>

<template>
  <p v-if="playback.clips.length > 0 || model.pose.weights.size > 0" class="hint">
    Judged in {{ playback.description }}.
  </p>
  <p v-if="model.hiddenNodes.size > 0" class="hint">What is hidden is not judged.</p>
  <p v-if="verdicts.isDone && !verdicts.summary.complete" class="hint cut">{{ words.INCOMPLETE_NOTICE }}</p>
  <ol v-if="page.length > 0" class="cards" aria-label="Places">
    <PlaceCard
      v-for="entry in page"
      :key="`${entry.sightings[0].target.id} ${entry.place.point} ${entry.place.layers[1].part}`"
      :entry="entry"
    />
  </ol>
  <button v-if="places.listed.length > most" class="button" @click="most += 5 * PAGE">
    Show more ({{ places.listed.length - most }} left)
  </button>
  <details v-if="verdicts.isDone && dismissed.length > 0">
    <summary class="muted">{{ words.describeDismissed(dismissed.length) }}</summary>
    <ul aria-label="Overlaps that no player sees">
      <li
        v-for="(overlap, i) in dismissed.slice(0, mostDismissed)"
        :key="i"
        :title="`At ${words.formatPosition(overlap)}`"
      >
        <ClippedName :name="words.titleOfOverlap(overlap)" />
        <p class="hint">{{ DISMISSAL_REASONS[overlap.reason] }}</p>
      </li>
    </ul>
    <button v-if="dismissed.length > mostDismissed" class="button small" @click="mostDismissed += 5 * PAGE">
      Show more
    </button>
  </details>
</template>

<style scoped>
.cut {
  color: var(--accent);
}

details li {
  margin: 4px 0 4px 12px;
}
</style>
