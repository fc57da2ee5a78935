// Electron loads this before the app, which it keeps from starting until `app.release()` is called. Playwright now and
// then loses a window that opens while it is still attaching, and holds the app back itself only when it has found the
// Electron executable on its own.
const { app } = require('electron')

// The app must not take this script for a file to open.
process.argv.splice(process.argv.indexOf('-r'), 2)
const ready = app.whenReady()
const released = new Promise((resolve) => Object.assign(app, { release: resolve }))
app.whenReady = () => released.then(() => ready)
