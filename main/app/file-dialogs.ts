import { dirname, join } from 'node:path'
import { app, dialog, type OpenDialogOptions, type SaveDialogOptions } from 'electron'
import type { Page } from './page'
import { runWorkerTask } from './worker-process'

/** A dialog that is sent to a dead share freezes the app, so a folder has this long to answer first. */
const FOLDER_CHECK_TIMEOUT_MS = 4000

/** Each remembers a folder of its own. A model's dialogs start beside the open one. */
type DialogPurpose = 'model' | 'environment' | 'presets' | 'share' | 'program'

/** Dialogs that start where the user was last, or else beside the open model. Without a folder, Electron's start in Downloads. */
export class FileDialogs {
  private readonly lastFolders = new Map<DialogPurpose, string>()

  constructor(
    private readonly page: Page,
    private readonly modelPath: () => string | null,
  ) {}

  async open(purpose: DialogPurpose, options: OpenDialogOptions): Promise<string[]> {
    const defaultPath = await this.findStartFolder(purpose)
    const { filePaths } = await dialog.showOpenDialog(this.page.window, { ...options, defaultPath })
    if (filePaths.length > 0) this.lastFolders.set(purpose, dirname(filePaths[0]))
    return filePaths
  }

  /** Resolves to '' if the user cancels. */
  async save(purpose: DialogPurpose, name: string, options: SaveDialogOptions): Promise<string> {
    const defaultPath = join(await this.findStartFolder(purpose), name)
    const { filePath } = await dialog.showSaveDialog(this.page.window, { ...options, defaultPath })
    if (filePath) this.lastFolders.set(purpose, dirname(filePath))
    return filePath
  }

  private async findStartFolder(purpose: DialogPurpose): Promise<string> {
    const model = this.modelPath()
    const own = model && dirname(model)
    const last = this.lastFolders.get(purpose)
    const wanted = purpose === 'model' ? (own ?? last) : (last ?? own)
    const found =
      wanted &&
      (await runWorkerTask('folderAround', wanted, AbortSignal.timeout(FOLDER_CHECK_TIMEOUT_MS)).catch(() => ''))
    return found || app.getPath('documents')
  }
}
