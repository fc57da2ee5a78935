<script setup lang="ts">
// The contact sheet: a grid with a tile for each model, which covers the viewport and the panels.
import { onMounted, useTemplateRef } from 'vue'
import { useModelList } from '../../stores/sheet/model-list'
import { useSheet } from '../../stores/sheet/sheet'
import NoticeStack from '../NoticeStack.vue'
import SheetTile from './SheetTile.vue'
import SheetToolbar from './SheetToolbar.vue'

const list = useModelList()
const sheet = useSheet()
const grid = useTemplateRef('grid')

const findTileButtons = (): HTMLElement[] => [...(grid.value?.querySelectorAll('button') ?? [])]

/** Moves the keyboard focus through the grid with the arrow keys, Home and End. */
function moveFocus(event: KeyboardEvent): void {
  const buttons = findTileButtons()
  const columns = grid.value ? getComputedStyle(grid.value).gridTemplateColumns.split(' ').length : 1
  const focusedIndex = buttons.indexOf(event.target as HTMLElement)
  const indexByKey: Record<string, number | undefined> = {
    ArrowLeft: focusedIndex - 1,
    ArrowRight: focusedIndex + 1,
    ArrowUp: focusedIndex - columns,
    ArrowDown: Math.min(focusedIndex + columns, buttons.length - 1),
    Home: 0,
    End: buttons.length - 1,
  }
  const nextIndex = indexByKey[event.key]
  if (nextIndex === undefined) return
  event.preventDefault()
  buttons[nextIndex]?.focus()
}

onMounted(() => {
  const currentTile = sheet.sorted.findIndex(({ index }) => index === list.index)
  findTileButtons()[currentTile]?.focus()
})
</script>

<template>
  <section class="sheet" aria-label="Contact sheet">
    <SheetToolbar />
    <div class="body">
      <ul ref="grid" aria-label="Models" @keydown="moveFocus">
        <li v-for="tile in sheet.sorted" :key="tile.index">
          <SheetTile :tile="tile" :budgets="sheet.budgets" @click="list.show(tile.index)" />
        </li>
      </ul>
      <NoticeStack />
    </div>
  </section>
</template>

<style scoped>
.sheet {
  z-index: 12;
  display: flex;
  flex-direction: column;
  background: var(--window);
}

.body {
  position: relative;
  flex: 1;
  min-height: 0;
}

ul {
  display: grid;
  grid-auto-rows: max-content;
  grid-template-columns: repeat(auto-fill, minmax(220px, 1fr));
  gap: 12px;
  height: 100%;
  padding: 16px;
  overflow-y: auto;
  scroll-padding: 16px;
}

li {
  contain-intrinsic-height: auto 260px;
  content-visibility: auto;
}
</style>
