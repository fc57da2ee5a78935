// Starts the utility processes that read models and run worker tasks. The main process itself touches none of the
// user's paths: on a network share that has gone, one call can take minutes, and would block the menus or the few
// threads that saving needs. A utility process can be killed instead.
import { join } from 'node:path'
import { utilityProcess, type MessagePortMain, type UtilityProcess } from 'electron'
import { deserializeError, UserError, type SerializedError } from '@core/basics/errors'
import type { ViewOptions } from '@core/camera/view-options'
import type { ImportOptions } from '../import/import-model'
import type { WORKER_TASKS } from '../worker-tasks'

/** The import options that the user can change for an open model. */
export type LoadOptions = Pick<ImportOptions, 'folders' | 'scene' | 'variantChoices'>
type WorkerTasks = typeof WORKER_TASKS
type TaskArgument<Name extends keyof WorkerTasks> = Parameters<WorkerTasks[Name]>[0]
type TaskResult<Name extends keyof WorkerTasks> = Awaited<ReturnType<WorkerTasks[Name]>>

/** How a model is to be read, and the view that it is to open with. */
export interface LoadPlan {
  options: LoadOptions
  viewOptions: ViewOptions
  /** The window is hidden, so a load preview would only delay the model. */
  isHeadless?: boolean
}

/**
 * A message to a utility process: a load or a worker task. A load comes with a port to the page, and answers the main
 * process only with the stamps of the files that it read. A task is answered with a `TaskReply`.
 */
export type WorkerRequest = ({ path: string } & LoadPlan) | { task: keyof WorkerTasks; argument: unknown }
export type TaskReply<Value = unknown> = { result: Value } | { error: SerializedError }

/** Returns the error for a utility process that exited before it had answered. */
export const importerDiedError = (): UserError =>
  new UserError('The importer stopped unexpectedly. It may have run out of memory.', {
    details: { code: 'importer-died' },
  })

/** An importer that was started ahead of need, and that the next load will use. */
let spareImporter: UtilityProcess | null = null

/** Starts a utility process. `role` is part of the name that Electron lists it by. */
export const forkWorker = (role: string, ...args: string[]): UtilityProcess =>
  utilityProcess.fork(join(__dirname, 'importer.cjs'), args, { serviceName: `Clipspace ${role}` })

/** Kills a utility process. One that has not spawned yet cannot be killed, so it is killed as soon as it has. */
export function killWorker(worker: UtilityProcess): void {
  if (!worker.kill()) worker.once('spawn', () => worker.kill())
}

/** Starts the next importer ahead of need, with the readers of the common formats loaded. */
export function warmImporter(): void {
  if (spareImporter) return
  const importer = forkWorker('importer', '--warm')
  spareImporter = importer
  importer.once('exit', () => {
    if (spareImporter === importer) spareImporter = null
  })
}

/** Returns a process for one load: the spare one if there is one, or else a new one. */
export function startImporter(): UtilityProcess {
  const importer = spareImporter ?? forkWorker('importer')
  spareImporter = null
  return importer
}

/** Runs a task in an existing process, which must be idle: replies are not matched to their requests. */
export function sendTask<Name extends keyof WorkerTasks>(
  worker: UtilityProcess,
  task: Name,
  argument: TaskArgument<Name>,
  pagePort?: MessagePortMain,
): Promise<TaskResult<Name>> {
  worker.postMessage({ task, argument } satisfies WorkerRequest, pagePort && [pagePort])
  return new Promise((resolve, reject) => {
    const onExit = (): void => reject(importerDiedError())
    worker.once('exit', onExit)
    worker.once('message', (reply: TaskReply<TaskResult<Name>>) => {
      worker.off('exit', onExit)
      if ('result' in reply) resolve(reply.result)
      else reject(deserializeError(reply.error))
    })
  })
}

/** Runs a task in a process of its own, which is killed when the task is done or `signal` aborts. */
export function runWorkerTask<Name extends keyof WorkerTasks>(
  task: Name,
  argument: TaskArgument<Name>,
  signal?: AbortSignal,
): Promise<TaskResult<Name>> {
  const worker = forkWorker('importer')
  return new Promise<TaskResult<Name>>((resolve, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason))
    sendTask(worker, task, argument).then(resolve, reject)
  }).finally(() => killWorker(worker))
}
