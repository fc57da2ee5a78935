// Assertions that wait for what they assert. The app answers most input a few frames later, or from another process.
import { expect } from '@playwright/test'

/** The pauses between one look and the next, in milliseconds. The last is repeated. */
const INTERVALS_MS = [20, 50, 100, 250]

/** Waits until the assertions in `check` hold, and fails with their last error if they never do. */
export function eventually(check) {
  return expect(check).toPass({ intervals: INTERVALS_MS })
}

export { expect }
