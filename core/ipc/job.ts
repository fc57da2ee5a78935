// The jobs that the command line runs in a hidden window, and their results.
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

/** What the jobs that draw one model have in common. */
interface ModelJob {
  file: string
  /** The size of the picture, in pixels. */
  size: Size
  viewOptions: ViewOptions
  /** The name of the clip to pose the model with. Without `clip` and `time`, the model keeps its saved pose. */
  clip?: string
  /** The time in the clip, in seconds. */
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
      /** The path of a panorama to light the model with, instead of a bundled environment. */
      environmentFile?: string
      /** The name of a material variant. */
      variant?: string
      /** Whether to draw crease lines. Undefined leaves it to the model's format. */
      creases?: boolean
    })
  | (ModelJob & { kind: 'probe'; pixels: Pixel[]; layers?: boolean })

/**
 * What `clipspace probe` found at one pixel. `measured` is the depth value that was read back from the GPU, and
 * `emulated` says that the driver lacks the depth set-up, so that a shader imitated it.
 */
export type ProbeResult = { emulated: boolean; layers?: (Omit<ProbeLayer, 'part'> & { part: string })[] } & (
  | { hit: false }
  | (ProbeReport & { hit: true; measured: number })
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
  /** The name of the graphics card, as its driver gives it. */
  gpu: string
  /** The driver has `EXT_clip_control`, which gives a native 0..1 depth range. */
  clipControl: boolean
  formats: Record<DepthFormat, 'native' | 'emulated'>
}
