<script setup lang="ts">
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
import { useModel } from '../../stores/model/model'
import { useView } from '../../stores/viewport/view'
import { trackDrag } from '../drag'

const WIDTH = 296
const HEIGHT = 200
const PLOT = { left: 46, top: 16, width: 238, height: 166 }

const compare = useCompare()
const model = useModel()
const probe = useProbe()
const view = useView()
const svg = useTemplateRef('svg')
/** The axes hold still while a plane is dragged along them. */
const held = shallowRef<{ across: Decades; up: Decades } | null>(null)

const mapping = computed(() => view.camera.mapping)
const span = computed(() => model.bounds && depthSpan(view.current, model.bounds))
const across = computed(() => held.value?.across ?? distanceDecades(mapping.value, span.value?.far ?? 0))

const series = computed(() => {
  const each: [string, string, DepthMapping | undefined][] = [
    ['d16', 'D16', { ...mapping.value, format: 'd16' }],
    ['d24', 'D24', { ...mapping.value, format: 'd24' }],
    ['float', 'Reversed D32F', { ...mapping.value, ...REVERSED_FLOAT }],
    ['other', 'B', compare.camera?.mapping],
    ['current', compare.camera ? 'A' : 'In use', mapping.value],
  ]
  return each.flatMap(([style, name, shown]) =>
    shown ? [{ style, name, setup: describeSetup(shown), points: stepCurve(shown, across.value) }] : [],
  )
})
const up = computed(() => held.value?.up ?? stepDecades(series.value.map(({ points }) => points)))

const xOf = (distance: number): number => PLOT.width * clamp(axisFractionOf(across.value, distance), 0, 1)
const yOf = (step: number): number => PLOT.height * (1 - clamp(axisFractionOf(up.value, step), -1, 2))
const label = (length: number): string =>
  model.metresPerUnit ? formatLength(length, model.metresPerUnit) : formatNumber(length)

const dots = computed(() =>
  [probe.pinned, probe.hovered].flatMap((spot) =>
    spot && isBetweenPlanes(spot.camera.mapping, spot.distance)
      ? [{ x: xOf(spot.distance), y: yOf(stepAt(spot.camera.mapping, spot.distance)) }]
      : [],
  ),
)

function dragPlane(plane: 'near' | 'far', down: PointerEvent): void {
  const axes = (held.value = { across: across.value, up: up.value })
  const pixelsWide = ((svg.value?.clientWidth ?? WIDTH) * PLOT.width) / WIDTH
  let place = xOf(mapping.value[plane]) / PLOT.width
  trackDrag(down, {
    move(dx) {
      place += dx / pixelsWide
      view.setLens({ [plane]: Number(axisValueAt(axes.across, place).toPrecision(2)) })
    },
    end: () => (held.value = null),
  })
}
</script>

<template>
  <svg ref="svg" class="chart" :viewBox="`0 0 ${WIDTH} ${HEIGHT}`" role="img" aria-label="Depth step against distance">
    <g :transform="`translate(${PLOT.left} ${PLOT.top})`">
      <rect class="ground" :width="PLOT.width" :height="PLOT.height" />
      <g v-for="tick in ticksOf(across, 5)" :key="`x${tick}`" :transform="`translate(${xOf(tick)} 0)`">
        <line class="grid" :y2="PLOT.height" />
        <text :y="PLOT.height + 13" text-anchor="middle">{{ label(tick) }}</text>
      </g>
      <g v-for="tick in ticksOf(up)" :key="`y${tick}`" :transform="`translate(0 ${yOf(tick)})`">
        <line class="grid" :x2="PLOT.width" />
        <text x="-5" y="3" text-anchor="end">{{ label(tick) }}</text>
      </g>
      <svg :width="PLOT.width" :height="PLOT.height">
        <rect
          v-if="span"
          class="span"
          :x="xOf(span.near)"
          :width="Math.max(1, xOf(span.far) - xOf(span.near))"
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
    <li v-if="span" class="span">Model</li>
  </ul>
</template>

<style scoped src="./precision-chart.css" />
