<script setup lang="ts">
// The toolbar along the top of the window: the menus, the view's switches and the tools' buttons.
import {
  Bookmark,
  Box,
  Cctv,
  Contrast,
  FolderOpen,
  Grid2x2,
  Layers,
  PanelLeft,
  PanelRight,
  Ruler,
  Scan,
  Search,
  Share2,
  Slice,
} from '@lucide/vue'
import { DropdownMenuSeparator } from 'reka-ui'
import { MENUS } from '@core/commands/menus'
import { useOpening } from '../stores/document/opening'
import { usePresets } from '../stores/panel/presets'
import { useView } from '../stores/viewport/view'
import { PROJECTIONS, RANGES } from './choices'
import LightButton from './light/LightButton.vue'
import CommandButton from './ui/CommandButton.vue'
import CommandGroups from './ui/CommandGroups.vue'
import CommandItems from './ui/CommandItems.vue'
import MenuButton from './ui/MenuButton.vue'
import MenuItem from './ui/MenuItem.vue'
import SegmentedChoice from './ui/SegmentedChoice.vue'

const opening = useOpening()
const presets = usePresets()
const view = useView()
</script>

<template>
  <header class="toolbar row">
    <CommandButton id="toggleOutline" label="Outline" :icon="PanelLeft" />
    <MenuButton label="Open" :icon="FolderOpen">
      <CommandItems :ids="['open', 'openFolder', 'openSample']" />
      <DropdownMenuSeparator v-if="opening.recentFiles.length > 0" />
      <MenuItem
        v-for="file in opening.recentFiles"
        :key="file.path"
        :label="file.name"
        :detail="file.folder"
        @select="opening.openRecent(file.path)"
      />
    </MenuButton>
    <hr />
    <SegmentedChoice
      label="Projection"
      :options="PROJECTIONS"
      :value="view.goal.lens.projection"
      @choose="view.setProjection"
    />
    <SegmentedChoice
      label="Depth range"
      :options="RANGES"
      :value="view.goal.depth.range"
      @choose="(range) => view.setDepth({ range })"
    />
    <hr />
    <CommandButton id="frameAll" label="Frame all" :icon="Scan" />
    <MenuButton label="Views" :icon="Box">
      <CommandGroups :groups="[MENUS.Camera[1], ['frameSelection', 'toggleZUp'], MENUS.Camera[3]]" />
    </MenuButton>
    <MenuButton label="Shading" :icon="Contrast">
      <CommandGroups :groups="[...MENUS.Shading, ['toggleCompare']]" />
    </MenuButton>
    <LightButton />
    <MenuButton label="Overlays" :icon="Layers">
      <CommandGroups :groups="MENUS.Overlays" />
    </MenuButton>
    <MenuButton label="Presets" :icon="Bookmark">
      <MenuItem
        v-for="(preset, index) in presets.list"
        :key="preset.id"
        :label="preset.name"
        :detail="index < 9 ? String(index + 1) : ''"
        @select="presets.apply(preset)"
      />
      <DropdownMenuSeparator v-if="presets.list.length > 0" />
      <CommandItems :ids="['savePreset', 'importPresets', 'exportPresets']" />
    </MenuButton>
    <hr />
    <CommandButton id="toggleMeasure" label="Measure" captioned :icon="Ruler" />
    <CommandButton id="toggleSection" label="Section" captioned :icon="Slice" />
    <CommandButton id="toggleUvs" label="UVs" captioned :icon="Grid2x2" hint="See the UV layout and the textures" />
    <CommandButton id="toggleObserver" label="Observer" captioned :icon="Cctv" hint="See the camera from outside" />
    <span class="grow" />
    <MenuButton label="Share" :icon="Share2">
      <CommandItems :ids="MENUS.File[3]" />
    </MenuButton>
    <CommandButton id="showPalette" label="Search commands" :icon="Search" />
    <CommandButton id="togglePanel" label="Side panel" :icon="PanelRight" />
  </header>
</template>

<style scoped>
.toolbar {
  gap: 3px;
  height: 40px;
  padding: 0 8px;
  border-bottom: 1px solid var(--sunken);
  background: var(--panel);
}

hr {
  height: 18px;
  margin: 0 2px;
  border: 0;
  border-left: 1px solid var(--line);
}

@media (max-width: 1400px) {
  .toolbar :deep(.tool-caption) {
    display: none;
  }
}

@media (max-width: 1230px) {
  .toolbar :deep(.caption) {
    display: none;
  }
}

@media (max-width: 860px) {
  .toolbar {
    gap: 1px;
  }

  .toolbar :deep(.chevron),
  hr {
    display: none;
  }
}
</style>
