// Main touches no path of the user's: on a share that has gone, one call can take minutes, and would hold the menus or
// the few threads that saving needs. These processes do it instead, and can be ended.
import { join } from 'node:path'
import { utilityProcess, type MessagePortMain, type UtilityProcess } from 'electron'
import { UserError } from '@core/basics/errors'
import type { ViewOptions } from '@core/camera/view-options'
import type { ERRANDS } from '../errands'
import type { ImportOptions } from '../import/import-model'

export type LoadOptions = Pick<ImportOptions, 'folders' | 'scene' | 'variantChoices'>
type Errands = typeof ERRANDS
type Argument<Name extends keyof Errands> = Parameters<Errands[Name]>[0]
type Result<Name extends keyof Errands> = Awaited<ReturnType<Errands[Name]>>

export interface LoadPlan {
  options: LoadOptions
  viewOptions: ViewOptions
  /** No one is watching, so a sketch would only delay the model. */
  isUnseen?: boolean
}

/** A load comes with a port to the window, and tells main of the files that it read. An errand is answered to main. */
export type Task = ({ path: string } & LoadPlan) | { errand: keyof Errands; argument: unknown }
export type Answer<Value = unknown> = { result: Value } | { problem: string }

export const DIED = 'The importer stopped unexpectedly. It may have run out of memory.'

let spare: UtilityProcess | null = null

export const fork = (role: string, ...args: string[]): UtilityProcess =>
  utilityProcess.fork(join(__dirname, 'importer.cjs'), args, { serviceName: `Clipspace ${role}` })

export function end(child: UtilityProcess): void {
  if (!child.kill()) child.once('spawn', () => child.kill())
}

/** Starts the next importer ahead of need, with the usual readers loaded. */
export function warmImporter(): void {
  if (spare) return
  const started = (spare = fork('importer', '--warm'))
  started.once('exit', () => spare === started && (spare = null))
}

export function startImporter(): UtilityProcess {
  const importer = spare ?? fork('importer')
  spare = null
  return importer
}

/** A process takes one errand at a time. */
export function ask<Name extends keyof Errands>(
  child: UtilityProcess,
  errand: Name,
  argument: Argument<Name>,
  toWindow?: MessagePortMain,
): Promise<Result<Name>> {
  child.postMessage({ errand, argument } satisfies Task, toWindow && [toWindow])
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new UserError(DIED))
    child.once('exit', fail)
    child.once('message', (answer: Answer<Result<Name>>) => {
      child.off('exit', fail)
      if ('result' in answer) resolve(answer.result)
      else reject(new UserError(answer.problem))
    })
  })
}

/** In a process of its own, which `signal` ends. */
export function runErrand<Name extends keyof Errands>(
  errand: Name,
  argument: Argument<Name>,
  signal?: AbortSignal,
): Promise<Result<Name>> {
  const importer = fork('importer')
  return new Promise<Result<Name>>((resolve, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason))
    ask(importer, errand, argument).then(resolve, reject)
  }).finally(() => end(importer))
}
