<script setup lang="ts">
// The fields of one depth set-up: an engine to imitate, the buffer, and the near and far planes.
import { computed } from 'vue'
import type { Camera } from '@core/camera/camera'
import type { Lens, View } from '@core/camera/view'
import { matchesEngine, withEngine } from '@core/depth/engines'
import { useDocument } from '../../stores/document/document-store'
import { useEngine } from '../../stores/flicker/engine'
import { useTargets } from '../../stores/flicker/targets'
import { useGraphics } from '../../stores/viewport/graphics'
import PlaneFields from '../panel/PlaneFields.vue'
import FieldRow from '../ui/FieldRow.vue'
import BufferFields from './BufferFields.vue'

const props = defineProps<{
  camera: Camera
  /** The view that a change starts from. */
  view: View
  /** Applies a changed view. Returns the reason if the view is refused, and otherwise null. */
  apply(view: View): string | null
  /** Whether this is the viewport's own set-up, whose choice of engine is remembered. */
  isViewport?: boolean
}>()
const doc = useDocument()
const engine = useEngine()
const graphics = useGraphics()
const targets = useTargets()

const engineId = computed(() =>
  props.isViewport
    ? engine.id
    : targets.all.find((target) => matchesEngine(props.view, target, doc.model.metresPerUnit))?.id,
)

const setLens = (lens: Partial<Lens>): string | null =>
  props.apply({ ...props.view, lens: { ...props.view.lens, ...lens } })

function chooseEngine({ target }: Event): void {
  // The first option is "Custom", which is not a target.
  const chosen = targets.all[(target as HTMLSelectElement).selectedIndex - 1]
  if (props.isViewport) engine.choose(chosen.id)
  else props.apply(withEngine(props.view, chosen, doc.model.metresPerUnit))
}
</script>

<template>
  <FieldRow label="Engine">
    <select aria-label="Engine" :value="engineId ?? ''" @change="chooseEngine">
      <option value="" disabled>Custom</option>
      <option v-for="{ id, name } in targets.all" :key="id" :value="id">{{ name }}</option>
    </select>
  </FieldRow>
  <BufferFields :depth="view.depth" @change="(depth) => apply({ ...view, depth })" />
  <PlaneFields :camera="camera" :apply="setLens" />
  <p v-if="graphics.renderer?.isEmulated(camera)" class="hint">
    This graphics driver lacks this set-up, so it is emulated in the shader.
  </p>
</template>
