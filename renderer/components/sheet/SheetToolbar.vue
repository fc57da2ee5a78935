<script setup lang="ts">
// The bar above the contact sheet: the budgets, the engines to judge flicker in, the sort order and the export.
import { FileOutput, X, Zap } from '@lucide/vue'
import type { Budgets } from '@core/review/review'
import { TILE_ORDERS } from '@core/review/sheet'
import { countOf, formatCount } from '@core/text/numbers'
import { useTargets } from '../../stores/flicker/targets'
import { useModelList } from '../../stores/sheet/model-list'
import { useSheet } from '../../stores/sheet/sheet'
import { useLayout } from '../../stores/window/layout'
import { commandTooltip } from '../shortcuts'
import NumberInput from '../ui/NumberInput.vue'
import PopoverButton from '../ui/PopoverButton.vue'

const layout = useLayout()
const list = useModelList()
const sheet = useSheet()
const targets = useTargets()

/** While a budget has no limit, a drag or an arrow key on its field starts from `valueAtStartTime`. */
const BUDGETS = [
  { name: 'triangles', label: 'Triangle budget', caption: 'Triangles', unit: undefined, valueAtStartTime: 50_000 },
  { name: 'texture', label: 'Texture budget', caption: 'Textures', unit: 'px', valueAtStartTime: 2048 },
] as const

/** Sets a budget, where null means no limit. Returns the reason if the limit is refused. */
function setBudget(name: keyof Budgets, limit: number | null): string | null {
  if (limit !== null && !(limit >= 0 && limit <= Number.MAX_SAFE_INTEGER)) return 'A budget is a number from 0 up.'
  sheet.budgets = { ...sheet.budgets, [name]: limit && Math.round(limit) }
  return null
}

const describeLimit = (limit: number | null): string => (limit === null ? 'Any' : formatCount(limit))
</script>

<template>
  <header class="row strip">
    <h2 class="clipped">{{ list.name }}</h2>
    <span class="grow" />
    <span class="muted">Budgets:</span>
    <div v-for="{ name, label, caption, unit, valueAtStartTime } in BUDGETS" :key="name" class="row budget">
      <span class="muted">{{ caption }}</span>
      <NumberInput
        :label="label"
        :value="sheet.budgets[name] ?? valueAtStartTime"
        :text="describeLimit(sheet.budgets[name])"
        :unit="sheet.budgets[name] === null ? undefined : unit"
        :apply="(limit) => setBudget(name, limit)"
        :words="{ any: () => setBudget(name, null), '': () => setBudget(name, null) }"
      />
    </div>
    <PopoverButton :label="countOf(targets.ticked.length, 'engine')" :icon="Zap">
      <p class="hint">Flicker is judged in these.</p>
      <label v-for="target in targets.all" :key="target.id" class="check">
        <input
          type="checkbox"
          :checked="targets.ticked.includes(target)"
          @change="targets.tick(target.id, !targets.ticked.includes(target))"
        />{{ target.name }}
      </label>
    </PopoverButton>
    <select v-model="sheet.order" aria-label="Sort by" title="Sort by">
      <option v-for="(label, order) in TILE_ORDERS" :key="order" :value="order">{{ label }}</option>
    </select>
    <button
      class="button"
      :title="commandTooltip('exportReport')"
      :disabled="sheet.isReportDue"
      @click="sheet.isReportDue = true"
    >
      <FileOutput />{{ sheet.isReportDue ? 'Finishing…' : 'Export report' }}
    </button>
    <button
      class="button quiet icon"
      aria-label="Close the contact sheet"
      title="Close (Esc)"
      @click="layout.showsSheet = false"
    >
      <X />
    </button>
  </header>
</template>

<style scoped>
header.strip {
  flex-wrap: wrap;
  gap: 4px 10px;
  height: auto;
  padding: 4px 10px 4px 16px;
}

h2 {
  max-width: 30%;
  font-weight: 600;
}

.budget :deep(.number) {
  flex: none;
  width: 84px;
}

.strip select {
  width: 130px;
}
</style>
