// The utility process that reads one model and sends it straight to the window, or runs one errand for main. Main ends
// it when that is done.
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { serializeError } from '@core/basics/errors'
import type { ImporterMessage } from '@core/ipc/contract'
import type { LoadPreview } from '@core/scene/load-preview'
import { isHeavy } from '@core/scene/scene'
import { packScene } from '@core/scene/transfer'
import type { TaskReply, WorkerRequest } from './app/worker-process'
import type { FileStamps } from './import/file-stamps'
import { importModel, loadReaders } from './import/import-model'
import { WORKER_TASKS } from './worker-tasks'

const PROGRESS_INTERVAL_MS = 50
/** With more, a collection takes long, and frees little. */
const MAX_MESHES_FOR_GC = 1000

/** The file's bytes would otherwise be held while the window and the driver each make their copy of the model. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc')
  runInNewContext('globalThis.gc?.()')
}

async function loadAndSend(
  { path, options, viewOptions, isHeadless: isUnseen }: Extract<WorkerRequest, { path: string }>,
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
  const onSketch = isUnseen ? undefined : (sketch: LoadPreview): void => send({ kind: 'sketch', sketch })
  const stamps: FileStamps = new Map()
  try {
    const scene = await importModel(path, {
      ...options,
      progress,
      stamps,
      onPreview: onSketch,
      isForDisplay: true,
    }).finally(() => process.parentPort.postMessage(stamps))
    if (isHeavy(scene) && scene.meshes.length < MAX_MESHES_FOR_GC) collectGarbage()
    for (const message of packScene(scene)) send(message)
  } catch (error) {
    send({ kind: 'error', error: serializeError(error) })
  }
}

// The listener stays, since it is what keeps the process alive until the window has read everything.
process.parentPort.on('message', async ({ data, ports: [port] }) => {
  const task: WorkerRequest = data
  if ('path' in task) return loadAndSend(task, port)
  const answer: TaskReply = await WORKER_TASKS[task.errand](task.argument as never, port).then(
    (result) => ({ result }),
    (error) => ({ error: serializeError(error) }),
  )
  process.parentPort.postMessage(answer)
})

if (process.argv.includes('--warm')) void loadReaders(['glb', 'obj', 'stl', 'ply', 'fbx'])
