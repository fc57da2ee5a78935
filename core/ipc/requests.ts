import { z } from 'zod'
import type { SerializedError } from '../basics/errors'
import { viewSchema } from '../camera/view-schema'
import { COMMAND_IDS } from '../commands/table'
import { seenFromSchema } from '../flicker/targets'
import { chosenTargetsSchema } from '../review/review'
import { presetSchema } from '../settings/preset-schema'
import { environmentSchema, settingSchema } from '../settings/settings'

const noArgument = z.null()
const presetIdSchema = presetSchema.pick({ id: true })

const serializedErrorSchema = z.object({
  message: z.string(),
  details: z
    .discriminatedUnion('code', [
      z.object({ code: z.enum(['blender-not-found', 'importer-died', 'newer-version']) }),
      z.object({ code: z.literal('blender-timed-out'), seconds: z.number() }),
      z.object({ code: z.literal('page-died'), reason: z.string() }),
      z.object({ code: z.literal('out-of-memory'), memory: z.enum(['system', 'graphics']) }),
      z.object({ code: z.literal('file-system'), errno: z.string() }),
    ])
    .optional(),
}) satisfies z.ZodType<SerializedError>

/** The requests that a page may make, with the schema of each one's argument. The main process refuses any other. */
export const requestSchemas = {
  /** Says that the page is listening, so that the main process may send its state. */
  ready: noArgument,
  openDialog: z.enum(['files', 'folder']),
  /** Opens one of the models that were dropped together, with the view to keep, if any. */
  openListedModel: z.object({ index: z.int().min(0), view: viewSchema.nullable() }),
  /** Reviews one of the models that were dropped together. The answer is a load, and then the event `review`. */
  review: z.object({ ticket: z.int(), index: z.int().min(0), targets: chosenTargetsSchema }),
  /** Ends the process that reviews models. */
  endReviews: noArgument,
  /** Asks the user where the open model's missing files are. */
  locateFiles: noArgument,
  /** Asks the user where Blender is installed. */
  locateBlender: noArgument,
  /** Opens another of the file's scenes, by its index. */
  showScene: z.int().min(0),
  /** Chooses a variant in one of a USD stage's variant sets. The set is named as "/Prim{set}". */
  chooseVariant: z.object({ set: z.string(), choice: z.string() }),
  /** Asks for an environment map. The answer is the event `environment`. */
  useEnvironment: environmentSchema,
  /** Asks the user for a panorama to light the model with. */
  chooseEnvironment: noArgument,
  reload: noArgument,
  /** Runs the glTF validator for a load id. The answer is the event `validation`. */
  validate: z.int(),
  /** Stores one setting. */
  saveSetting: settingSchema,
  saveScreenshot: z.instanceof(Uint8Array),
  copyScreenshot: z.instanceof(Uint8Array),
  saveVideo: z.object({ bytes: z.instanceof(Uint8Array), extension: z.enum(['mp4', 'webm']) }),
  /** Saves the HTML of a report on the open model. `saveSheetReport` does the same for the contact sheet. */
  saveReport: z.string(),
  saveSheetReport: z.string(),
  openSample: noArgument,
  /** Opens dropped files. Only the preload script can send this request. */
  openPaths: z.array(z.string().min(1)),
  /** Opens a path, provided that it is among the recent files. */
  openRecent: z.string(),
  /** Gives up the load with this id. */
  cancelLoad: z.int(),
  /** Says that the model of this load id has replaced the one before. */
  modelShown: z.int(),
  /** Says that this load id's first complete frame is drawn, so that work that would have slowed it can begin. */
  modelDrawn: z.int(),
  /** Stores the view of a load's model in the history. */
  rememberView: z.object({ loadId: z.int(), view: viewSchema }),
  /** Stores the unit and the viewing distances that the user gave a load's model in the history. */
  rememberScale: z.object({
    loadId: z.int(),
    metresPerUnit: z.number().positive().nullable(),
    seenFrom: seenFromSchema,
  }),
  savePreset: presetSchema.omit({ id: true }),
  updatePreset: presetSchema.partial().extend(presetIdSchema.shape),
  deletePreset: presetIdSchema,
  restorePreset: presetIdSchema,
  importPresets: noArgument,
  exportPresets: noArgument,
  copyText: z.string().max(10_000),
  /** Lists the commands that the menu shows a tick for. */
  setCheckedCommands: z.array(z.enum(COMMAND_IDS)),
  /** Hands over one of a long job's results, as JSON. */
  reportJobStep: z.string(),
  /** Ends a hidden window's job, with its error or with its results and its picture. */
  finishJob: z.union([
    z.object({ error: serializedErrorSchema }),
    z.object({ fields: z.record(z.string(), z.unknown()), png: z.instanceof(Uint8Array).optional() }),
  ]),
}
