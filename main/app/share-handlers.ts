import { basename, parse } from 'node:path'
import * as electron from 'electron'
import type { FileDialogs } from './file-dialogs'
import type { ModelList } from './model-list'
import type { OpenModel } from './open-model'
import type { Page, RequestHandlers } from './page'
import { runWorkerTask } from './worker-process'

/** Electron 33 has `clipboard.writeImage`. Electron 45 has `ClipboardItem` in its place. */
interface OlderClipboard {
  writeImage?(image: Electron.NativeImage): void
}

/**
 * Puts a picture on the clipboard. The page cannot do this itself: Chromium refuses a page that has had no recent
 * click, as after a choice from the menu bar.
 */
async function copyPicture(png: Uint8Array): Promise<void> {
  const clipboard: Electron.Clipboard & OlderClipboard = electron.clipboard
  if (clipboard.writeImage) return clipboard.writeImage(electron.nativeImage.createFromBuffer(Buffer.from(png)))
  const type = 'image/png'
  await clipboard.write([new electron.ClipboardItem({ [type]: new Blob([png.slice()], { type }) })])
}

/**
 * Returns the handlers of the requests that save or copy pictures, videos and reports. The page supplies the contents,
 * but only the user chooses where they go.
 */
export function shareHandlers(page: Page, model: OpenModel, list: ModelList, dialogs: FileDialogs): RequestHandlers {
  /** Asks where to save, and suggests the name of `subject` followed by `suffix`, such as "chair-report.html". */
  async function save(
    fileType: string,
    suffix: string,
    contents: Uint8Array | string,
    subject = model.key,
  ): Promise<void> {
    const filters = [{ name: fileType, extensions: [suffix.slice(suffix.indexOf('.') + 1)] }]
    const path = await dialogs.save('share', parse(subject ?? 'clipspace').name + suffix, { filters })
    if (!path) return
    await runWorkerTask('writeFile', { path, contents })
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
