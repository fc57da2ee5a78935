// All that passes between the main process and a window.
import type { z } from 'zod'
import type { SerializedError } from '../basics/errors'
import type { ViewOptions } from '../camera/view-options'
import type { Validation } from '../checks/faults'
import type { CommandId } from '../commands/table'
import type { Lighting } from '../light/lighting'
import type { LoadPreview } from '../scene/load-preview'
import type { SceneMessage } from '../scene/transfer'
import type { Preset } from '../settings/presets'
import type { Settings } from '../settings/settings'
import type { Job, ReviewReply } from './job'
import type { requestSchemas } from './requests'

export type PageRequests = { [Name in keyof typeof requestSchemas]: z.infer<(typeof requestSchemas)[Name]> }

export interface Notice {
  level: 'info' | 'error'
  text: string
}

export interface ModelFile {
  path: string
  name: string
  folder: string
}

export interface LoadAnnouncement extends ModelFile {
  loadId: number
  /** The open model is read again because the user `asked`, or because it was `saved`. One that is `reviewed` is not opened. */
  reason: 'opened' | 'asked' | 'saved' | 'reviewed'
}

/** What main tells a window. */
export interface MainEvents {
  command: CommandId
  notice: Notice
  presets: Preset[]
  recentFiles: ModelFile[]
  /** `name` is that of the folder or the zip. */
  modelList: { files: ModelFile[]; name: string; index: number; showsSheet: boolean }
  review: { ticket: number; reply: ReviewReply }
  /** The importer died, so no word will come through the port. */
  loadFailed: { loadId: number; error: SerializedError }
  /** As `packEnvironment` gives it. `file` is the name of the user's own. */
  environment: { id: Lighting['environment']; file: string | null; bytes: Uint8Array }
  settings: Partial<Settings>
  /** Null if the validator could not be run. */
  validation: { loadId: number; result: Validation | null }
  job: Job
}

/** What the importer tells a window, through the port that comes with a LoadStart. */
export type ImporterMessage =
  | SceneMessage
  /** It comes first: the last view, a preset, or what the command line asked for. */
  | { kind: 'view'; viewOptions: ViewOptions }
  | { kind: 'progress'; fraction: number }
  /** Of a heavy model, before the model itself. */
  | { kind: 'sketch'; sketch: LoadPreview }
  | { kind: 'error'; error: SerializedError }

export const CHANNELS = { request: 'clipspace:request', event: 'clipspace:event', load: 'clipspace:load' } as const

/** `window.clipspace`. */
export interface Bridge<DroppedFile> {
  /** Resolves to whether it worked. A failure has already been reported as a notice. */
  request<Name extends Exclude<keyof PageRequests, 'openPaths'>>(
    name: Name,
    argument: PageRequests[Name],
  ): Promise<boolean>
  /** The only way for a page to name a path: with files that the user really dropped. */
  openDropped(files: DroppedFile[]): Promise<boolean>
  on<Name extends keyof MainEvents>(name: Name, listener: (payload: MainEvents[Name]) => void): void
}
