import { INTEGER_BITS, type DepthFormat, type DepthRange, type DepthSetup } from '@core/depth/setup'
import type { GpuReport } from '@core/ipc/job'
import type { Device } from './device'
import { GL } from './gl-enums'

export const DEPTH_ATTACHMENTS: Record<DepthFormat, number> = {
  d16: GL.DEPTH_COMPONENT16,
  d24: GL.DEPTH_COMPONENT24,
  d32f: GL.DEPTH_COMPONENT32F,
}

/** How a depth set-up is carried out on this driver. */
export interface DepthMode {
  setup: DepthSetup
  attachment: number
  defines: string[]
  emulated: boolean
  /** Turns a depth texel into the stored value: the integer code, or the float itself. */
  decode(texel: number): number
}

export function depthModeFor(setup: DepthSetup, { clipControl, formats }: GpuReport): DepthMode {
  const bits = INTEGER_BITS[setup.format]
  const emulateFormat = formats[setup.format] === 'emulated'
  const emulateRange = setup.range === 'd3d' && !clipControl
  return {
    setup,
    attachment: DEPTH_ATTACHMENTS[emulateFormat ? 'd32f' : setup.format],
    defines: [...(emulateFormat && bits ? [`EMULATE_BITS ${bits}`] : []), ...(emulateRange ? ['EMULATE_RANGE'] : [])],
    emulated: emulateFormat || emulateRange,
    decode: (texel) => (bits === null ? texel : Math.round(texel * (2 ** bits - (emulateFormat ? 0 : 1)))),
  }
}

export function setClipRange({ clipControl }: Device, range: DepthRange): void {
  clipControl?.clipControlEXT(
    clipControl.LOWER_LEFT_EXT,
    range === 'd3d' ? clipControl.ZERO_TO_ONE_EXT : clipControl.NEGATIVE_ONE_TO_ONE_EXT,
  )
}

/** The test is strict, so of two equal depths the first drawn stays. */
export function resumeDepthTest(device: Device, { range, reversed }: DepthSetup): void {
  const { gl } = device
  setClipRange(device, range)
  gl.enable(gl.DEPTH_TEST)
  gl.depthMask(true)
  gl.depthFunc(reversed ? gl.GREATER : gl.LESS)
}

/** Clears the bound target's depth and turns the test on. */
export function beginDepthTest(device: Device, setup: DepthSetup): void {
  resumeDepthTest(device, setup)
  device.gl.clearBufferfv(device.gl.DEPTH, 0, [setup.reversed ? 0 : 1])
}
