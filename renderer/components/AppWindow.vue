<script setup lang="ts">
// The whole window: lays out the toolbar, the panes, the panels, the status bar and the open dialog.
import { useTitle } from '@vueuse/core'
import { computed } from 'vue'
import { useDocument } from '../stores/document/document-store'
import { useGraphics } from '../stores/viewport/graphics'
import { useCommands } from '../stores/window/commands'
import { useLayout } from '../stores/window/layout'
import { useSettings } from '../stores/window/settings'
import AppToolbar from './AppToolbar.vue'
import DropTarget from './DropTarget.vue'
import ProfileDialog from './flicker/ProfileDialog.vue'
import CommandPalette from './help/CommandPalette.vue'
import ShortcutSheet from './help/ShortcutSheet.vue'
import ClipTimeline from './model/ClipTimeline.vue'
import ModelStepper from './model/ModelStepper.vue'
import SceneChoices from './model/SceneChoices.vue'
import ObserverPane from './observer/ObserverPane.vue'
import OutlinePanel from './outline/OutlinePanel.vue'
import SidePanel from './panel/SidePanel.vue'
import OutsideFilesDialog from './share/OutsideFilesDialog.vue'
import ScreenshotDialog from './share/ScreenshotDialog.vue'
import TurntableDialog from './share/TurntableDialog.vue'
import ContactSheet from './sheet/ContactSheet.vue'
import StatusBar from './StatusBar.vue'
import UvPane from './uv/UvPane.vue'
import ViewportPane from './viewport/ViewportPane.vue'

const doc = useDocument()
const graphics = useGraphics()
const layout = useLayout()
const settings = useSettings()
useCommands()
const showsUvs = computed(() => layout.showsUvs && doc.hasModel)
useTitle(() => (doc.file ? `${doc.file.name} — Clipspace` : 'Clipspace'))
</script>

<template>
  <div class="window" :class="{ waiting: !settings.areLoaded }">
    <AppToolbar />
    <div class="middle" :inert="layout.showsSheet">
      <OutlinePanel v-if="layout.shows.outline" />
      <div class="pictures">
        <ModelStepper />
        <SceneChoices />
        <div class="views"><ViewportPane /><UvPane v-if="showsUvs" /></div>
        <ClipTimeline />
        <ObserverPane v-if="layout.shows.observer && doc.model.bounds && graphics.renderer" class="observer" />
      </div>
      <SidePanel v-if="layout.shows.panel" />
    </div>
    <ContactSheet v-if="layout.showsSheet" class="cover" />
    <StatusBar />
    <DropTarget />
    <CommandPalette v-if="layout.dialog === 'palette'" />
    <ShortcutSheet v-if="layout.dialog === 'shortcuts'" />
    <ProfileDialog v-if="layout.dialog === 'profile'" />
    <OutsideFilesDialog v-if="layout.dialog === 'outside-files'" />
    <ScreenshotDialog v-if="layout.dialog === 'screenshot'" />
    <TurntableDialog v-if="layout.dialog === 'turntable'" />
  </div>
</template>

<style scoped>
.window {
  display: grid;
  grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
  height: 100vh;
}

.waiting {
  visibility: hidden;
}

.middle,
.cover {
  grid-area: 2 / 1;
}

.middle {
  display: flex;
}

.pictures {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-width: 0;
}

.views {
  position: relative;
  display: flex;
  flex: 1;
  min-height: 0;
}

.observer {
  height: 50%;
}
</style>
