<script setup lang="ts">
// The outline's tree of nodes. Only the rows in sight are rendered, so that it stays quick with any number of nodes.
import { Axis3d, Bone, Box, ChevronRight, Eye, EyeOff, Lightbulb, Video } from '@lucide/vue'
import { useVirtualizer } from '@tanstack/vue-virtual'
import { computed, onMounted, useTemplateRef, watch, type Component } from 'vue'
import { clamp } from '@core/math/scalar'
import { useDocument } from '../../stores/document/document-store'
import { useOutline } from '../../stores/outline/outline'
import { useView } from '../../stores/viewport/view'
import { useLayout } from '../../stores/window/layout'
import ClippedName from '../ui/ClippedName.vue'

// These sizes are in CSS pixels.
const ROW_HEIGHT = 22
const INDENT = 12
/** The width that indenting must leave for a row's name and icons. */
const MIN_NAME_WIDTH = 170

const doc = useDocument()
const layout = useLayout()
const outline = useOutline()
const view = useView()
const scroller = useTemplateRef('scroller')
const virtualizer = useVirtualizer(
  computed(() => ({
    count: outline.rows.length,
    getScrollElement: () => scroller.value,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
  })),
)
/** The selected node's row, or -1 if it has none. */
const selectedRow = computed(() =>
  doc.model.selectedNode === null ? -1 : outline.rows.indexOf(doc.model.selectedNode),
)

/** The icons of the nodes that are bones, cameras or lights. */
const icons = computed(() => {
  const { nodes, cameras, lights, skins } = doc.scene
  return new Map<number | null, Component>([
    ...nodes.flatMap(({ isBone }, node) => (isBone ? [[node, Bone] as const] : [])),
    ...skins.flatMap(({ joints }) => joints.map((node) => [node, Bone] as const)),
    ...cameras.map(({ node }) => [node, Video] as const),
    ...lights.map(({ node }) => [node, Lightbulb] as const),
  ])
})

const visibleRows = computed(() =>
  virtualizer.value.getVirtualItems().flatMap(({ index, start }) => {
    const node = outline.rows[index]
    const source = doc.scene.nodes[node]
    if (!source) return []
    const depth = outline.isSearching ? 0 : outline.tree.depths[node]
    const isParent = !outline.isSearching && outline.tree.sizes[node] > 1
    const icon = source.mesh === null ? (icons.value.get(node) ?? Axis3d) : Box
    return [{ node, name: source.name, start, depth, icon, isOpen: isParent ? outline.isExpanded(node) : undefined }]
  }),
)

/**
 * Maps a depth to its indent. Deep rows are indented from the shallowest row in sight, and by smaller steps,
 * so that their names still show.
 */
const indentOf = computed(() => {
  const depths = visibleRows.value.map(({ depth }) => depth)
  const maxIndent = Math.max(2 * INDENT, layout.outlineWidth - MIN_NAME_WIDTH)
  const deepest = Math.max(...depths)
  const base = clamp(deepest - Math.floor(maxIndent / INDENT), 0, Math.min(...depths))
  return (depth: number): number => (depth - base) * Math.min(INDENT, maxIndent / (deepest - base))
})

const selectRow = (index: number): void => outline.select(outline.rows[clamp(index, 0, outline.rows.length - 1)])

/** How many rows a key moves the selection by, or undefined for a key that does not. */
function rowsMovedBy(key: string): number | undefined {
  const page = Math.floor((scroller.value?.clientHeight ?? 0) / ROW_HEIGHT)
  return { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -Infinity, End: Infinity }[key]
}

