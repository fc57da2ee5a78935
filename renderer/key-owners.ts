// Which key presses are a control's own, and so are no shortcuts.
const isIn = (target: EventTarget | null, selector: string): boolean =>
  target instanceof Element && target.closest(selector) !== null
export const isTyping = (target: EventTarget | null): boolean => isIn(target, 'input[type=text], textarea')

/** Whether a plain key belongs to the control that has the focus. Menus and lists take letters to find an item. */
export function isTaken(keys: string, target: EventTarget | null): boolean {
  if (isTyping(target) || isIn(target, 'select, .popup, [role=dialog]')) return true
  if (keys === 'Space') return isIn(target, 'button, input[type=checkbox]')
  return (
    /^(Arrow|Home|Page)/.test(keys) &&
    isIn(target, 'input, [role=slider], [role=tab], [role=tree], [aria-label=Observer]')
  )
}
