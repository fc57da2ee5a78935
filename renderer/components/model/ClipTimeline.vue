<script setup lang="ts">
// The animation controls below the viewport: the choice of clip, play and step, the time, the speed and looping.
import { Pause, Play, Repeat, StepBack, StepForward } from '@lucide/vue'
import { computed } from 'vue'
import { useDocument } from '../../stores/document/document-store'
import { usePlayback } from '../../stores/model/playback'
import { useToolOptions } from '../../stores/tools/tool-options'
import { commandTooltip } from '../shortcuts'
import ClipTime from './ClipTime.vue'

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4]
const doc = useDocument()
const playback = usePlayback()
const toolOptions = useToolOptions()

/** The chosen clip's index, or -1 for the saved pose. */
const clipIndex = computed(() => (doc.state.pose.clip ? playback.clips.indexOf(doc.state.pose.clip) : -1))

function chooseClip({ target }: Event): void {
  const index = (target as HTMLSelectElement).selectedIndex - 1
  playback.chooseClip(index < 0 ? null : index)
}
</script>

<template>
  <section v-if="playback.clips.length > 0" class="row" aria-label="Timeline">
    <select class="clip" aria-label="Clip" :value="clipIndex" @change="chooseClip">
      <option :value="-1">Saved pose</option>
      <option v-for="(clip, index) in playback.clips" :key="index" :value="index">{{ clip.name }}</option>
    </select>
    <button
      class="button quiet icon step"
      aria-label="Previous frame"
      :title="commandTooltip('previousFrame')"
      @click="playback.step(-1)"
    >
      <StepBack />
    </button>
    <button
      class="button icon play"
      :aria-label="doc.state.isPlaying ? 'Pause' : 'Play'"
      :title="commandTooltip('togglePlay')"
      @click="playback.play(!doc.state.isPlaying)"
    >
      <component :is="doc.state.isPlaying ? Pause : Play" />
    </button>
    <button
      class="button quiet icon step"
      aria-label="Next frame"
      :title="commandTooltip('nextFrame')"
      @click="playback.step(1)"
    >
      <StepForward />
    </button>
    <ClipTime />
    <select v-model="toolOptions.playbackSpeed" aria-label="Speed">
      <option v-for="speed in SPEEDS" :key="speed" :value="speed">{{ speed }}×</option>
    </select>
    <button
      class="button quiet icon"
      aria-label="Loop"
      title="Loop"
      :aria-pressed="toolOptions.loopsClips"
      @click="toolOptions.loopsClips = !toolOptions.loopsClips"
    >
      <Repeat />
    </button>
  </section>
</template>

<style scoped>
section {
  flex: none;
  height: 38px;
  padding: 0 8px;
  border-top: 1px solid var(--sunken);
  background: var(--panel);
  container-type: inline-size;
}

.clip {
  width: 150px;
}

.play {
  color: var(--text);
}

/* A narrow timeline shows less, so that the slider stays wide enough to use. */
@container (width < 640px) {
  .clip {
    width: 90px;
  }
}

@container (width < 460px) {
  .step {
    display: none;
  }
}
</style>
