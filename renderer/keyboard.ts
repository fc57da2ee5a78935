// Which key presses are a control's own, and so are no shortcuts.
const isInside = (target: EventTarget | null, selector: string): boolean =>
  target instanceof Element && target.closest(selector) !== null
export const isTyping = (target: EventTarget | null): boolean => isInside(target, 'input[type=text], textarea')

/** Whether a plain key belongs to the control that has the focus. Menus and lists take letters to find an item. */
export function isKeyHandledByControl(keys: string, target: EventTarget | null): boolean {
  if (isTyping(target) || isInside(target, 'select, .popup, [role=dialog]')) return true
  if (keys === 'Space') return isInside(target, 'button, input[type=checkbox]')
  return (
    /^(Arrow|Home|Page)/.test(keys) &&
    isInside(target, 'input, [role=slider], [role=tab], [role=tree], [aria-label=Observer]')
  )
}

/**
 * On Windows and Linux, an Alt that is pressed and let go hands the keys to the menu bar, even if it was held for a
 * drag or a shortcut. Electron does that only with a key event that the page has left alone.
 */
export function keepAltFromMenuBar(): void {
  let wasUsed = false
  const note = (event: KeyboardEvent | MouseEvent): void => {
    const isAlt = event instanceof KeyboardEvent && event.key === 'Alt'
    if (!isAlt) wasUsed ||= event.altKey && (event.type !== 'pointermove' || (event as MouseEvent).buttons > 0)
    else if (event.type === 'keyup' && wasUsed) event.preventDefault()
    else if (!event.repeat) wasUsed = false
  }
  for (const type of ['keydown', 'keyup', 'pointerdown', 'pointermove', 'wheel'] as const)
    window.addEventListener(type, note, { capture: true, passive: type !== 'keyup' })
}
