// Decides who gets a key press: the focused control, the app's shortcuts, or the system's menu bar.
import { useEventListener } from '@vueuse/core'

const isInside = (target: EventTarget | null, selector: string): boolean =>
  target instanceof Element && target.closest(selector) !== null

/** Whether an event's target is a text field. */
export const isTyping = (target: EventTarget | null): boolean => isInside(target, 'input[type=text], textarea')

/**
 * Whether a key without a modifier belongs to the control that has the focus, and so must not run a shortcut.
 * Text fields and dialogs take every key, and so do menus and lists, where a letter jumps to an item.
 */
export function isKeyHandledByControl(keys: string, target: EventTarget | null): boolean {
  if (isTyping(target) || isInside(target, 'select, .popup, [role=dialog]')) return true
  if (keys === 'Space') return isInside(target, 'button, input[type=checkbox]')
  const isNavigationKey = /^(Arrow|Home|Page)/.test(keys)
  return isNavigationKey && isInside(target, 'input, [role=slider], [role=tab], [role=tree], [aria-label=Observer]')
}

/**
 * Stops the menu bar from taking the keyboard after Alt was held for a drag or a shortcut. On Windows and Linux,
 * releasing Alt focuses the menu bar, but Electron does that only if the page has not prevented the key event.
 */
export function keepAltFromMenuBar(): void {
  let wasAltUsedAsModifier = false

  function onInput(event: KeyboardEvent | MouseEvent): void {
    if (event instanceof KeyboardEvent && event.key === 'Alt') {
      if (event.type === 'keyup' && wasAltUsedAsModifier) event.preventDefault()
      else if (!event.repeat) wasAltUsedAsModifier = false
      return
    }
    const isHovering = event.type === 'pointermove' && (event as MouseEvent).buttons === 0
    if (event.altKey && !isHovering) wasAltUsedAsModifier = true
  }

  useEventListener(['keydown', 'pointerdown', 'pointermove', 'wheel'], onInput, { capture: true, passive: true })
  useEventListener('keyup', onInput, { capture: true, passive: false })
}
