// The utility process that reads one model and sends it straight to the window, or runs one errand for main. Main ends
// it when that is done.
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { messageOf } from '@core/basics/errors'
import type { ImporterMessage } from '@core/ipc/contract'
import { isHeavy } from '@core/scene/scene'
import type { Sketch } from '@core/scene/sketch'
import { packScene } from '@core/scene/transfer'
import type { Answer, Task } from './app/importer-process'
import { ERRANDS } from './errands'
import { importModel, loadReaders } from './import/import-model'
import type { Stamps } from './import/stamps'

const PROGRESS_INTERVAL_MS = 50
/** With more, a collection takes long, and frees little. */
const MANY_MESHES = 1000

/** The file's bytes would otherwise be held while the window and the driver each make their copy of the model. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc')
  runInNewContext('globalThis.gc?.()')
}

async function load(
  { path, options, viewOptions, isUnseen }: Extract<Task, { path: string }>,
  port: Electron.MessagePortMain,
): Promise<void> {
  // A started port is not collected, and so not closed, while the window is still reading.
  port.start()
  const send = (message: ImporterMessage): void => port.postMessage(message)
  send({ kind: 'view', viewOptions })
  let lastReport = 0
  function progress(fraction: number): void {
    if (performance.now() - lastReport < PROGRESS_INTERVAL_MS) return
    lastReport = performance.now()
    send({ kind: 'progress', fraction })
  }
  const onSketch = isUnseen ? undefined : (sketch: Sketch): void => send({ kind: 'sketch', sketch })
  const stamps: Stamps = new Map()
  try {
    const scene = await importModel(path, { ...options, progress, stamps, onSketch, isForShow: true }).finally(() =>
      process.parentPort.postMessage(stamps),
    )
    if (isHeavy(scene) && scene.meshes.length < MANY_MESHES) collectGarbage()
    for (const message of packScene(scene)) send(message)
  } catch (error) {
    send({ kind: 'error', cause: messageOf(error) })
  }
}

// The listener stays, since it is what keeps the process alive until the window has read everything.
process.parentPort.on('message', async ({ data, ports: [port] }) => {
  const task: Task = data
  if ('path' in task) return load(task, port)
  const answer: Answer = await ERRANDS[task.errand](task.argument as never, port).then(
    (result) => ({ result }),
    (error) => ({ problem: messageOf(error) }),
  )
  process.parentPort.postMessage(answer)
})

if (process.argv.includes('--warm')) void loadReaders(['glb', 'obj', 'stl', 'ply', 'fbx'])
