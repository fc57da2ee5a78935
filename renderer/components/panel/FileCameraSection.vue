<script setup lang="ts">
// The cameras that the model's file holds. Clicking one looks through it.
import { Video } from '@lucide/vue'
import { viewThroughCamera } from '@core/camera/file-camera'
import { focalLengthMm, viewProblem } from '@core/camera/view'
import { worldMatrices } from '@core/scene/parts'
import type { SceneCamera } from '@core/scene/scene'
import { formatNumber } from '@core/text/numbers'
import { useDocument } from '../../stores/document/document-store'
import { useView } from '../../stores/viewport/view'
import { useNotices } from '../../stores/window/notices'
import PanelSection from '../ui/PanelSection.vue'

const doc = useDocument()
const notices = useNotices()
const view = useView()

function lookThrough(camera: SceneCamera): void {
  const cameraView = viewThroughCamera(view.goal, camera, worldMatrices(doc.model.nodes)[camera.node], doc.model.bounds)
  if (viewProblem(cameraView)) notices.fail(`“${camera.name}” is scaled to nothing, so it has no direction.`)
  else view.glideTo(cameraView)
}

const describeLens = ({ lens }: SceneCamera): string =>
  lens.fovYDegrees === undefined ? 'Ortho' : `${formatNumber(focalLengthMm(lens.fovYDegrees), 3)} mm`
</script>

<template>
  <PanelSection v-if="doc.scene.cameras.length" title="Cameras in the file">
    <ul>
      <li v-for="camera in doc.scene.cameras" :key="camera.node">
        <button class="button quiet" @click="lookThrough(camera)">
          <Video class="muted" />
          <span class="grow clipped">{{ camera.name }}</span>
          <span class="muted">{{ describeLens(camera) }}</span>
        </button>
      </li>
    </ul>
  </PanelSection>
</template>

<style scoped>
ul {
  max-height: 132px;
  overflow-y: auto;
  margin: 0 -6px;
}

.button {
  display: flex;
  width: 100%;
  height: 24px;
  padding: 0 6px;
  text-align: left;
}
</style>
