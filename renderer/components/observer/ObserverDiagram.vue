<script setup lang="ts">
import { computed } from 'vue'
import { diagramOf, type Line } from '@core/pipeline/diagram'
import { observePoint, type Observation } from '@core/pipeline/observer'
import { formatLength } from '@core/text/numbers'
import { useModel } from '../../stores/model/model'
import { usePipeline } from '../../stores/pipeline/pipeline'
import { useTrace } from '../../stores/pipeline/trace'
import { useView } from '../../stores/viewport/view'
import { trackDrag } from '../drag'

const props = defineProps<{ observation: Observation; stage: number }>()
const model = useModel()
const pipeline = usePipeline()
const trace = useTrace()
const view = useView()

const diagram = computed(() =>
  diagramOf(props.observation, view.camera, pipeline.conventions, pipeline.ofNode.worldFromObject, trace.result.world),
)
const path = (lines: readonly Line[]): string => lines.map(([from, to]) => `M${from}L${to}`).join('')

/** On the line through the middle of the frustum. */
function placeAt(distance: number): readonly [number, number] | null {
  const { left, right, bottom, top, near, projection } = view.camera.frustum
  const spread = projection === 'ortho' ? 0.5 : (0.5 * distance) / near
  return observePoint(props.observation, [(left + right) * spread, (bottom + top) * spread, -distance, 1])
}

/** A plane beyond the picture keeps its handle at the end of the span, from where it can be fetched in. */
const handles = computed(() =>
  (['near', 'far'] as const).flatMap((plane) => {
    const distance = view.camera.mapping[plane]
    const own = placeAt(Math.min(distance, 1e30))
    const isInPicture =
      own && own[0] > 0 && own[0] < props.observation.size.width && own[1] > 0 && own[1] < props.observation.size.height
    const held = isInPicture ? distance : props.observation.span[plane === 'near' ? 0 : 1]
    const at = isInPicture ? own : placeAt(held)
    const text = `${plane} ${formatLength(distance, model.metresPerUnit)}${isInPicture ? '' : ' →'}`
    return at && props.stage < 2.5 ? [{ plane, held, at, text }] : []
  }),
)

/** Once the morph has begun, the planes are the faces of the box and stay put. */
const canDrag = computed(() => props.stage <= 1)

function dragPlane(plane: 'near' | 'far', from: number, down: PointerEvent): void {
  const [start, end] = props.observation.span
  const middle = (start + end) / 2
  const nudge = (end - start) / 1000
  const a = placeAt(middle)
  const b = placeAt(middle + nudge)
  if (!a || !b) return
  const perUnit = [0, 1].map((k) => (b[k] - a[k]) / nudge / view.pixelRatio)
  let distance = from
  trackDrag(down, {
    move(dx, dy) {
      distance += (dx * perUnit[0] + dy * perUnit[1]) / (perUnit[0] ** 2 + perUnit[1] ** 2)
      if (Number.isFinite(distance)) view.setLens({ [plane]: Number(distance.toPrecision(3)) })
    },
  })
}
</script>

<template>
  <svg
    :viewBox="`0 0 ${observation.size.width} ${observation.size.height}`"
    :style="{ fontSize: `${11 * view.pixelRatio}px` }"
  >
    <path class="slices" :d="path(diagram.slices)" />
    <path class="to-eye" :d="stage < 1.6 ? path(diagram.toEye) : ''" />
    <path class="edges" :d="path(diagram.edges)" />
    <path class="far outline" :d="path(diagram.far)" />
    <path class="near outline" :d="path(diagram.near)" />
    <path
      v-for="{ axis, line } in diagram.nodeAxes"
      :key="`node ${axis}`"
      class="axis"
      :class="axis"
      :d="path([line])"
    />
    <g v-if="diagram.eye && stage < 1.6">
      <template v-for="{ axis, line } in diagram.cameraAxes" :key="axis">
        <path class="axis" :class="axis" :d="path([line])" />
        <text :class="axis" :x="line[1][0]" :y="line[1][1]" dx="0.3em" dy="-0.2em">{{ axis.toUpperCase() }}</text>
      </template>
      <circle class="eye" :cx="diagram.eye[0]" :cy="diagram.eye[1]" :r="3.5 * view.pixelRatio" />
    </g>
    <path v-if="diagram.ray" class="ray" :d="path([diagram.ray])" />
    <circle v-if="diagram.point" class="point" :cx="diagram.point[0]" :cy="diagram.point[1]" :r="4 * view.pixelRatio" />
    <g
      v-for="{ plane, held, at, text } in handles"
      :key="plane"
      class="handle"
      :class="[plane, { movable: canDrag }]"
      :transform="`translate(${at})`"
      @pointerdown="dragPlane(plane, held, $event)"
    >
      <circle v-if="canDrag" :r="6 * view.pixelRatio" />
      <text :y="(plane === 'near' ? 21 : -12) * view.pixelRatio" text-anchor="middle">{{ text }}</text>
    </g>
  </svg>
</template>

<style scoped>
svg {
  position: absolute;
  width: 100%;
  height: 100%;
  pointer-events: none;
}

path,
circle {
  stroke: currentcolor;
  stroke-linecap: round;
  vector-effect: non-scaling-stroke;
}

text {
  fill: currentcolor;
  stroke: var(--window);
  stroke-width: 0.3em;
  paint-order: stroke;
}

.slices {
  opacity: 0.16;
}

.to-eye {
  stroke-dasharray: 2 4;
  opacity: 0.5;
}

.edges {
  opacity: 0.75;
}

.near {
  color: light-dark(#12669c, #7fd0ff);
}

.far {
  color: light-dark(#6c3fc0, #c9a6ff);
}

.outline,
.axis {
  stroke-width: 1.75;
}

.x {
  color: var(--x);
}

.y {
  color: var(--y);
}

.z {
  color: var(--z);
}

.eye {
  fill: var(--text);
}

.ray {
  color: var(--accent);
}

.point,
.handle circle {
  fill: currentcolor;
  stroke: var(--window);
  stroke-width: 2;
}

.point {
  color: var(--accent);
}

.movable {
  cursor: grab;
  pointer-events: all;
  touch-action: none;
}
</style>
