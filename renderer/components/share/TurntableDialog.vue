<script setup lang="ts">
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
  { value: 360, label: 'Small', width: 640 },
  { value: 720, label: '720p', width: 1280 },
  { value: 1080, label: '1080p', width: 1920 },
  { value: 1440, label: 'Square', width: 1440 },
]

const light = useLight()
const playback = usePlayback()
const turntable = useTurntable()
const { options } = turntable
if (playback.clips.length === 0) options.motion = 'turn'

function setSize(height: string): void {
  const { value, width } = SIZES.find((size) => String(size.value) === height) ?? SIZES[0]
  options.size = { width, height: value }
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
        <SegmentedChoice
          label="Size"
          :options="SIZES.map(({ value, label }) => ({ value: String(value), label }))"
          :value="String(options.size.height)"
          @choose="setSize"
        />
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
        <button class="button primary" autofocus @click="turntable.record().then(close)">Record…</button>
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
