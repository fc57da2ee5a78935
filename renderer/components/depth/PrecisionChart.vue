<script setup lang="ts">
// A log-log chart of the depth step against distance, for the set-up in use and the usual formats.
// The near and far planes can be dragged along it.
import { computed, shallowRef, useTemplateRef } from 'vue'
import { depthSpan } from '@core/camera/planes'
import {
  axisFractionOf,
  axisValueAt,
  distanceDecades,
  stepCurve,
  stepDecades,
  ticksOf,
  type Decades,
} from '@core/depth/chart'
import { REVERSED_FLOAT } from '@core/depth/engines'
import { isBetweenPlanes } from '@core/depth/precision'
import { describeSetup, type DepthMapping } from '@core/depth/setup'
import { stepAt } from '@core/depth/steps'
import { clamp } from '@core/math/scalar'
import { formatLength, formatNumber } from '@core/text/numbers'
import { useCompare } from '../../stores/depth/compare'
import { useProbe } from '../../stores/depth/probe'
import { useDocument } from '../../stores/document/document-store'
import { useView } from '../../stores/viewport/view'
import { trackDrag } from '../drag'

// The chart's size, and the plotting area within it, in the SVG's own units.
const WIDTH = 296
const HEIGHT = 200
const PLOT = { left: 46, top: 16, width: 238, height: 166 }

const compare = useCompare()
const doc = useDocument()
const probe = useProbe()
const view = useView()
const svg = useTemplateRef('svg')
/** The axes as they were when a plane's drag began. They must hold still while the plane moves along them. */
const frozenAxes = shallowRef<{ distance: Decades; step: Decades } | null>(null)

const mapping = computed(() => view.camera.mapping)
const modelSpan = computed(() => doc.model.bounds && depthSpan(view.current, doc.model.bounds))
const distanceAxis = computed(
  () => frozenAxes.value?.distance ?? distanceDecades(mapping.value, modelSpan.value?.far ?? 0),
)

/** The curves to draw, bottom one first. `style` is a curve's CSS class. */
const series = computed(() => {
  const candidates: [string, string, DepthMapping | undefined][] = [
    ['d16', 'D16', { ...mapping.value, format: 'd16' }],
    ['d24', 'D24', { ...mapping.value, format: 'd24' }],
    ['float', 'Reversed D32F', { ...mapping.value, ...REVERSED_FLOAT }],
    ['other', 'B', compare.camera?.mapping],
    ['current', compare.camera ? 'A' : 'In use', mapping.value],
  ]
  return candidates.flatMap(([style, name, curveMapping]) =>
    curveMapping
      ? [{ style, name, setup: describeSetup(curveMapping), points: stepCurve(curveMapping, distanceAxis.value) }]
      : [],
  )
})
const stepAxis = computed(() => frozenAxes.value?.step ?? stepDecades(series.value.map(({ points }) => points)))

const xOf = (distance: number): number => PLOT.width * clamp(axisFractionOf(distanceAxis.value, distance), 0, 1)
const yOf = (step: number): number => PLOT.height * (1 - clamp(axisFractionOf(stepAxis.value, step), -1, 2))
const formatTick = (length: number): string =>
  doc.model.metresPerUnit ? formatLength(length, doc.model.metresPerUnit) : formatNumber(length)

/** The pinned and the hovered point, each on the curve of the set-up that it was drawn with. */
const dots = computed(() =>
  [probe.pinned, probe.hovered].flatMap((point) =>
    point && isBetweenPlanes(point.camera.mapping, point.distance)
      ? [{ x: xOf(point.distance), y: yOf(stepAt(point.camera.mapping, point.distance)) }]
      : [],
  ),
)

function dragPlane(plane: 'near' | 'far', down: PointerEvent): void {
  const axes = { distance: distanceAxis.value, step: stepAxis.value }
  frozenAxes.value = axes
  const plotWidthPixels = ((svg.value?.clientWidth ?? WIDTH) * PLOT.width) / WIDTH
  let fraction = xOf(mapping.value[plane]) / PLOT.width
  trackDrag(down, {
    move(dx) {
      fraction += dx / plotWidthPixels
      view.setLens({ [plane]: Number(axisValueAt(axes.distance, fraction).toPrecision(2)) })
    },
    end() {
      frozenAxes.value = null
    },
  })
}
</script>

<template>
  <svg ref="svg" class="chart" :viewBox="`0 0 ${WIDTH} ${HEIGHT}`" role="img" aria-label="Depth step against distance">
    <g :transform="`translate(${PLOT.left} ${PLOT.top})`">
      <rect class="ground" :width="PLOT.width" :height="PLOT.height" />
      <g v-for="tick in ticksOf(distanceAxis, 5)" :key="`x${tick}`" :transform="`translate(${xOf(tick)} 0)`">
        <line class="grid" :y2="PLOT.height" />
        <text :y="PLOT.height + 13" text-anchor="middle">{{ formatTick(tick) }}</text>
      </g>
      <g v-for="tick in ticksOf(stepAxis)" :key="`y${tick}`" :transform="`translate(0 ${yOf(tick)})`">
        <line class="grid" :x2="PLOT.width" />
        <text x="-5" y="3" text-anchor="end">{{ formatTick(tick) }}</text>
      </g>
      <svg :width="PLOT.width" :height="PLOT.height">
        <rect
          v-if="modelSpan"
          class="span"
          :x="xOf(modelSpan.near)"
          :width="Math.max(1, xOf(modelSpan.far) - xOf(modelSpan.near))"
          :height="PLOT.height"
        />
        <polyline
          v-for="{ style, points } in series"
          :key="style"
          class="curve"
          :class="style"
          :points="points.map(([distance, step]) => `${xOf(distance)},${yOf(step)}`).join(' ')"
        />
        <circle v-for="(dot, i) in dots" :key="i" class="dot" :cx="dot.x" :cy="dot.y" r="3.5" />
      </svg>
      <g
        v-for="plane in ['near', 'far'] as const"
        :key="plane"
        class="plane"
        :class="plane"
        :transform="`translate(${xOf(mapping[plane])} 0)`"
        @pointerdown="dragPlane(plane, $event)"
      >
        <title>Drag the {{ plane }} plane</title>
        <rect x="-6" y="-14" width="12" :height="PLOT.height + 14" />
        <line y1="-3" :y2="PLOT.height" />
        <text y="-6" :x="plane === 'near' ? 4 : -4" :text-anchor="plane === 'near' ? 'end' : 'start'">
          {{ Number.isFinite(mapping[plane]) ? plane : '∞' }}
        </text>
      </g>
    </g>
  </svg>
  <ul class="key hint">
    <li v-for="{ style, name, setup } in series.toReversed()" :key="style" :class="style" :title="setup">{{ name }}</li>
    <li v-if="modelSpan" class="span">Model</li>
  </ul>
</template>

<style scoped src="./precision-chart.css" />
