// Measures what the driver really does with depth, by drawing known depths and reading them back. Drivers do not always
// keep the format that they report: SwiftShader keeps floats for D24.
import { setUniforms } from 'twgl.js'
import { INTEGER_BITS, type DepthFormat, type DepthRange } from '@core/depth/setup'
import type { GpuReport } from '@core/ipc/job'
import { beginDepthTest, DEPTH_ATTACHMENTS, setClipRange } from './depth-mode'
import { drawFullScreen, gpuName, type Device } from './device'
import { RenderTarget } from './render-target'
import { HIT_FORMAT, type TexelReader } from './texel-reader'

/** Window depths that lie between the codes of both integer formats, and that the GL range can express exactly. */
const FLOAT_TEST_DEPTHS = [0.25 + 2 ** -25, 0.25 + 2 ** -18 + 3 * 2 ** -25]
/** An integer buffer is tried between two codes near zero, where a float can show any fraction of a code. */
const INTEGER_TEST_CODES = [3.5, 6.5]
/** Only the 0..1 range can reach a depth this small. */
const TINY_DEPTH = 3 * 2 ** -40

/**
 * Finds which depth formats the driver stores as they are specified, and whether its clip control works. If that does
 * not, the device's `clipControl` is set to null. It blocks on the GPU, so it is for start-up only.
 */
export function testDepthSupport(device: Device, reader: TexelReader): GpuReport {
  const { gl, programs } = device
  const target = new RenderTarget(gl)

  /** Draws one pixel at an NDC depth, and returns what the buffer then holds. */
  function storeAndRead(format: DepthFormat, range: DepthRange, ndcDepth: number): number {
    target.bind({ width: 1, height: 1, color: HIT_FORMAT, depth: DEPTH_ATTACHMENTS[format] })
    beginDepthTest(device, { range, reversed: false, format })
    setUniforms(programs.use('blank'), { u_ndcDepth: ndcDepth })
    drawFullScreen(device)
    return reader.readNow(target, 0, 0).depth
  }

  function isNative(format: DepthFormat): boolean {
    const roundTrip = (depth: number): number => storeAndRead(format, 'gl', 2 * depth - 1)
    const bits = INTEGER_BITS[format]
    if (bits === null) return FLOAT_TEST_DEPTHS.every((depth) => roundTrip(depth) === depth)
    return INTEGER_TEST_CODES.every((exactCode) => {
      const storedCode = roundTrip(exactCode * 2 ** -bits) * (2 ** bits - 1)
      const isWhole = Math.abs(storedCode - Math.round(storedCode)) < 0.01
      return isWhole && Math.abs(storedCode - exactCode) < 1
    })
  }

  const supportFor = (format: DepthFormat): 'native' | 'emulated' => (isNative(format) ? 'native' : 'emulated')
  const formats = { d16: supportFor('d16'), d24: supportFor('d24'), d32f: supportFor('d32f') }
  const clipControl = device.clipControl !== null && storeAndRead('d32f', 'd3d', TINY_DEPTH) === TINY_DEPTH
  gl.disable(gl.DEPTH_TEST)
  target.dispose()
  if (!clipControl) {
    setClipRange(device, 'gl')
    device.clipControl = null
  }
  return { gpu: gpuName(device), clipControl, formats }
}
