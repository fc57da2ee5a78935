<script setup lang="ts">
// The lines drawn over the observer's picture: the camera's frustum and axes, the traced point, and the handles that
// drag the near and far planes.
import { computed } from 'vue'
import { diagramOf, type Line } from '@core/pipeline/diagram'
import { observePoint, type Observation } from '@core/pipeline/observer'
import { formatLength } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { usePipeline } from '../../stores/pipeline/pipeline'
import { useTrace } from '../../stores/pipeline/trace'
import { useToolOptions } from '../../stores/tools/tool-options'
import { useView } from '../../stores/viewport/view'
import { trackDrag } from '../drag'

/** The eye is hidden from this stage on, since the morph to NDC sends it off to infinity. */
const EYE_HIDDEN_STAGE = 1.6
/** The planes' handles are hidden from this stage on, since the box flattens and the planes meet. */
const HANDLES_HIDDEN_STAGE = 2.5
/** A finite distance that takes the place of an infinite far plane's. */
const MAX_DISTANCE = 1e30

/** `stage` runs from 0 to 3, through world, view, NDC and screen space. */
const props = defineProps<{ observation: Observation; stage: number }>()
const doc = useDocument()
const pipeline = usePipeline()
const toolOptions = useToolOptions()
const trace = useTrace()
const view = useView()

const diagram = computed(() =>
  diagramOf(
    props.observation,
    view.camera,
    toolOptions.conventions,
    pipeline.ofNode.worldFromObject,
    trace.result.world,
  ),
)
const toPathData = (lines: readonly Line[]): string => lines.map(([from, to]) => `M${from}L${to}`).join('')

/**
 * The observer's pixel for the point at a distance along the frustum's centre line, or null if that is out of sight.
 */
function pixelAtDistance(distance: number): readonly [number, number] | null {
  const { left, right, bottom, top, near, projection } = view.camera.frustum
  const spread = projection === 'ortho' ? 0.5 : (0.5 * distance) / near
  return observePoint(props.observation, [(left + right) * spread, (bottom + top) * spread, -distance, 1])
}

function isInsidePicture([x, y]: readonly [number, number]): boolean {
  const { width, height } = props.observation.size
  return x > 0 && x < width && y > 0 && y < height
}

/** A plane beyond the picture has its handle at the end of the pictured span, from where it can be dragged in. */
const handles = computed(() =>
  (['near', 'far'] as const).flatMap((plane) => {
    const distance = view.camera.mapping[plane]
    const planePixel = pixelAtDistance(Math.min(distance, MAX_DISTANCE))
    const isInPicture = planePixel && isInsidePicture(planePixel)
    const spanEnd = props.observation.span[plane === 'near' ? 0 : 1]
    const handleDistance = isInPicture ? distance : spanEnd
    const pixel = isInPicture ? planePixel : pixelAtDistance(handleDistance)
    const text = `${plane} ${formatLength(distance, doc.model.metresPerUnit)}${isInPicture ? '' : ' →'}`
    return pixel && props.stage < HANDLES_HIDDEN_STAGE ? [{ plane, handleDistance, pixel, text }] : []
  }),
)

/** Once the morph to NDC has begun, the planes are the faces of the box and stay put. */
const canDrag = computed(() => props.stage <= 1)

/** Moves a plane by the part of the pointer's movement that runs along the frustum's centre line in the picture. */
function dragPlane(plane: 'near' | 'far', startDistance: number, down: PointerEvent): void {
  const [start, end] = props.observation.span
  const middle = (start + end) / 2
  const nudge = (end - start) / 1000
  const middlePixel = pixelAtDistance(middle)
  const nudgedPixel = pixelAtDistance(middle + nudge)
  if (!middlePixel || !nudgedPixel) return
  // How many CSS pixels the handle moves, in x and y, for one unit of distance.
  const pixelsPerUnit = [0, 1].map((k) => (nudgedPixel[k] - middlePixel[k]) / nudge / view.pixelRatio)
  let distance = startDistance
  trackDrag(down, {
    move(dx, dy) {
      distance += (dx * pixelsPerUnit[0] + dy * pixelsPerUnit[1]) / (pixelsPerUnit[0] ** 2 + pixelsPerUnit[1] ** 2)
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
    <path class="slices" :d="toPathData(diagram.slices)" />
    <path class="to-eye" :d="stage < EYE_HIDDEN_STAGE ? toPathData(diagram.toEye) : ''" />
    <path class="edges" :d="toPathData(diagram.edges)" />
    <path class="far outline" :d="toPathData(diagram.far)" />
    <path class="near outline" :d="toPathData(diagram.near)" />
    <path
      v-for="{ axis, line } in diagram.nodeAxes"
      :key="`node ${axis}`"
      class="axis"
      :class="axis"
      :d="toPathData([line])"
    />
    <g v-if="diagram.eye && stage < EYE_HIDDEN_STAGE">
      <template v-for="{ axis, line } in diagram.cameraAxes" :key="axis">
        <path class="axis" :class="axis" :d="toPathData([line])" />
        <text :class="axis" :x="line[1][0]" :y="line[1][1]" dx="0.3em" dy="-0.2em">{{ axis.toUpperCase() }}</text>
      </template>
      <circle class="eye" :cx="diagram.eye[0]" :cy="diagram.eye[1]" :r="3.5 * view.pixelRatio" />
    </g>
    <path v-if="diagram.ray" class="ray" :d="toPathData([diagram.ray])" />
    <circle v-if="diagram.point" class="point" :cx="diagram.point[0]" :cy="diagram.point[1]" :r="4 * view.pixelRatio" />
    <g
      v-for="{ plane, handleDistance, pixel, text } in handles"
      :key="plane"
      class="handle"
      :class="[plane, { movable: canDrag }]"
      :transform="`translate(${pixel})`"
      @pointerdown="dragPlane(plane, handleDistance, $event)"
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
