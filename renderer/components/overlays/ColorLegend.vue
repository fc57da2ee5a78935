<script setup lang="ts">
// The legend of the colours on the model: the flicker marks, the shading mode and its colour scale.
import { computed } from 'vue'
import {
  depthColorScale,
  isDepthShading,
  isUvShading,
  uvColorScale,
  WEIGHT_COLORS,
  type Shading,
} from '@core/light/shading'
import { SLOT_NAMES } from '@core/scene/describe-material'
import { formatLength, formatNumber } from '@core/text/numbers'
import { meanTexelDensity } from '@core/uv/layout'
import { MARK_COLORS } from '../../gl/passes/marks'
import { useDocument } from '../../stores/document/document-store'
import { usePlaces } from '../../stores/flicker/places'
import { useRig } from '../../stores/model/rig'
import { useView } from '../../stores/viewport/view'
import { useLayout } from '../../stores/window/layout'

/** A colour ramp, as a CSS gradient, and the labels that are spread evenly beneath it. */
interface Ramp {
  gradient: string
  labels: string[]
}

const TITLES: Record<Exclude<Shading, 'lit'>, string> = {
  'base-color': 'Base colour, without light',
  metallic: 'Metallic: white is metal',
  roughness: 'Roughness: black is a mirror, white is matt',
  occlusion: 'Occlusion: black gets no ambient light',
  emissive: 'Emissive colour',
  alpha: 'Alpha: black is clear, white is solid',
  normals: 'Normals with their maps: red is +X, green +Y, blue +Z',
  'vertex-color': 'Vertex colour: white where there is none',
  'uv-checker': 'UV checker: grey stripes where there are no UVs',
  'face-orientation': 'Blue is the front of a face, red its back',
  matcap: 'Matcap: the form alone',
  wireframe: 'Faces as they were authored. N-gons are pink',
  'uv-overlap': 'UV overlap, within each material',
  'uv-stretch': 'UV stretch: a texel’s length over its width',
  'texel-density': 'Texel density, about the model’s usual',
  'depth-raw': 'Stored depth',
  'depth-linear': 'Distance, from the stored depth',
  'depth-step': 'Depth step: gaps below this can flicker',
}

const doc = useDocument()
const layout = useLayout()
const places = usePlaces()
const rig = useRig()
const view = useView()

const toCssColor = (hex: number): string => `#${hex.toString(16).padStart(6, '0')}`

const gradientOf = (colors: readonly number[]): string => `linear-gradient(to right, ${colors.map(toCssColor).join()})`

/** Names the UV set or map that was chosen in the UV view, since that choice still applies once the view is closed. */
const uvChoice = computed(() => {
  if (!isUvShading(layout.shading) || layout.showsUvs) return null
  if (layout.uvSet !== null) return `On UV set ${layout.uvSet}`
  return layout.uvMap && `On the ${SLOT_NAMES[layout.uvMap][0].toLowerCase()} map, where there is one`
})

const formatDensity = (texelsPerUnit: number): string =>
  `${formatNumber(texelsPerUnit / (doc.model.metresPerUnit ?? 1), 3)} px/${doc.model.metresPerUnit ? 'm' : 'unit'}`

function uvRamp(shading: Shading): Ramp | null {
  if (!isUvShading(shading) || !doc.hasModel) return null
  const { from, to, colors } = uvColorScale(shading, meanTexelDensity(doc.scene, doc.model.parts))
  const values = [from, Math.sqrt(from * to), to]
  const labels = {
    'uv-overlap': ['Alone', 'Shared'],
    'uv-stretch': values.map((value) => `${value}×`),
    'texel-density': values.map(formatDensity),
  }
  return { gradient: gradientOf(colors), labels: labels[shading] }
}

function depthRamp(shading: Shading): Ramp | null {
  if (!isDepthShading(shading) || !doc.model.steadyBounds) return null
  const { from, to, isLogarithmic, colors } = depthColorScale(shading, view.camera, doc.model.steadyBounds)
  const values = isLogarithmic ? [0, 1, 2, 3].map((i) => from * (to / from) ** (i / 3)) : [from, (from + to) / 2, to]
  const labels = values.map((value) =>
    shading === 'depth-raw' ? formatNumber(value) : formatLength(value, doc.model.metresPerUnit),
  )
  return { gradient: gradientOf(colors), labels }
}

const ramp = computed((): Ramp | null => {
  if (rig.selectedBone !== null) return { gradient: gradientOf(WEIGHT_COLORS), labels: ['0', '0.5', '1'] }
  return uvRamp(layout.shading) ?? depthRamp(layout.shading)
})
</script>

<template>
  <section v-if="layout.shading !== 'lit' || places.marks || ramp" aria-label="Legend">
    <div v-if="places.marks" class="row">
      <span class="swatch" :style="{ background: toCssColor(MARK_COLORS.flickering) }" />Flickers from here
      <span class="swatch" :style="{ background: toCssColor(MARK_COLORS.holding) }" />From farther
    </div>
    <h2 v-if="rig.selectedBone !== null" class="clipped">Weights of {{ doc.model.nodes[rig.selectedBone].name }}</h2>
    <h2 v-else-if="layout.shading !== 'lit'">{{ TITLES[layout.shading] }}</h2>
    <p v-if="rig.selectedBone === null && uvChoice" class="muted">{{ uvChoice }}</p>
    <template v-if="ramp">
      <div class="ramp" :style="{ background: ramp.gradient }" />
      <div class="labels muted">
        <span v-for="(label, i) in ramp.labels" :key="i">{{ label }}</span>
      </div>
    </template>
  </section>
</template>

<style scoped>
section {
  display: grid;
  gap: 3px;
  padding: 7px 10px;
  border-radius: 8px;
  background: var(--glass);
  font-size: 11px;
  pointer-events: none;
}

.swatch {
  width: 10px;
  height: 10px;
  border-radius: 2px;
}

.swatch + .swatch {
  margin-left: 6px;
}

.ramp {
  height: 10px;
  border-radius: 2px;
  outline: 1px solid var(--line);
}

.labels {
  display: flex;
  justify-content: space-between;
}
</style>
