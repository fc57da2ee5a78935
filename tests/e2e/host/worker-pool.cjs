// Lends utility processes to the runs of the app. The app starts one for each load, validation and watch, and kills it
// afterwards. Starting them would take a quarter of the tests' time, so one that is idle when it is killed is used again.
const { EventEmitter } = require('node:events')
const { utilityProcess } = require('electron')

const idleProcesses = new Set()

function takeProcess(scriptPath) {
  const [idle] = idleProcesses
  if (idleProcesses.delete(idle)) return idle
  const child = utilityProcess.fork(scriptPath, [], { serviceName: 'Clipspace pooled worker' })
  return child.once('exit', () => idleProcesses.delete(child))
}

/** Kills a utility process, even one that has not started yet. */
function killProcess(child) {
  if (!child.kill()) child.once('spawn', () => child.kill())
}

/** Stands in for one UtilityProcess of the app's, from its start until it exits. */
class PooledWorker extends EventEmitter {
  #child
  /** The app's worker script answers each message with one message, so it is idle when this is 0. */
  #unansweredCount = 0
  #isKilled = false

  #onMessage = (message) => {
    this.#unansweredCount--
    if (!this.#isKilled) this.emit('message', message)
  }

  #onExit = (status) => this.emit('exit', status)

  constructor(scriptPath) {
    super()
    this.#child = takeProcess(scriptPath).on('message', this.#onMessage).on('exit', this.#onExit)
  }

  postMessage(message, ports) {
    if (this.#isKilled) return
    this.#unansweredCount++
    this.#child.postMessage(message, ports)
  }

  /** Really kills a process that is at work, and hands an idle one back to the pool. */
  kill() {
    if (this.#isKilled) return true
    this.#isKilled = true
    const child = this.#child
    if (this.#unansweredCount > 0) {
      killProcess(child)
    } else {
      idleProcesses.add(child.off('message', this.#onMessage).off('exit', this.#onExit))
      setImmediate(this.#onExit, 0)
    }
    return true
  }
}

module.exports = { killProcess, PooledWorker }
