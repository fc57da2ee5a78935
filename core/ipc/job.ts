import type { Pixel, Size } from '../camera/camera'
import type { ViewOptions } from '../camera/view-options'
import type { DepthFormat } from '../depth/setup'
import type { PlayerOptions } from '../flicker/player-options'
import type { Lighting } from '../light/lighting'
import type { Shading } from '../light/shading'
import type { ProbeLayer } from '../probe/layers'
import type { ProbeReport } from '../probe/probe'
import type { ChosenTargets } from '../review/review'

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

/** What the graphics driver really does, as found by the start-up self-test. */
export interface GpuReport {
  gpu: string
  clipControl: boolean
  formats: Record<DepthFormat, 'native' | 'emulated'>
}
