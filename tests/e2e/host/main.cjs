// An Electron app that runs Clipspace's built main script again and again in one process, so that tests share a launch.
//
// Each run evaluates the script afresh, with its own arguments and data folder, and so gets a new window, a new page and
// new stores. Only processes outlive a run, with their switches and the shaders and scripts that they have compiled. The
// script is not changed: it is handed an `electron` module in which exiting ends only the run.
const { once } = require('node:events')
const { readFileSync } = require('node:fs')
const { createRequire } = require('node:module')
const { dirname, join } = require('node:path')
const { compileFunction } = require('node:vm')
const electron = require('electron')
const { killProcess, PooledWorker } = require('./worker-pool.cjs')

const { app, BrowserWindow, dialog, Menu, protocol, utilityProcess, WebContentsView } = electron
const APP_FOLDER = join(__dirname, '..', '..', '..')
const SCRIPT_PATH = join(APP_FOLDER, 'out', 'main', 'index.cjs')

const requireFromScript = createRequire(SCRIPT_PATH)
const script = compileFunction(readFileSync(SCRIPT_PATH, 'utf8'), ['require', 'exports', '__dirname', 'setTimeout'], {
  filename: SCRIPT_PATH,
})
const hostEnv = { ...process.env }
const nativeDialogs = { ...dialog }

function doNothing() {}

/** Returns a view of `target` in which the members of `overrides` take the place of its own. */
function override(target, overrides) {
  return new Proxy(target, {
    get(_, name) {
      if (Object.hasOwn(overrides, name)) return overrides[name]
      return typeof target[name] === 'function' ? target[name].bind(target) : target[name]
    },
  })
}

/** Evaluates the app's script, with `overrides` in the place of some exports of the `electron` module. */
function evaluateScript(overrides, startTimer = setTimeout) {
  // Electron's exports are getters that load on demand, so they are copied without being read.
  const descriptors = { ...Object.getOwnPropertyDescriptors(electron), ...Object.getOwnPropertyDescriptors(overrides) }
  const electronModule = Object.defineProperties({}, descriptors)
  const requireModule = (id) => (id === 'electron' ? electronModule : requireFromScript(id))
  script(requireModule, {}, dirname(SCRIPT_PATH), startTimer)
}

/**
 * Runs the app until it exits, and resolves to its exit status once all that it started is gone. Its utility processes
 * come from the pool, unless it is to have `ownWorkers`.
 */
async function runApp({ args, env, ownWorkers = false }) {
  process.argv = [process.execPath, APP_FOLDER, ...args]
  process.env = { ...hostEnv, ...env }
  const listeners = []
  const workers = new Set()
  const exit = Promise.withResolvers()
  let hasExited = false

  const trackListeners = (method) => (event, listener) => {
    listeners.push([event, listener])
    return app[method](event, listener)
  }
  function fork(scriptPath, workerArgs, options) {
    const worker = ownWorkers
      ? utilityProcess.fork(scriptPath, workerArgs, { ...options, env: process.env })
      : new PooledWorker(scriptPath)
    workers.add(worker)
    if (hasExited) killProcess(worker)
    return worker.once('exit', () => workers.delete(worker))
  }
  function handle(scheme, handler) {
    if (protocol.isProtocolHandled(scheme)) protocol.unhandle(scheme)
    protocol.handle(scheme, handler)
  }
  function startTimer(callback, delayMs) {
    return setTimeout(() => {
      if (!hasExited) callback()
    }, delayMs)
  }

  const overrides = {
    app: override(app, {
      on: trackListeners('on'),
      once: trackListeners('once'),
      exit: exit.resolve,
      // Chromium takes these settings only before it is ready, and has had them from the first evaluation.
      setPath: doNothing,
      disableDomainBlockingFor3DAPIs: doNothing,
      commandLine: override(app.commandLine, { appendSwitch: doNothing }),
    }),
    protocol: override(protocol, { handle, registerSchemesAsPrivileged: doNothing }),
    utilityProcess: { fork },
  }
  evaluateScript(overrides, startTimer)

  const status = await exit.promise
  hasExited = true
  for (const [event, listener] of listeners) app.off(event, listener)
  for (const window of BrowserWindow.getAllWindows()) window.destroy()
  Menu.setApplicationMenu(null)
  Object.assign(dialog, nativeDialogs)
  const workerExits = [...workers].map((worker) => once(worker, 'exit'))
  for (const worker of workers) killProcess(worker)
  await Promise.all(workerExits)
  return status ?? 0
}

/** Runs the built command line, whose hidden window is a run of the app, and resolves to its status and its output. */
async function runCommand({ args, env }) {
  process.env = { ...hostEnv, ...env }
  const output = { stdout: '', stderr: '' }
  for (const name of Object.keys(output)) {
    process[name].write = (text) => {
      output[name] += text
      return true
    }
  }
  const runElectron = async (appArgs) => ({ status: await runApp({ args: appArgs, env }), log: '' })
  try {
    const status = await requireFromScript('./cli.cjs').runCli(args, runElectron)
    return { status, ...output }
  } finally {
    for (const name of Object.keys(output)) delete process[name].write
    process.stdout.removeAllListeners('error')
  }
}

/**
 * Opens an empty page of the app's origin, in no window. Under `--process-per-site` every run's page joins its process,
 * which so stays alive with the scripts that it has compiled. Only pages that are isolated alike can share a process.
 */
async function openPlaceholderPage() {
  await app.whenReady()
  const headers = {
    'Content-Type': 'text/html',
    'Cross-Origin-Opener-Policy': 'same-origin',
    'Cross-Origin-Embedder-Policy': 'require-corp',
  }
  protocol.handle('app', () => new Response('', { headers }))
  const view = new WebContentsView()
  await view.webContents.loadURL('app://clipspace/placeholder')
  return view
}

app.commandLine.appendSwitch('process-per-site')
// The first evaluation only sets Chromium up, since it is never told that Chromium is ready.
evaluateScript({ app: override(app, { on: doNothing, whenReady: () => new Promise(doNothing) }) })
// Electron would otherwise quit when a run's last window closes.
app.on('window-all-closed', doNothing)

globalThis.host = {
  runApp,
  runCommand,
  async start() {
    this.placeholder = await openPlaceholderPage()
  },
}
