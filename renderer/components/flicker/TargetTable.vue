<script setup lang="ts">
// The list of targets. Each row has a tick box, the target's verdict and a button to draw as that target does.
import { CircleCheck, Eye, Trash2, Zap } from '@lucide/vue'
import { computed } from 'vue'
import { describeEngine, ENGINES } from '@core/depth/engines'
import { describePlaceCount, describeVerdict } from '@core/flicker/words'
import { useDocument } from '../../stores/document/document-store'
import { useEngine } from '../../stores/flicker/engine'
import { useTargets } from '../../stores/flicker/targets'

const doc = useDocument()
const engine = useEngine()
const targets = useTargets()

const rows = computed(() =>
  targets.all.map((target) => {
    const verdict = doc.flicker.verdictOf(target)
    const verdictText = verdict ? `${describeVerdict(verdict, doc.flicker.circumstances)}. ` : ''
    return {
      target,
      isTicked: targets.ticked.includes(target),
      flickers: verdict && verdict.places.length > 0,
      count: verdict && describePlaceCount(verdict.places.length, verdict.complete),
      hint: verdictText + describeEngine(target),
    }
  }),
)
</script>

<template>
  <ul aria-label="Targets">
    <li v-for="{ target, isTicked, flickers, count, hint } in rows" :key="target.id" class="row" :title="hint">
      <label class="check grow" :class="{ muted: !isTicked }">
        <input type="checkbox" :checked="isTicked" @change="targets.tick(target.id, !isTicked)" />
        <span class="clipped">{{ target.name }}</span>
      </label>
      <button
        v-if="!(target.id in ENGINES)"
        class="button quiet small icon"
        :aria-label="`Delete ${target.name}`"
        @click="targets.deleteProfile(target.id)"
      >
        <Trash2 />
      </button>
      <template v-if="count">
        <span class="muted count">{{ count }}</span>
        <component :is="flickers ? Zap : CircleCheck" :class="flickers ? 'flickers' : 'clean'" />
      </template>
      <button
        class="button quiet small icon"
        :aria-label="`Draw as ${target.name}`"
        :title="`Draw with ${target.name}’s depth buffer and planes`"
        :aria-pressed="target.id === engine.id"
        @click="engine.choose(target.id === engine.id ? null : target.id)"
      >
        <Eye />
      </button>
    </li>
  </ul>
</template>

<style scoped>
li {
  gap: 5px;
  height: 22px;
}

label {
  min-width: 0;
}

.count {
  white-space: nowrap;
}

.flickers {
  color: var(--danger);
}

.clean {
  color: var(--good);
}
</style>
