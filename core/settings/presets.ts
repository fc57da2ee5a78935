// Presets, which are named views that the user has saved.
import type { View } from '../camera/view'
import type { Shading } from '../light/shading'
import type { Settings } from './settings'

/** Whether a preset belongs to one model or is offered for all. */
export type PresetScope = 'model' | 'global'

/** The shading mode and the lighting that a preset can restore along with its view. */
export interface PresetRenderSettings {
  shading: Shading
  lighting: Settings['lighting']
}

/** A preset as the window sees it. The window gets only the open model's presets and the global ones. */
export interface Preset {
  id: string
  name: string
  scope: PresetScope
  view: View
  /** A picture of the view, as a JPEG data URL. */
  thumbnail: string | null
  /** The render settings, if the user chose to save them with the view. */
  look?: PresetRenderSettings | null
}

export const MAX_PRESET_NAME_LENGTH = 200
