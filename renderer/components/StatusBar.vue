<script setup lang="ts">
// The bar along the bottom of the window: the model's figures and findings, then load progress or navigation help.
import { EyeOff, TriangleAlert } from '@lucide/vue'
import { PopoverContent, PopoverPortal, PopoverRoot, PopoverTrigger } from 'reka-ui'
import { computed } from 'vue'
import { NAVIGATION_SCHEMES } from '@core/camera/navigation-schemes'
import { describeCounts } from '@core/scene/statistics'
import { countOf, formatLength, formatSize } from '@core/text/numbers'
import { bridge } from '../bridge'
import { useDocument } from '../stores/document/document-store'
import { useOpening } from '../stores/document/opening'
import { useOutline } from '../stores/outline/outline'
import { useNavigation } from '../stores/viewport/navigation'
import { useLayout } from '../stores/window/layout'
import ChecksStatus from './checks/ChecksStatus.vue'
import FlickerStatus from './flicker/FlickerStatus.vue'
import WhatIfStatus from './pipeline/WhatIfStatus.vue'
import SheetStatus from './sheet/SheetStatus.vue'
import { commandTooltip } from './shortcuts'
import ClippedName from './ui/ClippedName.vue'

const doc = useDocument()
const layout = useLayout()
const navigation = useNavigation()
const opening = useOpening()
const outline = useOutline()

const navigationHelp = computed(() => {
  if (navigation.isFlying) {
    return `Flying at ${formatLength(navigation.speed, doc.model.metresPerUnit, 2)}/s · W A S D Q E to move · Drag to look · Scroll for speed · Esc to land`
  }
  if (navigation.usesTrackpad) return 'Two fingers to orbit · With Shift to pan · Pinch to zoom · Click to pin'
  const { orbit, pan } = NAVIGATION_SCHEMES[navigation.scheme].drags
  return `${orbit[0]}-drag to orbit · ${pan[0]}-drag to pan · Scroll to zoom · Click to pin`
})
</script>

<template>
  <footer v-if="layout.showsSheet" class="status row"><SheetStatus /></footer>
  <footer v-else class="status row">
    <template v-if="doc.file">
      <ClippedName class="file" :name="doc.file.name" :title="doc.file.path" />
      <span>{{ describeCounts(doc.scene) }}</span>
      <span v-if="doc.model.steadyBounds">{{ formatSize(doc.model.steadyBounds, doc.model.metresPerUnit) }}</span>
      <ChecksStatus />
      <FlickerStatus />
      <WhatIfStatus />
      <button
        v-if="doc.state.hiddenNodes.size > 0"
        class="button quiet small warnings"
        :title="commandTooltip('showAll')"
        @click="outline.showAll"
      >
        <EyeOff />Show all
      </button>
      <PopoverRoot v-if="doc.gpu.warnings.length > 0">
        <PopoverTrigger class="button quiet small warnings">
          <TriangleAlert />{{ countOf(doc.gpu.warnings.length, 'import warning') }}
        </PopoverTrigger>
        <PopoverPortal>
          <PopoverContent class="popup" side="top" align="start" :side-offset="6" :collision-padding="8">
            <ul class="warning-list">
              <li v-for="warning in doc.gpu.warnings" :key="warning">{{ warning }}</li>
            </ul>
            <button
              v-if="doc.scene.missingFiles.length > 0"
              class="button locate"
              @click="bridge.request('locateFiles', null)"
            >
              Locate the missing files…
            </button>
          </PopoverContent>
        </PopoverPortal>
      </PopoverRoot>
    </template>
    <span v-else>No model</span>
    <div v-if="opening.progress" class="end row" role="status">
      <span class="clipped">Opening {{ opening.progress.name }}</span>
      <progress :value="opening.progress.fraction" aria-label="Opening" />
      <button class="button small" @click="opening.cancel">Cancel</button>
    </div>
    <span v-else class="end clipped help" :class="{ warnings: navigation.isFlying }">{{ navigationHelp }}</span>
  </footer>
</template>

<style scoped>
.status {
  gap: 16px;
  height: 28px;
  padding: 0 12px;
  border-top: 1px solid var(--sunken);
  background: var(--panel);
  color: var(--muted);
  white-space: nowrap;
}

.file {
  max-width: 320px;
  color: var(--text);
}

.warnings {
  color: var(--accent);
}

.warning-list li {
  padding: 5px 8px;
  overflow-wrap: anywhere;
  user-select: text;
}

.locate {
  margin: 4px 8px;
}

.end {
  min-width: 0;
  margin-left: auto;
}

.help {
  flex: 1 1 0;
  text-align: right;
}
</style>