function handleKey(event: KeyboardEvent): void {
  const node = doc.model.selectedNode
  const step = rowsMovedBy(event.key)
  const isParent = node !== null && outline.tree.sizes[node] > 1
  if (step !== undefined) selectRow(selectedRow.value + step)
  else if (node === null) return
  else if (event.key === 'Enter') view.frame(doc.model.selectedParts)
  else if (event.key === 'ArrowRight' && isParent) {
    if (outline.isExpanded(node)) selectRow(selectedRow.value + 1)
    else outline.setExpanded([node], true)
  } else if (event.key === 'ArrowLeft') {
    if (isParent && outline.isExpanded(node)) outline.setExpanded([node], false)
    else outline.select(doc.model.nodes[node].parent ?? node)
  } else return
  event.preventDefault()
}

function scrollToSelection(): void {
  if (selectedRow.value >= 0) virtualizer.value.scrollToIndex(selectedRow.value)
}

watch([() => doc.model.selectedNode, () => outline.isSearching], scrollToSelection, { flush: 'post' })
onMounted(scrollToSelection)

defineExpose({
  /** Takes the keyboard focus, and selects the first row if no row is selected. */
  enter(): void {
    scroller.value?.focus()
    selectRow(Math.max(0, selectedRow.value))
  },
})
</script>

<template>
  <div
    ref="scroller"
    class="tree"
    role="tree"
    aria-label="Objects"
    tabindex="0"
    :aria-activedescendant="
      visibleRows.some(({ node }) => node === doc.model.selectedNode) ? `node-${doc.model.selectedNode}` : undefined
    "
    @keydown="handleKey"
  >
    <div :style="{ height: `${virtualizer.getTotalSize()}px` }" role="none">
      <div
        v-for="{ node, name, start, depth, icon, isOpen } in visibleRows"
        :id="`node-${node}`"
        :key="node"
        class="row node"
        :class="{ hidden: doc.model.hiddenMask[node], within: doc.model.selectedMask?.[node] }"
        role="treeitem"
        :aria-label="name"
        :aria-level="depth + 1"
        :aria-expanded="isOpen"
        :aria-selected="node === doc.model.selectedNode"
        :style="{ translate: `0 ${start}px`, paddingLeft: `${2 + indentOf(depth)}px` }"
        @click="outline.select(node)"
        @dblclick="view.frame(doc.model.selectedParts)"
      >
        <span class="fold" @click.stop="outline.setExpanded([node], !isOpen)" @dblclick.stop
          ><ChevronRight v-if="isOpen !== undefined"
        /></span>
        <component :is="icon" class="kind" />
        <ClippedName class="grow" :name="name" />
        <span
          class="eye"
          :title="doc.model.hiddenMask[node] ? 'Show (H)' : 'Hide (H)'"
          @click.stop="outline.toggleHidden(node)"
          @dblclick.stop
        >
          <component :is="doc.model.hiddenMask[node] ? EyeOff : Eye" />
        </span>
      </div>
    </div>
  </div>
</template>

<style scoped>
.tree {
  position: relative;
  flex: 1 1 0;
  margin-top: 4px;
  overflow: hidden auto;
}

.tree:focus-visible:has([aria-selected='true']) {
  outline: none;
}

.tree:focus-visible [aria-selected='true'] {
  outline: 1px solid var(--accent);
  outline-offset: -1px;
}

.node {
  position: absolute;
  top: 0;
  gap: 4px;
  width: 100%;
  height: 22px;
}

.node:hover,
.within {
  background: var(--raised);
}

.node[aria-selected='true'] {
  background: var(--accent-wash);
}

.node[aria-selected='true'] .kind {
  color: var(--accent);
}

.hidden,
.fold,
.kind,
.eye {
  color: var(--muted);
}

.fold,
.eye {
  display: grid;
  flex: none;
  place-content: center;
  width: 16px;
  height: 100%;
}

.node svg {
  width: 13px;
  height: 13px;
}

[aria-expanded='true'] .fold svg {
  rotate: 90deg;
}

.eye {
  width: 2px;
  opacity: 0;
}

.node:hover .eye,
.hidden .eye {
  width: 26px;
  opacity: 1;
}
</style>
