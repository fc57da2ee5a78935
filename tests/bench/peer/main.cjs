// The app that Clipspace is compared with, in the same Electron. It is a three.js viewer, or with `--empty` a window
// with one word in it.
const { app, BrowserWindow } = require('electron')

app.setPath('userData', process.env.CLIPSPACE_DATA_DIR)
app.commandLine.appendSwitch('ignore-gpu-blocklist')
app.whenReady().then(() => {
  const window = new BrowserWindow({ width: 1600, height: 788, useContentSize: true })
  void window.loadFile(process.argv.includes('--empty') ? 'empty.html' : 'three.html')
})
