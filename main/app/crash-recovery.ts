import { app, dialog } from 'electron'
import type { OpenModel } from './open-model'
import type { Page } from './page'

const REPEAT_CRASH_WINDOW_MS = 30_000

async function userWantsAnotherTry(page: Page, reason: string): Promise<boolean> {
  const { response } = await dialog.showMessageBox(page.window, {
    type: 'error',
    message: `The window keeps failing (${reason}).`,
    detail: 'The model may be too large for this computer, or the graphics driver may need an update.',
    buttons: ['Try Again', 'Quit'],
    cancelId: 1,
  })
  return response === 0
}

/** Starts a dead page again. If it dies again soon after, the model is the likely cause. The third time, the user decides. */
export function recoverFromCrashes(page: Page, model: OpenModel): void {
  let diedAt = -Infinity
  let deaths = 0
  page.window.webContents.on('render-process-gone', async (_, { reason }) => {
    if (reason === 'clean-exit' || page.window.isDestroyed()) return
    deaths = performance.now() - diedAt < REPEAT_CRASH_WINDOW_MS ? deaths + 1 : 1
    diedAt = performance.now()
    const losesModel = deaths > 1 && model.key !== null
    if (deaths > 1) model.close()
    if (deaths > 2 && !(await userWantsAnotherTry(page, reason))) return app.quit()
    page.reload()
    const text = `The window failed (${reason}) and was started again${losesModel ? ', this time without the model' : ''}.`
    page.emit('notice', { level: 'error', text })
  })
}
