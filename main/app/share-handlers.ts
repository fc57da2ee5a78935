import { basename, parse } from 'node:path'
import { copyPicture } from './copy-picture'
import type { FileDialogs } from './file-dialogs'
import { runErrand } from './importer-process'
import type { ModelList } from './model-list'
import type { OpenModel } from './open-model'
import type { Handlers, Page } from './page'

/** The page gives the contents. Only the user chooses where they go. */
export function shareHandlers(page: Page, model: OpenModel, list: ModelList, dialogs: FileDialogs): Handlers {
  async function save(kind: string, suffix: string, contents: Uint8Array | string, subject = model.key): Promise<void> {
    const filters = [{ name: kind, extensions: [suffix.slice(suffix.indexOf('.') + 1)] }]
    const path = await dialogs.save('share', parse(subject ?? 'clipspace').name + suffix, { filters })
    if (!path) return
    await runErrand('write', { path, contents })
    page.emit('notice', { level: 'info', text: `Saved ${basename(path)}.` })
  }

  return {
    saveScreenshot: (png) => save('PNG picture', '-screenshot.png', png),
    copyScreenshot: copyPicture,
    saveVideo: ({ bytes, extension }) => save('Video', `-turntable.${extension}`, bytes),
    saveReport: (html) => save('Web page', '-report.html', html),
    saveSheetReport: (html) => save('Web page', '-report.html', html, list.name),
  }
}
