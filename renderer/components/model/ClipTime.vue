<script setup lang="ts">
// The timeline's slider, frame number and time. They are a component of their own so that a playing clip does not
// re-render the rest of the timeline.
import { computed } from 'vue'
import { formatNumber } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { usePlayback } from '../../stores/model/playback'
import { throttledReadout } from '../../stores/viewport/readout-throttle'

const doc = useDocument()
const playback = usePlayback()

const pose = throttledReadout(() => doc.state.pose)
const duration = computed(() => (pose.value.clip ?? playback.clips.at(0))?.duration ?? 0)

function scrub({ target }: Event): void {
  playback.play(false)
  playback.seek((target as HTMLInputElement).valueAsNumber)
}
</script>

<template>
  <div class="row grow moving">
    <input
      class="grow"
      type="range"
      aria-label="Time"
      min="0"
      :max="duration"
      step="any"
      :value="pose.time"
      @input="scrub"
    />
    <span class="time" :title="`${formatNumber(playback.framesPerSecond, 5)} frames a second`"
      >Frame {{ Math.round(pose.time * playback.framesPerSecond) }} /
      {{ Math.round(duration * playback.framesPerSecond) }}</span
    >
    <span class="muted time">{{ pose.time.toFixed(2) }} / {{ duration.toFixed(2) }} s</span>
  </div>
</template>

<style scoped>
.moving {
  height: 100%;
  padding: 0 2px;
  contain: strict;
}

.time {
  white-space: nowrap;
}

/* A narrow timeline shows less, so that the slider stays wide enough to use. */
@container (width < 640px) {
  .time.muted {
    display: none;
  }
}

@container (width < 460px) {
  .time {
    display: none;
  }
}
</style>
