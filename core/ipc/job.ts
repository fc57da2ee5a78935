import type { SerializedError } from '../basics/errors'
import type { Pixel, Size } from '../camera/camera'
import type { ViewOptions } from '../camera/view-options'
import type { DepthFormat } from '../depth/setup'
import type { PlayerOptions } from '../flicker/player-options'
import type { Lighting } from '../light/lighting'
import type { Shading } from '../light/shading'
import type { ProbeLayer } from '../probe/layers'
import type { ProbeReport } from '../probe/probe'
import type { ChosenTargets, Review, ReviewedModel } from '../review/review'

interface ModelJob {
  file: string
  size: Size
  viewOptions: ViewOptions
  /** Without either, the pose that the file was saved in. */
  clip?: string
  time?: number
}

/** Work for the window's own drawing code, which the command line runs in a hidden window. */
export type Job =
  | { kind: 'doctor' }
  | {
      kind: 'report'
      models: { path: string; folders?: readonly string[] }[]
      targets: ChosenTargets
      players: PlayerOptions
    }
  | (ModelJob & {
      kind: 'render'
      shading: Shading
      lighting: Lighting
      environmentFile?: string
      variant?: string
      creases?: boolean
    })
  | (ModelJob & { kind: 'probe'; pixels: Pixel[]; layers?: boolean })

export type ProbeResult = { emulated: boolean; layers?: (Omit<ProbeLayer, 'part'> & { part: string })[] } & (
  { hit: false } | (ProbeReport & { hit: true; measured: number })
)

/** A model's review, or the error that prevented it, as it passes between processes. */
export type ReviewReply = { review: Review; error?: never } | { review?: never; error: SerializedError }

/** A review with the picture for its tile, as a data URL. Each step of a `report` job is one of these. */
export type PicturedReview = ReviewReply & { picture: string | null }

/** Converts a review to the form that a contact sheet shows, which needs only the message of an error. */
export const toReviewedModel = ({ review, error, picture }: PicturedReview): ReviewedModel =>
  review ? { review, picture } : { error: error.message, picture }

/** What the graphics driver really does, as found by the start-up self-test. */
export interface GpuReport {
  gpu: string
  clipControl: boolean
  formats: Record<DepthFormat, 'native' | 'emulated'>
}
