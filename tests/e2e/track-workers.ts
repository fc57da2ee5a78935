/**
 * Runs in the main process, before the app starts. Keeps `globalThis.workers`, the utility processes that the app has
 * started and not yet lost, each as `{ child, name, isSpare, beforeMessage }`. Electron's own list cannot tell a spare
 * importer from one that is about to end. A test may set `beforeMessage`, which is called before a message is sent.
 */
export function trackWorkers({ utilityProcess }) {
  const { fork } = utilityProcess
  globalThis.workers = new Set()
  utilityProcess.fork = (scriptPath, args, options) => {
    const child = fork(scriptPath, args, options)
    const worker = { child, name: options.serviceName, isSpare: args.includes('--warm'), beforeMessage: null }
    const postMessage = child.postMessage.bind(child)
    child.postMessage = (...message) => {
      worker.isSpare = false
      worker.beforeMessage?.()
      postMessage(...message)
    }
    globalThis.workers.add(worker)
    return child.once('exit', () => globalThis.workers.delete(worker))
  }
}
