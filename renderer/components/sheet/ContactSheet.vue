<script setup lang="ts">
import { onMounted, useTemplateRef } from 'vue'
import { useModelList } from '../../stores/sheet/model-list'
import { useSheet } from '../../stores/sheet/sheet'
import NoticeStack from '../NoticeStack.vue'
import SheetTile from './SheetTile.vue'
import SheetToolbar from './SheetToolbar.vue'

const list = useModelList()
const sheet = useSheet()
const grid = useTemplateRef('grid')

const buttons = (): HTMLElement[] => [...(grid.value?.querySelectorAll('button') ?? [])]

function moveFocus(event: KeyboardEvent): void {
  const all = buttons()
  const columns = grid.value ? getComputedStyle(grid.value).gridTemplateColumns.split(' ').length : 1
  const at = all.indexOf(event.target as HTMLElement)
  const places: Record<string, number | undefined> = {
    ArrowLeft: at - 1,
    ArrowRight: at + 1,
    ArrowUp: at - columns,
    ArrowDown: Math.min(at + columns, all.length - 1),
    Home: 0,
    End: all.length - 1,
  }
  const place = places[event.key]
  if (place === undefined) return
  event.preventDefault()
  all[place]?.focus()
}

onMounted(() => buttons()[sheet.sorted.findIndex(({ index }) => index === list.index)]?.focus())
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
