// Drivers do not always keep the depth format they report: SwiftShader keeps floats for D24. So each one is measured.
import { setUniforms } from 'twgl.js'
import { INTEGER_BITS, type DepthFormat } from '@core/depth/setup'
import type { GpuReport } from '@core/ipc/job'
import { beginDepthTest, DEPTH_ATTACHMENTS, setClipRange } from './depth-mode'
import { drawFullScreen, gpuName, type Device } from './device'
import { RenderTarget } from './render-target'
import { HIT_FORMAT, type TexelReader } from './texel-reader'

/** Window depths that lie between the codes of both integer formats, and that the GL range can express exactly. */
const TEST_DEPTHS = [0.25 + 2 ** -25, 0.25 + 2 ** -18 + 3 * 2 ** -25]
/** Only the 0..1 range can reach a depth this small. */
const TINY_DEPTH = 3 * 2 ** -40

export function testDepthSupport(device: Device, reader: TexelReader): GpuReport {
  const { gl, programs } = device
  const target = new RenderTarget(gl)

  function stored(format: DepthFormat, range: 'gl' | 'd3d', ndc: number): number {
    target.bind({ width: 1, height: 1, color: HIT_FORMAT, depth: DEPTH_ATTACHMENTS[format] })
    beginDepthTest(device, { range, reversed: false, format })
    setUniforms(programs.use('blank'), { u_ndcDepth: ndc })
    drawFullScreen(device)
    return reader.readNow(target, 0, 0).depth
  }

  function judge(format: DepthFormat): 'native' | 'emulated' {
    const bits = INTEGER_BITS[format]
    // An integer buffer is tried near zero, where a float can show any fraction of a code.
    const depths = bits === null ? TEST_DEPTHS : [3.5 * 2 ** -bits, 6.5 * 2 ** -bits]
    const isTrue = depths.every((depth) => {
      const value = stored(format, 'gl', 2 * depth - 1)
      if (bits === null) return value === depth
      const code = value * (2 ** bits - 1)
      return Math.abs(code - Math.round(code)) < 0.01 && Math.abs(code - depth * 2 ** bits) < 1
    })
    return isTrue ? 'native' : 'emulated'
  }

  const formats = { d16: judge('d16'), d24: judge('d24'), d32f: judge('d32f') }
  const clipControl = device.clipControl !== null && stored('d32f', 'd3d', TINY_DEPTH) === TINY_DEPTH
  gl.disable(gl.DEPTH_TEST)
  target.dispose()
  // An extension that does not do its job is not used.
  if (!clipControl) {
    setClipRange(device, 'gl')
    device.clipControl = null
  }
  return { gpu: gpuName(device), clipControl, formats }
}
