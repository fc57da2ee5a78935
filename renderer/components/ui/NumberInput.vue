<script setup lang="ts">
import { computed, ref, useTemplateRef, watch } from 'vue'
import { roundToStep } from '@core/math/scalar'
import { formatNumber, parseNumber } from '@core/text/numbers'
import { trackDrag } from '../drag'

/** Each returns the reason if it refuses. */
type Apply<Arguments extends unknown[]> = (...args: Arguments) => string | null

const props = defineProps<{
  label: string
  value: number
  apply: Apply<[number]>
  /** What else may be typed, such as "auto". */
  words?: Record<string, Apply<[]>>
  /** The change for each pixel of a drag. Without it a drag multiplies, which suits a distance of any size. */
  step?: number
  digits?: number
  /** Shown in the value's place until the field has the focus. */
  text?: string
  unit?: string
  /** The value was not typed, but worked out. */
  derived?: boolean
  axis?: 'x' | 'y' | 'z'
}>()
/** The reason for the last refusal, for the owner to show. */
const problem = defineModel<string | null>('problem', { default: null })

const RATIO_PER_PIXEL = 1.015
const PIXELS_PER_ARROW = 10

const input = useTemplateRef('input')
/** What the user has typed and not yet applied. */
const draft = ref<string | null>(null)
const isFocused = ref(false)
const shown = computed(
  () => draft.value ?? (isFocused.value ? undefined : props.text) ?? formatNumber(props.value, props.digits ?? 10),
)
watch(
  () => props.value,
  () => (problem.value = null),
)

function commit(): void {
  if (draft.value === null) return
  const typed = draft.value.trim().toLowerCase()
  const number = parseNumber(props.unit && typed.endsWith(props.unit) ? typed.slice(0, -props.unit.length) : typed)
  const word = props.words && Object.hasOwn(props.words, typed) ? props.words[typed] : undefined
  const refusal = word ? word() : number === null ? `“${draft.value}” is not a number.` : props.apply(number)
  problem.value = refusal
  if (!refusal) draft.value = null
}

function enter(): void {
  isFocused.value = true
  if (input.value) input.value.value = shown.value
  input.value?.select()
}

function leave(): void {
  isFocused.value = false
  commit()
  draft.value = null
}

function revert(): void {
  draft.value = problem.value = null
  input.value?.blur()
}

function moved(from: number, pixels: number): number {
  if (props.step === undefined) return Number((from * RATIO_PER_PIXEL ** pixels).toPrecision(3))
  return roundToStep(from + pixels * props.step, props.step)
}

function nudge(pixels: number): void {
  draft.value = null
  if (Number.isFinite(props.value)) problem.value = props.apply(moved(props.value, pixels))
}

function scrub(down: PointerEvent): void {
  if (down.button !== 0 || document.activeElement === input.value) return
  down.preventDefault()
  const from = props.value
  let pixels = 0
  trackDrag(down, {
    move(dx, _, { shiftKey }) {
      pixels += shiftKey ? dx / 10 : dx
      if (Number.isFinite(from)) problem.value = props.apply(moved(from, pixels))
    },
    click: () => input.value?.focus(),
  })
}
</script>

<template>
  <div class="number" :class="[axis, { derived, refused: problem }]" @pointerdown="scrub">
    <input
      ref="input"
      type="text"
      :aria-label="label"
      :aria-invalid="Boolean(problem)"
      :value="shown"
      @input="draft = ($event.target as HTMLInputElement).value"
      @focus="enter"
      @blur="leave"
      @keydown.enter="commit"
      @keydown.esc.prevent="revert"
      @keydown.up.prevent="nudge(PIXELS_PER_ARROW)"
      @keydown.down.prevent="nudge(-PIXELS_PER_ARROW)"
    />
    <span v-if="unit" class="muted">{{ unit }}</span>
  </div>
</template>

<style scoped>
.number {
  display: flex;
  flex: 1;
  align-items: center;
  gap: 4px;
  min-width: 0;
  height: 26px;
  padding: 0 7px;
  border-radius: var(--radius);
  background: var(--sunken);
  cursor: ew-resize;
  touch-action: none;
}

.number:focus-within {
  outline: 1px solid var(--accent);
  cursor: text;
}

.number.refused {
  outline: 1px solid var(--danger);
}

input {
  width: 100%;
  outline: none;
  text-overflow: ellipsis;
  cursor: inherit;
}

.derived input:not(:focus) {
  color: var(--muted);
}

.x,
.y,
.z {
  padding-right: 2px;
}

.x {
  box-shadow: inset 2px 0 var(--x);
}

.y {
  box-shadow: inset 2px 0 var(--y);
}

.z {
  box-shadow: inset 2px 0 var(--z);
}
</style>
