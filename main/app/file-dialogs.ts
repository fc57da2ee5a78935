import { dirname, join } from 'node:path'
import { app, dialog, type OpenDialogOptions, type SaveDialogOptions } from 'electron'
import type { Page } from './page'
import { runWorkerTask } from './worker-process'

/** A dialog that starts on a dead network share freezes the app, so its folder must first answer within this time. */
const FOLDER_CHECK_TIMEOUT_MS = 4000

/** What a dialog is for. Each purpose remembers its own last folder. */
type DialogPurpose = 'model' | 'environment' | 'presets' | 'share' | 'program'

/**
 * Open and save dialogs that start in a useful folder, where Electron's own would start in Downloads. Dialogs for
 * models prefer the open model's folder, and the others prefer the folder that they were last used in.
 */
export class FileDialogs {
  private readonly lastFolders = new Map<DialogPurpose, string>()

  constructor(
    private readonly page: Page,
    private readonly modelPath: () => string | null,
  ) {}

  /** Resolves to the chosen paths, or to none if the user cancels. */
  async open(purpose: DialogPurpose, options: OpenDialogOptions): Promise<string[]> {
    const defaultPath = await this.findStartFolder(purpose)
    const { filePaths } = await dialog.showOpenDialog(this.page.window, { ...options, defaultPath })
    if (filePaths.length > 0) this.lastFolders.set(purpose, dirname(filePaths[0]))
    return filePaths
  }

  /** Suggests `name` for the file, and resolves to the chosen path, or to '' if the user cancels. */
  async save(purpose: DialogPurpose, name: string, options: SaveDialogOptions): Promise<string> {
    const defaultPath = join(await this.findStartFolder(purpose), name)
    const { filePath } = await dialog.showSaveDialog(this.page.window, { ...options, defaultPath })
    if (filePath) this.lastFolders.set(purpose, dirname(filePath))
    return filePath
  }

  private async findStartFolder(purpose: DialogPurpose): Promise<string> {
    const modelPath = this.modelPath()
    const modelFolder = modelPath && dirname(modelPath)
    const lastFolder = this.lastFolders.get(purpose)
    const preferredFolder = purpose === 'model' ? (modelFolder ?? lastFolder) : (lastFolder ?? modelFolder)
    if (!preferredFolder) return app.getPath('documents')
    const timeout = AbortSignal.timeout(FOLDER_CHECK_TIMEOUT_MS)
    const existingFolder = await runWorkerTask('findFolderOnDisk', preferredFolder, timeout).catch(() => '')
    return existingFolder || app.getPath('documents')
  }
}
