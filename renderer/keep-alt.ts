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
