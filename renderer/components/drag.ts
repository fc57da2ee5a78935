/** A press that moves less than this, in CSS pixels, is a click. */
const CLICK_TOLERANCE_PIXELS = 3

export interface DragHandlers {
  /** With the movement since the last call, in CSS pixels. */
  move(dx: number, dy: number, event: PointerEvent): void
  click?(event: PointerEvent): void
  end?(): void
}

/** Follows the pointer from a `pointerdown` until it is released, wherever it goes. */
export function trackDrag(down: PointerEvent, handlers: DragHandlers): void {
  const element = down.currentTarget as HTMLElement
  const listening = new AbortController()
  const { signal } = listening
  let last = down
  element.setPointerCapture(down.pointerId)

  function onMove(event: PointerEvent): void {
    const dx = event.clientX - last.clientX
    const dy = event.clientY - last.clientY
    if (event.pointerId !== down.pointerId || (last === down && Math.hypot(dx, dy) < CLICK_TOLERANCE_PIXELS)) return
    last = event
    handlers.move(dx, dy, event)
  }

  function onEnd(event: PointerEvent): void {
    if (event.pointerId !== down.pointerId) return
    listening.abort()
    if (last === down && event.type === 'pointerup') handlers.click?.(event)
    handlers.end?.()
  }

  element.addEventListener('pointermove', onMove, { signal })
  element.addEventListener('pointerup', onEnd, { signal })
  element.addEventListener('lostpointercapture', onEnd, { signal })
}
