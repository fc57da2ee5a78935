import { z } from 'zod'
import { viewSchema } from '../camera/view-schema'
import { SHADINGS } from '../light/shading'
import { MAX_PRESET_NAME_LENGTH } from './presets'
import { lightingSchema } from './settings'

/** Checks a preset that comes from a file or from another process. */
export const presetSchema = z.object({
  id: z.string().min(1),
  name: z.string().trim().min(1).max(MAX_PRESET_NAME_LENGTH),
  scope: z.enum(['model', 'global']),
  view: viewSchema,
  thumbnail: z
    .string()
    .max(200_000)
    .regex(/^data:image\/jpeg;base64,[\w+/=]+$/)
    .nullable(),
  look: z.object({ shading: z.enum(SHADINGS), lighting: lightingSchema }).nullish(),
})
