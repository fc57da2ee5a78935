// The types of everything that passes between a window's page and the main process or the importer.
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

/** The argument of each request that a page can make of the main process, by the request's name. */
export type PageRequests = { [Name in keyof typeof requestSchemas]: z.infer<(typeof requestSchemas)[Name]> }

/** A short message that the window shows to the user. */
export interface Notice {
  level: 'info' | 'error'
  text: string
}

/** A model's path, with its file name and its folder split out, since a page has no path functions. */
export interface ModelFile {
  path: string
  name: string
  folder: string
}

/** Tells a page that a model has begun to load. The port to the importer comes with it. */
export interface LoadAnnouncement extends ModelFile {
  loadId: number
  /**
   * Why the model is read. `opened` shows it as a new model. `reloaded` and `file-changed` read the open model
   * again, at the user's request or because its files changed on disk. `reviewed` reads it only for a sheet's tile.
   */
  reason: 'opened' | 'reloaded' | 'file-changed' | 'reviewed'
}

/** The payload of each event that the main process sends to a page, by the event's name. */
export interface MainEvents {
  /** The user chose this command in the menu bar. */
  command: CommandId
  notice: Notice
  /** The open model's presets, followed by the global ones. */
  presets: Preset[]
  recentFiles: ModelFile[]
  /** The models that were opened together. `name` is that of their folder or zip, and `index` is the current one. */
  modelList: { files: ModelFile[]; name: string; index: number; showsSheet: boolean }
  /** The answer to the `review` request that had the same ticket. */
  review: { ticket: number; reply: ReviewReply }
  /** The importer died or could not be started on the load, so nothing more will come through the load's port. */
  loadFailed: { loadId: number; error: SerializedError }
  /**
   * An environment map, in the form that `packEnvironment` gives. `file` names a panorama that the user just opened.
   */
  environment: { id: Lighting['environment']; file: string | null; bytes: Uint8Array }
  settings: Partial<Settings>
  /** The glTF validator's result for a load's model. It is null if the validator could not be run. */
  validation: { loadId: number; result: Validation | null }
  /** The work that a hidden window is to do for the command line. */
  job: Job
}

/** What the importer sends to a page, through the port that comes with a `LoadAnnouncement`. */
export type ImporterMessage =
  | SceneMessage
  /** The first message. It holds the model's last view, a preset, or what the command line asked for. */
  | { kind: 'view'; viewOptions: ViewOptions }
  | { kind: 'progress'; fraction: number }
  /** The load preview of a heavy model, which comes before the model itself. */
  | { kind: 'preview'; preview: LoadPreview }
  | { kind: 'error'; error: SerializedError }

/** The names of Electron's IPC channels. */
export const CHANNELS = { request: 'clipspace:request', event: 'clipspace:event', load: 'clipspace:load' } as const

/** The object that the preload script exposes to a page as `window.clipspace`. */
export interface Bridge<DroppedFile> {
  /** Sends a request, and resolves to whether it succeeded. A failure has already been reported as a notice. */
  request<Name extends Exclude<keyof PageRequests, 'openPaths'>>(
    name: Name,
    argument: PageRequests[Name],
  ): Promise<boolean>
  /** Opens files that the user really dropped. This is the only way for a page to name a path of its own. */
  openDropped(files: DroppedFile[]): Promise<boolean>
  /** Calls `listener` for every event of the given name. */
  on<Name extends keyof MainEvents>(name: Name, listener: (payload: MainEvents[Name]) => void): void
}
