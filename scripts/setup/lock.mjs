// A lock file, which holds its owner's process id.
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { setTimeout as delay } from 'node:timers/promises'

/** A lock that is still empty after this long was left by a process that died before it could write its id. */
const EMPTY_LOCK_TIMEOUT_MS = 5000
const RETRY_INTERVAL_MS = 200

/** @param {unknown} error */
const codeOf = (error) => /** @type {NodeJS.ErrnoException} */ (error).code

/** Whether the process that took a lock is gone. @param {string} path */
function isAbandoned(path) {
  try {
    const owner = Number(readFileSync(path, 'utf8'))
    if (!owner) return Date.now() - statSync(path).mtimeMs > EMPTY_LOCK_TIMEOUT_MS
    // Signal 0 only tests whether the process exists.
    process.kill(owner, 0)
    return false
  } catch (error) {
    return codeOf(error) === 'ESRCH'
  }
}

/**
 * Lets one process at a time do a set-up step: a pipeline may start many commands at once in a new checkout.
 * It is needed before any package is installed, so it cannot use one.
 * @param {string} path @param {() => void | Promise<void>} step
 */
export async function exclusively(path, step) {
  for (;;) {
    try {
      writeFileSync(path, String(process.pid), { flag: 'wx' })
      break
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error
      if (isAbandoned(path)) rmSync(path, { force: true })
      else await delay(RETRY_INTERVAL_MS)
    }
  }
  try {
    await step()
  } finally {
    rmSync(path, { force: true })
  }
}
