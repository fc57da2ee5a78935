/** A press that moves less than this, in CSS pixels, is a click. */
const CLICK_TOLERANCE_PIXELS = 3

export interface DragHandlers {
  /** Called as the pointer moves, with the movement since the last call in CSS pixels. */
  move(dx: number, dy: number, event: PointerEvent): void
  /** Called if the pointer is released without having been dragged. */
  click?(event: PointerEvent): void
  /** Called last, whether the press was a drag, a click or was cancelled. */
  end?(): void
}

/** Follows the pointer from a `pointerdown` until it is released, wherever it goes. */
export function trackDrag(down: PointerEvent, handlers: DragHandlers): void {
  const element = down.currentTarget as HTMLElement
  const listening = new AbortController()
  const { signal } = listening
  let lastEvent = down
  element.setPointerCapture(down.pointerId)

  function onMove(event: PointerEvent): void {
    const dx = event.clientX - lastEvent.clientX
    const dy = event.clientY - lastEvent.clientY
    const mayBeClick = lastEvent === down && Math.hypot(dx, dy) < CLICK_TOLERANCE_PIXELS
    if (event.pointerId !== down.pointerId || mayBeClick) return
    lastEvent = event
    handlers.move(dx, dy, event)
  }

  function onEnd(event: PointerEvent): void {
    if (event.pointerId !== down.pointerId) return
    listening.abort()
    if (lastEvent === down && event.type === 'pointerup') handlers.click?.(event)
    handlers.end?.()
  }

  element.addEventListener('pointermove', onMove, { signal })
  element.addEventListener('pointerup', onEnd, { signal })
  element.addEventListener('lostpointercapture', onEnd, { signal })
}
