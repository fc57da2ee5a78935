<script setup lang="ts">
// The places that flicker, a page at a time, and below them the overlaps that no player sees.
import { computed, ref } from 'vue'
import { DISMISSAL_REASONS } from '@core/flicker/place'
import * as words from '@core/flicker/words'
import { useDocument } from '../../stores/document/document-store'
import { usePlaces } from '../../stores/flicker/places'
import { usePlayback } from '../../stores/model/playback'
import ClippedName from '../ui/ClippedName.vue'
import PlaceCard from './PlaceCard.vue'

const FIRST_PAGE_SIZE = 30
/** How many more rows "Show more" adds. */
const NEXT_PAGE_SIZE = 150

const doc = useDocument()
const places = usePlaces()
const playback = usePlayback()
const placeLimit = ref(FIRST_PAGE_SIZE)
const dismissedLimit = ref(FIRST_PAGE_SIZE)

/** The chosen place is always listed, even if it ranks beyond the limit. */
const visiblePlaces = computed(() =>
  places.entries.filter((entry, rank) => rank < placeLimit.value || entry === places.chosen),
)
const dismissed = computed(() => doc.flicker.summary.dismissed)
</script>

<template>
  <p v-if="playback.clips.length > 0 || doc.state.pose.weights.size > 0" class="hint">
    Judged in {{ playback.description }}.
  </p>
  <p v-if="doc.state.hiddenNodes.size > 0" class="hint">What is hidden is not judged.</p>
  <p v-if="doc.flicker.isDone && !doc.flicker.summary.complete" class="hint cut">{{ words.INCOMPLETE_NOTICE }}</p>
  <ol v-if="visiblePlaces.length > 0" class="cards" aria-label="Places">
    <PlaceCard
      v-for="entry in visiblePlaces"
      :key="`${entry.sightings[0].target.id} ${entry.place.point} ${entry.place.layers[1].part}`"
      :entry="entry"
    />
  </ol>
  <button v-if="places.entries.length > placeLimit" class="button" @click="placeLimit += NEXT_PAGE_SIZE">
    Show more ({{ places.entries.length - placeLimit }} left)
  </button>
  <details v-if="doc.flicker.isDone && dismissed.length > 0">
    <summary class="muted">{{ words.describeDismissed(dismissed.length) }}</summary>
    <ul aria-label="Overlaps that no player sees">
      <li
        v-for="(overlap, i) in dismissed.slice(0, dismissedLimit)"
        :key="i"
        :title="`At ${words.formatPosition(overlap)}`"
      >
        <ClippedName :name="words.titleOfOverlap(overlap)" />
        <p class="hint">{{ DISMISSAL_REASONS[overlap.reason] }}</p>
      </li>
    </ul>
    <button v-if="dismissed.length > dismissedLimit" class="button small" @click="dismissedLimit += NEXT_PAGE_SIZE">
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
