import { app, dialog } from 'electron'
import type { OpenModel } from './open-model'
import type { Page } from './page'

/** A crash within this time of the one before counts as a repeat of it. */
const REPEAT_CRASH_WINDOW_MS = 30_000

async function askToTryAgain(page: Page, reason: string): Promise<boolean> {
  const { response } = await dialog.showMessageBox(page.window, {
    type: 'error',
    message: `The window keeps failing (${reason}).`,
    detail: 'The model may be too large for this computer, or the graphics driver may need an update.',
    buttons: ['Try Again', 'Quit'],
    cancelId: 1,
  })
  return response === 0
}

/**
 * Reloads the page whenever its process dies. If it dies again soon after, the model is the likely cause, so the page
 * comes back without it. From the third crash in a row, the user decides whether to go on.
 */
export function recoverFromCrashes(page: Page, model: OpenModel): void {
  let lastCrashAtMs = -Infinity
  let crashesInARow = 0
  page.window.webContents.on('render-process-gone', async (_, { reason }) => {
    if (reason === 'clean-exit' || page.window.isDestroyed()) return
    crashesInARow = performance.now() - lastCrashAtMs < REPEAT_CRASH_WINDOW_MS ? crashesInARow + 1 : 1
    lastCrashAtMs = performance.now()
    const losesModel = crashesInARow > 1 && model.key !== null
    if (crashesInARow > 1) model.close()
    if (crashesInARow > 2 && !(await askToTryAgain(page, reason))) return app.quit()
    page.reload()
    const modelNote = losesModel ? ', this time without the model' : ''
    const text = `The window failed (${reason}) and was started again${modelNote}.`
    page.emit('notice', { level: 'error', text })
  })
}
