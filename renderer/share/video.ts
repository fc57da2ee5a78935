import {
  BufferTarget,
  CanvasSource,
  getFirstEncodableVideoCodec,
  Mp4OutputFormat,
  Output,
  QUALITY_VERY_HIGH,
  WebMOutputFormat,
} from 'mediabunny'
import { UserError } from '@core/basics/errors'
import type { Size } from '@core/camera/camera'
import type { PageRequests } from '@core/ipc/contract'
import { createBlankCanvas } from './canvas'

/**
 * Encodes frames of the given size as a video file. The format is H.264 in MP4, which plays everywhere, if this machine
 * can encode it, and otherwise WebM.
 */
export async function encodeVideo(
  size: Size,
  framesPerSecond: number,
  frames: AsyncIterable<ImageData>,
): Promise<PageRequests['saveVideo']> {
  const codec = await getFirstEncodableVideoCodec(['avc', 'vp9', 'vp8'], size)
  if (!codec) throw new UserError(`No video of ${size.width}×${size.height} pixels can be encoded on this machine.`)
  const target = new BufferTarget()
  const output = new Output({ format: codec === 'avc' ? new Mp4OutputFormat() : new WebMOutputFormat(), target })
  const context = createBlankCanvas(size.width, size.height)
  const source = new CanvasSource(context.canvas, { codec, bitrate: QUALITY_VERY_HIGH })
  output.addVideoTrack(source, { frameRate: framesPerSecond })
  try {
    await output.start()
    let frameIndex = 0
    for await (const frame of frames) {
      context.putImageData(frame, 0, 0)
      await source.add(frameIndex / framesPerSecond, 1 / framesPerSecond)
      frameIndex++
    }
    await output.finalize()
  } catch (error) {
    await output.cancel()
    throw error
  }
  return { bytes: new Uint8Array(target.buffer ?? []), extension: codec === 'avc' ? 'mp4' : 'webm' }
}
