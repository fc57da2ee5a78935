<script setup lang="ts">
// The divider between set-ups A and B while they are compared, with a label on each side. It can be dragged.
import { ChevronsLeftRight } from '@lucide/vue'
import type { Camera } from '@core/camera/camera'
import { describeSetup } from '@core/depth/setup'
import { clamp } from '@core/math/scalar'
import { formatLength } from '@core/text/numbers'
import { useCompare } from '../../stores/depth/compare'
import { useDocument } from '../../stores/document/document-store'
import { useFocus } from '../../stores/flicker/focus'
import { useView } from '../../stores/viewport/view'
import { trackDrag } from '../drag'

const compare = useCompare()
const doc = useDocument()
const focus = useFocus()
const view = useView()

/** Moves the divider by a share of the viewport's width. */
function slide(share: number): void {
  compare.wipe = clamp(compare.wipe + share, 0.02, 0.98)
}

function dragDivider(down: PointerEvent): void {
  trackDrag(down, { move: (dx) => slide((dx * view.pixelRatio) / view.size.width) })
}

const describeNearPlane = ({ mapping }: Camera): string => `near ${formatLength(mapping.near, doc.model.metresPerUnit)}`
</script>

<template>
  <div
    v-if="compare.camera"
    class="wipe"
    :style="{ left: `${compare.wipe * 100}%` }"
    role="slider"
    tabindex="0"
    aria-label="Wipe between set-ups A and B"
    :aria-valuenow="Math.round(compare.wipe * 100)"
    @pointerdown="dragDivider"
    @keydown.left="slide(-0.02)"
    @keydown.right="slide(0.02)"
  >
    <p class="a">
      <b>{{ focus.previewedCure ? 'Before' : 'A' }}</b> {{ describeSetup(view.camera.mapping)
      }}<span class="muted">{{ describeNearPlane(view.camera) }}</span>
    </p>
    <p class="b">
      <b>{{ focus.previewedCure ? 'After' : 'B' }}</b> {{ describeSetup(compare.camera.mapping)
      }}<span class="muted">{{ describeNearPlane(compare.camera) }}</span>
    </p>
    <span class="grip"><ChevronsLeftRight /></span>
  </div>
</template>

<style scoped>
.wipe {
  position: absolute;
  top: 0;
  width: 12px;
  height: 100%;
  outline: none;
  background: linear-gradient(var(--text) 0 0) center / 1px no-repeat;
  translate: -50%;
  cursor: ew-resize;
  touch-action: none;
}

p {
  position: absolute;
  top: 10px;
  padding: 4px 8px;
  border-radius: var(--radius);
  background: var(--glass);
  font-size: 11px;
  white-space: nowrap;
}

p span {
  display: block;
}

.a {
  right: 12px;
  text-align: right;
}

.b {
  left: 12px;
}

.grip {
  position: absolute;
  top: 62px;
  left: -6px;
  display: grid;
  place-content: center;
  width: 24px;
  height: 24px;
  border-radius: 50%;
  background: var(--text);
  color: var(--window);
}

.wipe:hover .grip,
.wipe:focus-visible .grip {
  background: var(--accent-fill);
}
</style>
