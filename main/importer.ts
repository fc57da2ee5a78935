// The entry point of the utility processes. Such a process reads one model and sends it straight to the page, or runs
// worker tasks for the main process. The main process ends it when the work is done.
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
/** With this many meshes or more, a garbage collection takes long and frees little. */
const MAX_MESHES_FOR_GC = 1000

/** Frees the file's bytes, which would otherwise be held while the page and the driver each copy the model. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc')
  runInNewContext('globalThis.gc?.()')
}

/** Reads a model, and sends it to the page through `port`. The main process is told which files were read. */
async function loadAndSend(
  { path, options, viewOptions, isHeadless }: Extract<WorkerRequest, { path: string }>,
  port: Electron.MessagePortMain,
): Promise<void> {
  // A started port is not garbage-collected, and so not closed, while the page is still reading from it.
  port.start()
  const send = (message: ImporterMessage): void => port.postMessage(message)
  send({ kind: 'view', viewOptions })
  let lastProgressAtMs = 0
  function progress(fraction: number): void {
    if (performance.now() - lastProgressAtMs < PROGRESS_INTERVAL_MS) return
    lastProgressAtMs = performance.now()
    send({ kind: 'progress', fraction })
  }
  const onPreview = isHeadless ? undefined : (preview: LoadPreview): void => send({ kind: 'preview', preview })
  const stamps: FileStamps = new Map()
  try {
    const scene = await importModel(path, {
      ...options,
      progress,
      stamps,
      onPreview,
      isForDisplay: true,
    }).finally(() => process.parentPort.postMessage(stamps))
    if (isHeavy(scene) && scene.meshes.length < MAX_MESHES_FOR_GC) collectGarbage()
    for (const message of packScene(scene)) send(message)
  } catch (error) {
    send({ kind: 'error', error: serializeError(error) })
  }
}

// This listener is never removed, since it keeps the process alive until the page has read everything.
process.parentPort.on('message', async ({ data, ports: [port] }) => {
  const request: WorkerRequest = data
  if ('path' in request) return loadAndSend(request, port)
  const reply: TaskReply = await WORKER_TASKS[request.task](request.argument as never, port).then(
    (result) => ({ result }),
    (error) => ({ error: serializeError(error) }),
  )
  process.parentPort.postMessage(reply)
})

// A spare importer loads the readers of the common formats while it waits for a model.
if (process.argv.includes('--warm')) void loadReaders(['glb', 'obj', 'stl', 'ply', 'fbx'])
