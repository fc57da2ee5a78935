// Carries out a depth set-up on the driver at hand: natively where it can, and otherwise in the shaders.
import { INTEGER_BITS, type DepthFormat, type DepthRange, type DepthSetup } from '@core/depth/setup'
import type { GpuReport } from '@core/ipc/job'
import type { Device } from './device'
import { GL } from './gl-enums'

/** GL's internal format for each depth format. */
export const DEPTH_ATTACHMENTS: Record<DepthFormat, number> = {
  d16: GL.DEPTH_COMPONENT16,
  d24: GL.DEPTH_COMPONENT24,
  d32f: GL.DEPTH_COMPONENT32F,
}

/** How a depth set-up is carried out on this driver. */
export interface DepthMode {
  setup: DepthSetup
  /** The internal format of the depth attachment. An emulated format is stored in floats. */
  attachment: number
  /** The macros that turn on the emulation in depth.glsl and project.glsl. */
  defines: string[]
  /** Whether the shaders emulate the format, the range, or both. */
  emulated: boolean
  /** Turns a depth texel into the stored value: the integer code, or the float itself. */
  decode(texel: number): number
}

/** Chooses how to carry out a set-up, by what the self-test found of the driver. */
export function depthModeFor(setup: DepthSetup, { clipControl, formats }: GpuReport): DepthMode {
  const bits = INTEGER_BITS[setup.format]
  const emulatesFormat = formats[setup.format] === 'emulated'
  const emulatesRange = setup.range === 'd3d' && !clipControl
  const defines = []
  if (emulatesFormat && bits) defines.push(`EMULATE_BITS ${bits}`)
  if (emulatesRange) defines.push('EMULATE_RANGE')
  return {
    setup,
    attachment: DEPTH_ATTACHMENTS[emulatesFormat ? 'd32f' : setup.format],
    defines,
    emulated: emulatesFormat || emulatesRange,
    decode(texel) {
      if (bits === null) return texel
      // depth.glsl divides an emulated code by a power of two, and GL divides a native one by the largest code.
      return Math.round(texel * (emulatesFormat ? 2 ** bits : 2 ** bits - 1))
    },
  }
}

/** Has NDC depth run from −1 or from 0. It does nothing on a driver without `EXT_clip_control`. */
export function setClipRange({ clipControl }: Device, range: DepthRange): void {
  clipControl?.clipControlEXT(
    clipControl.LOWER_LEFT_EXT,
    range === 'd3d' ? clipControl.ZERO_TO_ONE_EXT : clipControl.NEGATIVE_ONE_TO_ONE_EXT,
  )
}

/** Turns on the depth test and depth writes. The test is strict, so of two equal depths the first drawn stays. */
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
