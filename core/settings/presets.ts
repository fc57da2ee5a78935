import type { View } from '../camera/view'
import type { Shading } from '../light/shading'
import type { Settings } from './settings'

export type PresetScope = 'model' | 'global'

export interface PresetRenderSettings {
  shading: Shading
  lighting: Settings['lighting']
}

/** A preset as the window sees it: only the open model's and the global ones. */
export interface Preset {
  id: string
  name: string
  scope: PresetScope
  view: View
  /** A JPEG data URL. */
  thumbnail: string | null
  /** If the user asked for it to be kept. */
  look?: PresetRenderSettings | null
}

export const MAX_PRESET_NAME_LENGTH = 200
