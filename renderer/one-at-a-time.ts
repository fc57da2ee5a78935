/**
 * Wraps a task that brings something up to date, so that only one run of it is under way. Calls that come during a run
 * are answered by one more run after it. That way a steady stream of changes, as from a drag, still sees results.
 */
export function oneAtATime(task: () => Promise<void>): () => Promise<void> {
  let isRunning = false
  let isRequested = false
  return async () => {
    isRequested = true
    if (isRunning) return
    isRunning = true
    try {
      while (isRequested) {
        isRequested = false
        await task()
      }
    } finally {
      isRunning = false
    }
  }
}
