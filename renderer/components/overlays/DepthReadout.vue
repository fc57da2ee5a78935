<script setup lang="ts">
// The card of depth figures for the point under the cursor and the pinned point, or for the pivot when there is
// neither.
import { targetDistance } from '@core/camera/view'
import { describeDepth } from '@core/depth/describe'
import { describeSetup } from '@core/depth/setup'
import { useCompare } from '../../stores/depth/compare'
import { useProbe } from '../../stores/depth/probe'
import { useDocument } from '../../stores/document/document-store'
import { useGraphics } from '../../stores/viewport/graphics'
import { throttledReadout } from '../../stores/viewport/readout-throttle'
import { useView } from '../../stores/viewport/view'
import { useLayout } from '../../stores/window/layout'
import OverlayCard from './OverlayCard.vue'

const ROWS = {
  distance: 'Distance',
  ndc: 'NDC depth',
  predicted: 'Stored, predicted',
  measured: 'Stored, on GPU',
  from: 'Shared from',
  to: 'Shared to',
  step: 'Step',
} as const

const compare = useCompare()
const doc = useDocument()
const graphics = useGraphics()
const layout = useLayout()
const probe = useProbe()
const view = useView()

const columns = throttledReadout(() => {
  const points = [
    ...(probe.hovered ? [{ name: 'Cursor', ...probe.hovered }] : []),
    ...(probe.pinned ? [{ name: 'Pinned', ...probe.pinned }] : []),
  ]
  const pivot = {
    name: 'At the pivot',
    camera: view.camera,
    distance: targetDistance(view.current.pose),
    measured: null,
  }
  return (points.length > 0 ? points : [pivot]).map(({ name, camera, distance, measured }) => {
    const side = camera === compare.camera ? 'B' : 'A'
    return {
      name: compare.camera ? `${name} (${side})` : name,
      setup: describeSetup(camera.mapping) + (graphics.renderer?.isEmulated(camera) ? ' · emulated' : ''),
      ...describeDepth(camera.mapping, distance, measured, doc.model.metresPerUnit),
    }
  })
})
</script>

<template>
  <OverlayCard title="Depth" :subtitle="columns[0].setup" toggle="toggleReadout" class="depth">
    <p>{{ columns[0].sentence }}</p>
    <table>
      <thead>
        <tr>
          <td />
          <th v-for="{ name } in columns" :key="name" scope="col">{{ name }}</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(label, row) in ROWS" :key="row" :class="row">
          <th scope="row">{{ label }}</th>
          <td v-for="{ name, figures } in columns" :key="name" :data-value="figures[row]?.value">
            {{ figures[row]?.text ?? '–' }}
          </td>
        </tr>
      </tbody>
    </table>
    <button
      v-if="probe.pinned && !layout.isOpen('depth')"
      class="button quiet small layers"
      @click="layout.openTab('depth')"
    >
      Layers under the pin
    </button>
  </OverlayCard>
</template>

<style scoped>
.depth {
  width: 312px;
}

p {
  min-height: 34px;
  margin: 3px 0;
  font-size: 12px;
}

table {
  width: 100%;
  line-height: 15px;
  white-space: nowrap;
}

th,
td {
  padding: 0;
  text-align: right;
}

th {
  color: var(--muted);
}

thead th {
  color: var(--faint);
}

th[scope='row'] {
  text-align: left;
}

.step td {
  color: var(--accent);
  font-weight: 600;
}

.layers {
  margin: 2px 0 -4px -6px;
}
</style>
