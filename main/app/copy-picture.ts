import * as electron from 'electron'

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
