<script setup lang="ts">
// A dialog that sets up a video of one turn or of the clip, and shows the progress of its recording.
import { onUnmounted } from 'vue'
import { useLight } from '../../stores/light/light'
import { usePlayback } from '../../stores/model/playback'
import { useTurntable } from '../../stores/share/turntable'
import { choicesFromLabels } from '../choices'
import AppDialog from '../ui/AppDialog.vue'
import FieldRow from '../ui/FieldRow.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'
import SliderField from '../ui/SliderField.vue'

const MOTIONS = { turn: 'One turn', clip: 'The clip' } as const
const SIZES = [
  { label: 'Small', width: 640, height: 360 },
  { label: '720p', width: 1280, height: 720 },
  { label: '1080p', width: 1920, height: 1080 },
  { label: 'Square', width: 1440, height: 1440 },
]
/** Each size is told from the others by its height. */
const SIZE_CHOICES = SIZES.map(({ label, height }) => ({ label, value: height }))

const light = useLight()
const playback = usePlayback()
const turntable = useTurntable()
const { options } = turntable
if (playback.clips.length === 0) options.motion = 'turn'

function setSize(chosenHeight: number): void {
  const { width, height } = SIZES.find((size) => size.height === chosenHeight) ?? SIZES[0]
  options.size = { width, height }
}

async function recordAndClose(close: () => void): Promise<void> {
  await turntable.record()
  close()
}

onUnmounted(turntable.cancel)
</script>

<template>
  <AppDialog v-slot="{ close }" title="Turntable" :width="380">
    <div v-if="turntable.progress" class="row actions" role="status">
      <progress class="grow" :value="turntable.progress.done" :max="turntable.progress.count" aria-label="Recording" />
      <span class="muted">Frame {{ turntable.progress.done + 1 }} of {{ turntable.progress.count }}</span>
      <button class="button" @click="turntable.cancel">Cancel</button>
    </div>
    <template v-else>
      <FieldRow v-if="playback.clips.length > 0" label="Show">
        <SegmentedChoice
          label="Show"
          :options="choicesFromLabels(MOTIONS)"
          :value="options.motion"
          @choose="options.motion = $event"
        />
      </FieldRow>
      <FieldRow label="Size">
        <SegmentedChoice label="Size" :options="SIZE_CHOICES" :value="options.size.height" @choose="setSize" />
      </FieldRow>
      <SliderField
        v-if="options.motion === 'turn'"
        v-model="options.seconds"
        label="Length"
        unit="s"
        :min="1"
        :max="20"
        :step="1"
      />
      <FieldRow label="">
        <label class="check"
          ><input v-model="light.lighting.shadows" type="checkbox" />Shadows and occlusion (slower)</label
        >
      </FieldRow>
      <div class="row actions">
        <button class="button primary" autofocus @click="recordAndClose(close)">Record…</button>
      </div>
    </template>
  </AppDialog>
</template>

<style scoped>
.actions {
  justify-content: end;
  margin-top: 6px;
}
</style>
