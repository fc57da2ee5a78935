<script setup lang="ts">
import { computed, onUnmounted, reactive, shallowRef, useTemplateRef, watch } from 'vue'
import type { Rows } from '@core/math/rows'
import { toWrittenForm } from '@core/pipeline/conventions'
import type { Formula } from '@core/pipeline/formulas'
import { blockOf } from '@core/pipeline/pipeline'
import { formatNumber, formatRow } from '@core/text/numbers'
import { usePipeline } from '../../stores/pipeline/pipeline'

const LIT_MS = 1200
const ARROWS: Record<string, number[]> = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] }

/** `rows`, and the cell that `explain` is asked about, are those for column vectors. The table writes them by the conventions. */
const props = defineProps<{ label: string; rows: Rows; explain?(row: number, column: number): Formula }>()
const pipeline = usePipeline()
const table = useTemplateRef('table')

const shown = computed(() => toWrittenForm(props.rows, pipeline.conventions))
const cellAt = (r: number, c: number): [number, number] => (pipeline.conventions.vectors === 'row' ? [c, r] : [r, c])
const texts = computed(() => props.rows.map(formatRow))
const textAt = (r: number, c: number): string => texts.value[cellAt(r, c)[0]][cellAt(r, c)[1]]

/** The cells that have just changed, by "row,column", each with the timer that puts it out. */
const lit = reactive(new Map<string, number>())
watch(shown, (rows, before) =>
  rows.forEach((row, r) => {
    // Rounding in the last digits of a product is no change.
    const noise = 1e-12 * Math.max(...row.map(Math.abs))
    row.forEach((value, c) => {
      if (Math.abs(value - before[r]?.[c]) <= noise) return
      const key = `${r},${c}`
      clearTimeout(lit.get(key))
      lit.set(
        key,
        window.setTimeout(() => lit.delete(key), LIT_MS),
      )
    })
  }),
)
onUnmounted(() => lit.forEach((timer) => clearTimeout(timer)))

/** The cell under the cursor, or the one that the arrow keys have reached. */
const active = shallowRef<readonly number[] | null>(null)
const tip = computed(() => {
  const [r, c] = active.value ?? []
  const box = active.value && table.value?.getBoundingClientRect()
  if (shown.value[r]?.[c] === undefined || !box) return null
  const isLow = box.bottom > innerHeight - 110
  const place = {
    ...(isLow ? { bottom: `${innerHeight - box.top + 4}px` } : { top: `${box.bottom + 4}px` }),
    left: `${box.left}px`,
    width: `${box.width}px`,
  }
  return { ...props.explain?.(...cellAt(r, c)), value: formatNumber(shown.value[r][c], 12), place }
})

function step(event: KeyboardEvent): void {
  const arrow = ARROWS[event.key]
  if (!arrow) return
  event.preventDefault()
  active.value = arrow.map((move, k) =>
    active.value ? (active.value[k] + move + props.rows.length) % props.rows.length : 0,
  )
}
</script>

<template>
  <table
    ref="table"
    :aria-label="label"
    tabindex="0"
    @keydown="step"
    @blur="active = null"
    @pointerleave="active = null"
  >
    <tbody>
      <tr v-for="(row, r) in shown" :key="r">
        <td
          v-for="(value, c) in row"
          :key="c"
          :class="[
            blockOf(...cellAt(r, c)),
            { lit: lit.has(`${r},${c}`), zero: textAt(r, c) === '0', active: active?.[0] === r && active[1] === c },
          ]"
          :data-value="value"
          @pointerenter="active = [r, c]"
        >
          {{ textAt(r, c) }}
        </td>
      </tr>
    </tbody>
    <Teleport v-if="tip" to="body">
      <div class="tip" role="tooltip" :style="tip.place">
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
