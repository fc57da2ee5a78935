<script setup lang="ts">
// A dialog that sets a screenshot's size and contents, and then copies or saves it.
import { computed } from 'vue'
import { useScreenshot } from '../../stores/share/screenshot'
import { useView } from '../../stores/viewport/view'
import AppDialog from '../ui/AppDialog.vue'
import FieldRow from '../ui/FieldRow.vue'
import NumberInput from '../ui/NumberInput.vue'
import SegmentedChoice from '../ui/SegmentedChoice.vue'

const MAX_SIDE_PIXELS = 8192
/** The ready-made sizes, in pixels. Null stands for the viewport's own size. */
const SIZES = {
  Window: null,
  HD: { width: 1920, height: 1080 },
  '4K': { width: 3840, height: 2160 },
  Square: { width: 2048, height: 2048 },
}
type SizeName = keyof typeof SIZES

const screenshot = useScreenshot()
const view = useView()
const { options } = screenshot
const sizeNames = Object.keys(SIZES) as SizeName[]
const sizeChoices = sizeNames.map((name) => ({ value: name, label: name }))
const size = computed(() => options.size ?? view.size)
const chosenSizeName = computed(() =>
  sizeNames.find((name) => JSON.stringify(SIZES[name]) === JSON.stringify(options.size)),
)

function chooseSize(name: SizeName | undefined): void {
  options.size = name ? SIZES[name] : null
}

function setSide(side: 'width' | 'height', pixels: number): string | null {
  if (!(pixels >= 1 && pixels <= MAX_SIDE_PIXELS)) return `A side must be from 1 to ${MAX_SIDE_PIXELS} pixels.`
  options.size = { ...size.value, [side]: Math.round(pixels) }
  return null
}

async function closeAndRun(close: () => void, action: () => Promise<void>): Promise<void> {
  close()
  await action()
}
</script>

<template>
  <AppDialog v-slot="{ close }" title="Screenshot" :width="380">
    <FieldRow label="Size">
      <SegmentedChoice label="Size" :options="sizeChoices" :value="chosenSizeName" @choose="chooseSize" />
    </FieldRow>
    <FieldRow v-slot="{ field }" label="Pixels">
      <NumberInput
        v-bind="field"
        label="Picture width"
        :value="size.width"
        :step="1"
        :apply="(pixels) => setSide('width', pixels)"
      />
      ×
      <NumberInput
        v-bind="field"
        label="Picture height"
        :value="size.height"
        :step="1"
        :apply="(pixels) => setSide('height', pixels)"
      />
    </FieldRow>
    <FieldRow label="With">
      <label class="check grow"><input v-model="options.hasBackground" type="checkbox" />Background</label>
      <label class="check grow"><input v-model="options.hasOverlays" type="checkbox" />Overlays</label>
    </FieldRow>
    <div class="row actions">
      <button class="button" @click="closeAndRun(close, screenshot.copy)">Copy</button>
      <button class="button primary" autofocus @click="closeAndRun(close, screenshot.save)">Save…</button>
    </div>
  </AppDialog>
</template>

<style scoped>
.actions {
  justify-content: end;
  margin-top: 6px;
}
</style>
