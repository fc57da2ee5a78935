// The settings that are stored between runs. A stored name never changes its meaning: a setting that needs another
// shape gets another name.
import { z } from 'zod'
import { keysOf } from '../basics/collections'
import { NAVIGATION_SCHEMES } from '../camera/navigation-schemes'
import { profileSchema } from '../flicker/targets'
import { BACKGROUNDS, ENVIRONMENTS, POINT_SIZES, TONE_MAPPINGS } from '../light/lighting'
import { budgetsSchema } from '../review/review'
import { LENGTH_UNITS } from '../tools/measure'

const pixelLengthSchema = z.int().min(1).max(16_384)

/** Checks the choice of environment: a bundled one, or 'own' for the user's panorama. */
export const environmentSchema = z.enum([...keysOf(ENVIRONMENTS), 'own'])

/** Checks a stored `Lighting`. The later fields are optional, because files from earlier releases lack them. */
export const lightingSchema = z.object({
  environment: environmentSchema,
  rotationDegrees: z.number(),
  exposureStops: z.number().min(-10).max(10),
  toneMapping: z.enum(keysOf(TONE_MAPPINGS)),
  background: z.enum(keysOf(BACKGROUNDS)),
  groundShadow: z.boolean(),
  fileLights: z.boolean(),
  ...z
    .object({
      shadows: z.boolean(),
      bloom: z.boolean(),
      blursOwn: z.boolean(),
      pointSize: z.number().min(POINT_SIZES.min).max(POINT_SIZES.max),
      pointRelief: z.boolean(),
      marksMissing: z.boolean(),
    })
    .partial().shape,
})

/** The schema of each setting, by its stored name. */
export const settingSchemas = {
  window: z.object({
    x: z.int(),
    y: z.int(),
    width: pixelLengthSchema,
    height: pixelLengthSchema,
    isMaximized: z.boolean(),
  }),
  /** Which panels and overlays are shown, by name. */
  shows: z.record(z.string(), z.boolean()),
  tab: z.enum(['camera', 'depth', 'flicker', 'pipeline', 'object', 'checks']),
  panelWidth: z.number().min(100).max(1000),
  outlineWidth: z.number().min(100).max(1000),
  theme: z.enum(['dark', 'light']),
  lighting: lightingSchema,
  environmentFile: z.string().nullable(),
  conventions: z.object({
    vectors: z.enum(['column', 'row']),
    memory: z.enum(['column-major', 'row-major']),
    hand: z.enum(['right', 'left']),
    clipY: z.enum(['up', 'down']),
  }),
  navigation: z.enum(keysOf(NAVIGATION_SCHEMES)),
  /** The ids of the targets that are ticked for the flicker search. */
  targets: z.array(z.string()),
  /** The id of the target that the viewport draws as. */
  engine: z.string().nullable(),
  /** The targets that the user has defined. */
  profiles: z.array(profileSchema),
  budgets: budgetsSchema,
  /** Whether new presets also store the render settings. */
  presetsKeepLook: z.boolean(),
  trackpad: z.boolean(),
  liveReload: z.boolean(),
  measuring: z.object({ unit: z.enum([...keysOf(LENGTH_UNITS), 'auto']), snaps: z.boolean() }),
  screenshot: z.object({
    size: z.object({ width: pixelLengthSchema, height: pixelLengthSchema }).nullable(),
    hasBackground: z.boolean(),
    hasOverlays: z.boolean(),
  }),
}

export type Settings = { [Name in keyof typeof settingSchemas]: z.infer<(typeof settingSchemas)[Name]> }

/** Checks one setting, given as a name and a value. A name that this version does not know passes with any value. */
export const settingSchema = z
  .object({ name: z.string().max(100), value: z.json() })
  .refine(
    ({ name, value }) =>
      !Object.hasOwn(settingSchemas, name) || settingSchemas[name as keyof Settings].safeParse(value).success,
  )
