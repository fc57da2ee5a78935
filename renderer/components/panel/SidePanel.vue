<script setup lang="ts">
// The panel on the right, with its tabs.
import { TabsContent, TabsList, TabsRoot, TabsTrigger } from 'reka-ui'
import type { Component } from 'vue'
import { useLayout, type PanelTab } from '../../stores/window/layout'
import ChecksTab from '../checks/ChecksTab.vue'
import DepthTab from '../depth/DepthTab.vue'
import FlickerTab from '../flicker/FlickerTab.vue'
import ObjectTab from '../model/ObjectTab.vue'
import PipelineTab from '../pipeline/PipelineTab.vue'
import PanelEdge from '../ui/PanelEdge.vue'
import CameraTab from './CameraTab.vue'

const TABS: Record<PanelTab, { label: string; content: Component }> = {
  camera: { label: 'Camera', content: CameraTab },
  depth: { label: 'Depth', content: DepthTab },
  flicker: { label: 'Flicker', content: FlickerTab },
  pipeline: { label: 'Pipeline', content: PipelineTab },
  object: { label: 'Object', content: ObjectTab },
  checks: { label: 'Checks', content: ChecksTab },
}

const layout = useLayout()
</script>

<template>
  <aside aria-label="Side panel" :style="{ width: `${layout.panelWidth}px` }">
    <PanelEdge v-model="layout.panelWidth" label="Panel width" side="left" :min="310" :max="560" />
    <TabsRoot v-model="layout.tab" class="tabs">
      <TabsList class="tab-list">
        <TabsTrigger v-for="(tab, name) in TABS" :key="name" :value="name" class="tab">{{ tab.label }}</TabsTrigger>
      </TabsList>
      <TabsContent v-for="(tab, name) in TABS" :key="name" :value="name" class="content" tabindex="-1">
        <component :is="tab.content" />
      </TabsContent>
    </TabsRoot>
  </aside>
</template>

<style scoped>
aside {
  position: relative;
  flex: none;
  max-width: 60vw;
  border-left: 1px solid var(--sunken);
  background: var(--panel);
}

.tabs {
  display: flex;
  flex-direction: column;
  height: 100%;
}

.tab-list {
  display: flex;
  padding: 0 4px;
  border-bottom: 1px solid var(--sunken);
}

.tab {
  flex: 1 1 auto;
  height: 33px;
  color: var(--muted);
  font-weight: 500;
}

.tab:hover,
.tab[data-state='active'] {
  color: var(--text);
}

.tab[data-state='active'] {
  box-shadow: inset 0 -2px var(--accent);
}

.content {
  overflow: hidden auto;
  outline: none;
}
</style>
