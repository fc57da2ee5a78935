// Main touches no path of the user's: on a share that has gone, one call can take minutes, and would hold the menus or
// the few threads that saving needs. These processes do it instead, and can be ended.
import { join } from 'node:path'
import { utilityProcess, type MessagePortMain, type UtilityProcess } from 'electron'
import { deserializeError, UserError, type SerializedError } from '@core/basics/errors'
import type { ViewOptions } from '@core/camera/view-options'
import type { ImportOptions } from '../import/import-model'
import type { WORKER_TASKS } from '../worker-tasks'

export type LoadOptions = Pick<ImportOptions, 'folders' | 'scene' | 'variantChoices'>
type WorkerTasks = typeof WORKER_TASKS
type TaskArgument<Name extends keyof WorkerTasks> = Parameters<WorkerTasks[Name]>[0]
type TaskResult<Name extends keyof WorkerTasks> = Awaited<ReturnType<WorkerTasks[Name]>>

export interface LoadPlan {
  options: LoadOptions
  viewOptions: ViewOptions
  /** No one is watching, so a sketch would only delay the model. */
  isHeadless?: boolean
}

/** A load comes with a port to the window, and tells main of the files that it read. An errand is answered to main. */
export type WorkerRequest = ({ path: string } & LoadPlan) | { errand: keyof WorkerTasks; argument: unknown }
export type TaskReply<Value = unknown> = { result: Value } | { error: SerializedError }

export const importerDiedError = (): UserError =>
  new UserError('The importer stopped unexpectedly. It may have run out of memory.', {
    details: { code: 'importer-died' },
  })

let spareImporter: UtilityProcess | null = null

export const forkWorker = (role: string, ...args: string[]): UtilityProcess =>
  utilityProcess.fork(join(__dirname, 'importer.cjs'), args, { serviceName: `Clipspace ${role}` })

export function killWorker(child: UtilityProcess): void {
  if (!child.kill()) child.once('spawn', () => child.kill())
}

/** Starts the next importer ahead of need, with the usual readers loaded. */
export function warmImporter(): void {
  if (spareImporter) return
  const started = (spareImporter = forkWorker('importer', '--warm'))
  started.once('exit', () => spareImporter === started && (spareImporter = null))
}

export function startImporter(): UtilityProcess {
  const importer = spareImporter ?? forkWorker('importer')
  spareImporter = null
  return importer
}

/** A process takes one errand at a time. */
export function sendTask<Name extends keyof WorkerTasks>(
  child: UtilityProcess,
  errand: Name,
  argument: TaskArgument<Name>,
  toWindow?: MessagePortMain,
): Promise<TaskResult<Name>> {
  child.postMessage({ errand, argument } satisfies WorkerRequest, toWindow && [toWindow])
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(importerDiedError())
    child.once('exit', fail)
    child.once('message', (answer: TaskReply<TaskResult<Name>>) => {
      child.off('exit', fail)
      if ('result' in answer) resolve(answer.result)
      else reject(deserializeError(answer.error))
    })
  })
}

/** In a process of its own, which `signal` ends. */
export function runWorkerTask<Name extends keyof WorkerTasks>(
  errand: Name,
  argument: TaskArgument<Name>,
  signal?: AbortSignal,
): Promise<TaskResult<Name>> {
  const importer = forkWorker('importer')
  return new Promise<TaskResult<Name>>((resolve, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason))
    sendTask(importer, errand, argument).then(resolve, reject)
  }).finally(() => killWorker(importer))
}
