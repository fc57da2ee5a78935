import { z } from 'zod'
import type { SerializedError } from '../basics/errors'
import { viewSchema } from '../camera/view-schema'
import { COMMAND_IDS } from '../commands/table'
import { seenFromSchema } from '../flicker/targets'
import { chosenTargetsSchema } from '../review/review'
import { presetSchema } from '../settings/preset-schema'
import { environmentSchema, settingSchema } from '../settings/settings'

const nothing = z.null()
const presetId = presetSchema.pick({ id: true })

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

/** What a window may ask of main, with the shape of each argument. Main refuses anything else. */
export const requestSchemas = {
  /** The page listens, so main may send its state. */
  ready: nothing,
  openDialog: z.enum(['files', 'folder']),
  /** One of the models that were dropped together, with the view to keep, if any. */
  openListed: z.object({ index: z.int().min(0), view: viewSchema.nullable() }),
  /** Of one of those models. Main answers with a load, and with the event `review`. */
  review: z.object({ ticket: z.int(), index: z.int().min(0), targets: chosenTargetsSchema }),
  endReviews: nothing,
  /** Asks the user where the open model's missing files are. */
  locateFiles: nothing,
  locateBlender: nothing,
  showScene: z.int().min(0),
  /** In one of a USD stage's variant sets, which is named as "/Prim{set}". */
  chooseVariant: z.object({ set: z.string(), choice: z.string() }),
  /** Main answers with the event `environment`. */
  useEnvironment: environmentSchema,
  chooseEnvironment: nothing,
  reload: nothing,
  /** Main answers with the event `validation`, if the load's model is still the open one. */
  validate: z.int(),
  keepSetting: settingSchema,
  saveScreenshot: z.instanceof(Uint8Array),
  copyScreenshot: z.instanceof(Uint8Array),
  saveVideo: z.object({ bytes: z.instanceof(Uint8Array), extension: z.enum(['mp4', 'webm']) }),
  saveReport: z.string(),
  saveSheetReport: z.string(),
  openSample: nothing,
  openPaths: z.array(z.string().min(1)),
  /** Main opens it only if it is among the recent files. */
  openRecent: z.string(),
  cancelLoad: z.int(),
  /** The model of this load has replaced the one before. */
  modelShown: z.int(),
  /** Its first whole frame is out, so work that would have slowed that frame can begin. */
  modelDrawn: z.int(),
  rememberView: z.object({ loadId: z.int(), view: viewSchema }),
  rememberScale: z.object({
    loadId: z.int(),
    metresPerUnit: z.number().positive().nullable(),
    seenFrom: seenFromSchema,
  }),
  savePreset: presetSchema.omit({ id: true }),
  updatePreset: presetSchema.partial().extend(presetId.shape),
  deletePreset: presetId,
  restorePreset: presetId,
  importPresets: nothing,
  exportPresets: nothing,
  copyText: z.string().max(10_000),
  /** The commands that the menu shows a tick for. */
  setTicks: z.array(z.enum(COMMAND_IDS)),
  /** One of a long job's results, as JSON. */
  noteStep: z.string(),
  finishJob: z.union([
    z.object({ error: serializedErrorSchema }),
    z.object({ fields: z.record(z.string(), z.unknown()), png: z.instanceof(Uint8Array).optional() }),
  ]),
}
