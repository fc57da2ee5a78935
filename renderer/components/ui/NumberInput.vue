<script setup lang="ts">
// A field for a number, which can be typed, dragged sideways or stepped with the arrow keys.
import { computed, ref, useTemplateRef, watch } from 'vue'
import { roundToStep } from '@core/math/scalar'
import { formatNumber, parseNumber } from '@core/text/numbers'
import { trackDrag } from '../drag'

/** Applies what the user entered. Returns the reason if that is refused, and otherwise null. */
type Apply<Arguments extends unknown[]> = (...args: Arguments) => string | null

const props = defineProps<{
  label: string
  value: number
  apply: Apply<[number]>
  /** The words that may be typed instead of a number, such as "auto", and what each does. */
  words?: Record<string, Apply<[]>>
  /** The change for each pixel of a drag. Without it a drag multiplies, which suits a distance of any size. */
  step?: number
  /** How many significant digits to show. */
  digits?: number
  /** The text to show instead of the value while the field does not have the focus. */
  text?: string
  unit?: string
  /** Whether the value was worked out rather than typed. Such a value is shown muted. */
  derived?: boolean
  /** The axis whose colour marks the field's edge. */
  axis?: 'x' | 'y' | 'z'
}>()
/** The reason for the last refusal, for the owner to show. */
const problem = defineModel<string | null>('problem', { default: null })

/** What each pixel of a drag multiplies the value by, when there is no `step`. */
const RATIO_PER_PIXEL = 1.015
/** An arrow key acts like a drag of this many pixels. */
const PIXELS_PER_ARROW = 10

const input = useTemplateRef('input')
/** What the user has typed and not yet applied. */
const draft = ref<string | null>(null)
const isFocused = ref(false)
const displayedText = computed(() => {
  if (draft.value !== null) return draft.value
  if (!isFocused.value && props.text !== undefined) return props.text
  return formatNumber(props.value, props.digits ?? 10)
})
watch(
  () => props.value,
  () => {
    problem.value = null
  },
)

/** Applies a typed word, or a number that may end in the unit. Returns the reason if the text is refused. */
function applyText(text: string): string | null {
  const typed = text.trim().toLowerCase()
  if (props.words && Object.hasOwn(props.words, typed)) return props.words[typed]()
  const withoutUnit = props.unit && typed.endsWith(props.unit) ? typed.slice(0, -props.unit.length) : typed
  const number = parseNumber(withoutUnit)
  return number === null ? `“${text}” is not a number.` : props.apply(number)
}

function commit(): void {
  if (draft.value === null) return
  const refusal = applyText(draft.value)
  problem.value = refusal
  if (!refusal) draft.value = null
}

function onFocus(): void {
  isFocused.value = true
  if (input.value) input.value.value = displayedText.value
  input.value?.select()
}

function onBlur(): void {
  isFocused.value = false
  commit()
  draft.value = null
}

function revert(): void {
  problem.value = null
  draft.value = null
  input.value?.blur()
}

function valueAfterDrag(valueAtStartTime: number, pixels: number): number {
  if (props.step === undefined) return Number((valueAtStartTime * RATIO_PER_PIXEL ** pixels).toPrecision(3))
  return roundToStep(valueAtStartTime + pixels * props.step, props.step)
}

function nudge(pixels: number): void {
  draft.value = null
  if (Number.isFinite(props.value)) problem.value = props.apply(valueAfterDrag(props.value, pixels))
}

/** Changes the value as the pointer is dragged, ten times more slowly with Shift. A click starts typing instead. */
function scrub(down: PointerEvent): void {
  if (down.button !== 0 || document.activeElement === input.value) return
  down.preventDefault()
  const valueAtStartTime = props.value
  let pixels = 0
  trackDrag(down, {
    move(dx, _, { shiftKey }) {
      pixels += shiftKey ? dx / 10 : dx
      if (Number.isFinite(valueAtStartTime)) problem.value = props.apply(valueAfterDrag(valueAtStartTime, pixels))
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
      :value="displayedText"
      @input="draft = ($event.target as HTMLInputElement).value"
      @focus="onFocus"
      @blur="onBlur"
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
