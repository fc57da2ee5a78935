// Helpers for work that an AbortSignal can end.

/** Whether work failed only because it was no longer wanted. The user is not told of that. */
export const isAbortError = (error: unknown): boolean => error instanceof DOMException && error.name === 'AbortError'

/** Settles as `promise` does, unless the signal aborts first: then it rejects with the signal's reason. */
export function abortable<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason)
    if (signal.aborted) onAbort()
    signal.addEventListener('abort', onAbort)
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', onAbort))
  })
}

/** Calls `callback` once when the signal aborts, or at once if it has already. */
export function whenAborted(signal: AbortSignal, callback: () => void): void {
  if (signal.aborted) callback()
  else signal.addEventListener('abort', callback, { once: true })
}

/** A controller that can be aborted by itself, and also aborts with `parent`. */
export function childController(parent: AbortSignal): AbortController {
  const child = new AbortController()
  if (parent.aborted) child.abort(parent.reason)
  else parent.addEventListener('abort', () => child.abort(parent.reason), { signal: child.signal })
  return child
}
