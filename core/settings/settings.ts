// What is kept between runs. A name never changes its meaning: a setting that needs another shape gets another name.
import { z } from 'zod'
import { keysOf } from '../basics/collections'
import { NAVIGATION_SCHEMES } from '../camera/navigation-schemes'
import { profileSchema } from '../flicker/targets'
import { BACKGROUNDS, ENVIRONMENTS, POINT_SIZES, TONE_MAPPINGS } from '../light/lighting'
import { budgetsSchema } from '../review/review'
import { LENGTH_UNITS } from '../tools/measure'

const pixelLengthSchema = z.int().min(1).max(16_384)

export const environmentSchema = z.enum([...keysOf(ENVIRONMENTS), 'own'])

/** What an earlier release stored has only the first of these. */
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

export const settingSchemas = {
  window: z.object({
    x: z.int(),
    y: z.int(),
    width: pixelLengthSchema,
    height: pixelLengthSchema,
    isMaximized: z.boolean(),
  }),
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
  /** By their ids: those that are ticked, and the one that the viewport draws as. */
  targets: z.array(z.string()),
  engine: z.string().nullable(),
  profiles: z.array(profileSchema),
  budgets: budgetsSchema,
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

/** A name that this version does not know is kept as it is. */
export const settingSchema = z
  .object({ name: z.string().max(100), value: z.json() })
  .refine(
    ({ name, value }) =>
      !Object.hasOwn(settingSchemas, name) || settingSchemas[name as keyof Settings].safeParse(value).success,
  )
