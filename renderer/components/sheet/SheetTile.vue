<script setup lang="ts">
// One model on the contact sheet: its picture, its figures and whether it passes.
import { CircleCheck, CircleX, FileBox, FileX, Hourglass } from '@lucide/vue'
import { computed } from 'vue'
import { failureReasons, type Budgets } from '@core/review/review'
import { tileFactsOf, tileStatusOf } from '@core/review/sheet'
import { withoutFolders } from '@core/scene/file-notes'
import { countOf } from '@core/text/numbers'
import type { SheetTile } from '../../stores/sheet/sheet'
import ClippedName from '../ui/ClippedName.vue'

const { tile, budgets } = defineProps<{ tile: SheetTile; budgets: Budgets }>()

const status = computed(() => tileStatusOf(tile, budgets))
const review = computed(() => tile.reviewed?.review)
const hint = computed(() => {
  const lines = review.value ? [...failureReasons(review.value, budgets), ...review.value.warnings.slice(0, 3)] : []
  return [tile.name, tile.reviewed?.error, ...lines].filter(Boolean).join('\n')
})

/** The icon that stands in the place of a missing picture. */
const placeholderIcon = computed(() => {
  if (status.value === 'broken') return FileX
  return review.value || tile.isDeferred ? FileBox : Hourglass
})
</script>

<template>
  <button class="tile" :class="status" :title="hint">
    <span class="picture">
      <img v-if="tile.reviewed?.picture" :src="tile.reviewed.picture" alt="" />
      <component :is="placeholderIcon" v-else />
      <span v-if="review?.warnings.length" class="badge">{{ countOf(review.warnings.length, 'import warning') }}</span>
    </span>
    <span class="row heading">
      <ClippedName class="grow" :name="tile.name" :title="hint" />
      <span v-if="status === 'passes'" class="row verdict"><CircleCheck />Passes</span>
      <span v-else-if="status === 'fails'" class="row verdict"><CircleX />Fails</span>
    </span>
    <span class="facts muted">
      <template v-if="review">
        <span v-for="{ label, text, tone } in tileFactsOf(review, budgets)" :key="label" class="clipped" :class="tone">
          {{ text }}
        </span>
      </template>
      <template v-else-if="tile.reviewed?.error">
        <span class="error">Cannot be opened</span>
        <span class="cause">{{ withoutFolders(tile.reviewed.error) }}</span>
      </template>
      <span v-else>{{ tile.isDeferred ? 'Open it, and Blender converts it.' : 'Waiting…' }}</span>
    </span>
  </button>
</template>

<style scoped>
.tile {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  width: 100%;
  overflow: hidden;
  border: 1px solid var(--line);
  border-radius: 7px;
  background: var(--panel);
  text-align: left;
}

.tile:hover {
  border-color: var(--faint);
}

.picture {
  position: relative;
  display: grid;
  place-items: center;
  aspect-ratio: 3 / 2;
  background: var(--sunken);
  color: var(--faint);
}

.picture img {
  position: absolute;
  width: 100%;
  height: 100%;
}

.picture svg {
  width: 32px;
  height: 32px;
  stroke-width: 1;
}

.badge {
  position: absolute;
  bottom: 6px;
  left: 6px;
  padding: 1px 6px;
  border-radius: 4px;
  background: var(--glass);
  color: var(--accent);
  font-size: 11px;
}

.heading {
  padding: 7px 10px 3px;
  font-weight: 600;
}

.verdict {
  gap: 4px;
  color: var(--good);
  font-weight: normal;
}

.facts {
  display: grid;
  align-content: start;
  height: 76px;
  padding: 0 10px 8px;
}

.cause {
  display: -webkit-box;
  overflow: hidden;
  overflow-wrap: anywhere;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 3;
}

.error,
.fails .verdict,
.broken .picture {
  color: var(--danger);
}

.warning {
  color: var(--accent);
}
</style>
