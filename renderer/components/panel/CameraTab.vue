<script setup lang="ts">
// The Camera tab: the lens, the planes, the camera's position, the file's cameras and the presets.
import { computed } from 'vue'
import { focalLengthMm, fovYDegreesOf, targetDistance } from '@core/camera/view'
import { decadeBelow } from '@core/math/scalar'
import { unitSymbol } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { throttledReadout } from '../../stores/viewport/readout-throttle'
import { useView } from '../../stores/viewport/view'
import FieldRow from '../ui/FieldRow.vue'
import NumberInput from '../ui/NumberInput.vue'
import PanelSection from '../ui/PanelSection.vue'
import VectorField from '../ui/VectorField.vue'
import FileCameraSection from './FileCameraSection.vue'
import OffAxisSection from './OffAxisSection.vue'
import PlaneFields from './PlaneFields.vue'
import PresetSection from './PresetSection.vue'

const doc = useDocument()
const view = useView()
const camera = throttledReadout(() => view.camera)
const lens = computed(() => camera.value.view.lens)
const pose = computed(() => camera.value.view.pose)
/** How far the eye or the target moves for each pixel of a drag on its field. */
const poseStep = computed(() => decadeBelow(targetDistance(pose.value) / 200))

const setFocalLength = (mm: number): string | null =>
  mm > 0 ? view.setLens({ fovYDegrees: fovYDegreesOf(mm) }) : 'The focal length must be greater than 0.'
</script>

<template>
  <PanelSection title="Lens">
    <template v-if="lens.projection === 'perspective'">
      <FieldRow v-slot="{ field }" label="Field of view" title="Vertical">
        <NumberInput
          v-bind="field"
          label="Field of view"
          unit="°"
          :value="lens.fovYDegrees"
          :digits="4"
          :step="0.2"
          :apply="(fovYDegrees) => view.setLens({ fovYDegrees })"
        />
      </FieldRow>
      <FieldRow v-slot="{ field }" label="Focal length" title="On a full-frame sensor, 24 mm high">
        <NumberInput
          v-bind="field"
          label="Focal length"
          unit="mm"
          :value="focalLengthMm(lens.fovYDegrees)"
          :digits="4"
          :apply="setFocalLength"
        />
      </FieldRow>
    </template>
    <FieldRow v-else v-slot="{ field }" label="Height" title="How much of the model the picture spans vertically">
      <NumberInput
        v-bind="field"
        label="Height"
        :unit="unitSymbol(doc.model.metresPerUnit)"
        :value="lens.height"
        :digits="5"
        :apply="(height) => view.setLens({ height })"
      />
    </FieldRow>
    <PlaneFields :camera="camera" :apply="view.setLens" />
  </PanelSection>
  <OffAxisSection />
  <PanelSection title="Position">
    <VectorField label="Eye" :value="pose.eye" :step="poseStep" :apply="(eye) => view.setPose({ eye })" />
    <VectorField label="Target" :value="pose.target" :step="poseStep" :apply="(target) => view.setPose({ target })" />
  </PanelSection>
  <FileCameraSection />
  <PresetSection />
</template>
