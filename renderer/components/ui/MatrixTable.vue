<script setup lang="ts">
// A matrix as a table. Cells that change light up for a moment, and a tooltip gives a cell's formula and full value.
import { computed, onUnmounted, reactive, shallowRef, useTemplateRef, watch } from 'vue'
import type { Rows } from '@core/math/rows'
import { toWrittenForm } from '@core/pipeline/conventions'
import type { Formula } from '@core/pipeline/formulas'
import { blockOf } from '@core/pipeline/pipeline'
import { formatNumber, formatRow } from '@core/text/numbers'
import { useToolOptions } from '../../stores/tools/tool-options'

/** How long a cell stays lit after it changes. */
const HIGHLIGHT_MS = 1200
/** The space, in CSS pixels, that the tooltip needs below the table. With less, it goes above. */
const TOOLTIP_SPACE = 110
/** The rows and columns that each arrow key moves by. */
const ARROWS: Record<string, number[]> = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }

const props = defineProps<{
  label: string
  /** The matrix for column vectors. The table transposes it if the user's conventions have row vectors. */
  rows: Rows
  /** The formula of a cell, by its row and column in `rows`. */
  explain?(row: number, column: number): Formula
}>()
const toolOptions = useToolOptions()
const table = useTemplateRef('table')

const displayedRows = computed(() => toWrittenForm(props.rows, toolOptions.conventions))
/** The row and column in `props.rows` of the cell that is displayed at row `r` and column `c`. */
const sourceCell = (r: number, c: number): [number, number] =>
  toolOptions.conventions.vectors === 'row' ? [c, r] : [r, c]
const texts = computed(() => props.rows.map(formatRow))

function textAt(r: number, c: number): string {
  const [row, column] = sourceCell(r, c)
  return texts.value[row][column]
}

/** The cells that have just changed, by "row,column", each with the timer that ends its highlight. */
const highlightTimers = reactive(new Map<string, number>())

function highlight(key: string): void {
  clearTimeout(highlightTimers.get(key))
  const timer = window.setTimeout(() => highlightTimers.delete(key), HIGHLIGHT_MS)
  highlightTimers.set(key, timer)
}

watch(displayedRows, (rows, oldRows) => {
  for (const [r, row] of rows.entries()) {
    // Rounding in the last digits of a product is no change.
    const noise = 1e-12 * Math.max(...row.map(Math.abs))
    for (const [c, value] of row.entries()) {
      const isUnchanged = Math.abs(value - oldRows[r]?.[c]) <= noise
      if (!isUnchanged) highlight(`${r},${c}`)
    }
  }
})
onUnmounted(() => highlightTimers.forEach((timer) => clearTimeout(timer)))

/** The cell under the cursor, or the one that the arrow keys have reached. */
const activeCell = shallowRef<readonly number[] | null>(null)
const tip = computed(() => {
  const [r, c] = activeCell.value ?? []
  const box = activeCell.value && table.value?.getBoundingClientRect()
  if (displayedRows.value[r]?.[c] === undefined || !box) return null
  const isLow = box.bottom > innerHeight - TOOLTIP_SPACE
  const style = {
    ...(isLow ? { bottom: `${innerHeight - box.top + 4}px` } : { top: `${box.bottom + 4}px` }),
    left: `${box.left}px`,
    width: `${box.width}px`,
  }
  return { ...props.explain?.(...sourceCell(r, c)), value: formatNumber(displayedRows.value[r][c], 12), style }
})

/** Moves the active cell with the arrow keys, wrapping round at the edges. The first press goes to the first cell. */
function moveActiveCell(event: KeyboardEvent): void {
  const arrow = ARROWS[event.key]
  if (!arrow) return
  event.preventDefault()
  const size = props.rows.length
  activeCell.value = activeCell.value?.map((index, axis) => (index + arrow[axis] + size) % size) ?? [0, 0]
}
</script>

<template>
  <table
    ref="table"
    :aria-label="label"
    tabindex="0"
    @keydown="moveActiveCell"
    @blur="activeCell = null"
    @pointerleave="activeCell = null"
  >
    <tbody>
      <tr v-for="(row, r) in displayedRows" :key="r">
        <td
          v-for="(value, c) in row"
          :key="c"
          :class="[
            blockOf(...sourceCell(r, c)),
            {
              lit: highlightTimers.has(`${r},${c}`),
              zero: textAt(r, c) === '0',
              active: activeCell?.[0] === r && activeCell[1] === c,
            },
          ]"
          :data-value="value"
          @pointerenter="activeCell = [r, c]"
        >
          {{ textAt(r, c) }}
        </td>
      </tr>
    </tbody>
    <Teleport v-if="tip" to="body">
      <div class="tip" role="tooltip" :style="tip.style">
        <p v-if="tip.rule">{{ tip.rule }}</p>
        <p v-if="tip.filled" class="muted">= {{ tip.filled }}</p>
        <p v-if="tip.filled !== null" class="result">= {{ tip.value }}</p>
      </div>
    </Teleport>
  </table>
</template>

<style scoped>
table {
  width: 100%;
  table-layout: fixed;
  font-size: 10.5px;
  line-height: 14px;
}

td {
  overflow: hidden;
  padding: 0 4px 0 0;
  text-align: right;
  white-space: nowrap;
  transition:
    color 0.6s,
    background 0.6s;
}

.zero {
  color: var(--faint);
}

.lit {
  background: rgb(240 166 60 / 0.26);
  color: light-dark(#6d3c00, #ffc877);
  transition: none;
}

.active {
  box-shadow: inset 0 0 0 1px var(--muted);
}

.tip {
  position: fixed;
  z-index: 25;
  padding: 6px 8px;
  border: 1px solid var(--line);
  border-radius: var(--radius);
  background: var(--sunken);
  box-shadow: var(--shadow);
  font-size: 11px;
  pointer-events: none;
}

.result {
  color: var(--accent);
}
</style>
