import { basename, parse } from 'node:path'
import * as electron from 'electron'
import type { FileDialogs } from './file-dialogs'
import type { ModelList } from './model-list'
import type { OpenModel } from './open-model'
import type { Page, RequestHandlers } from './page'
import { runWorkerTask } from './worker-process'

/** The page gives the contents. Only the user chooses where they go. */
export function shareHandlers(page: Page, model: OpenModel, list: ModelList, dialogs: FileDialogs): RequestHandlers {
  async function save(kind: string, suffix: string, contents: Uint8Array | string, subject = model.key): Promise<void> {
    const filters = [{ name: kind, extensions: [suffix.slice(suffix.indexOf('.') + 1)] }]
    const path = await dialogs.save('share', parse(subject ?? 'clipspace').name + suffix, { filters })
    if (!path) return
    await runWorkerTask('write', { path, contents })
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

/** Electron 33 has this, and 45 has `ClipboardItem` in its place. */
interface OlderClipboard {
  writeImage?(image: Electron.NativeImage): void
}

/** Main does it, since Chromium refuses a page that has had no recent click, as after a choice from the menu bar. */
export async function copyPicture(png: Uint8Array): Promise<void> {
  const clipboard: Electron.Clipboard & OlderClipboard = electron.clipboard
  if (clipboard.writeImage) return clipboard.writeImage(electron.nativeImage.createFromBuffer(Buffer.from(png)))
  const type = 'image/png'
  await clipboard.write([new electron.ClipboardItem({ [type]: new Blob([png.slice()], { type }) })])
}
