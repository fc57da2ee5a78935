import { setUniforms } from 'twgl.js'
import { drawFullScreen, type Device } from './device'
import { waitForGpu } from './frames/gpu-task'
import { GL } from './gl-enums'
import { RenderTarget } from './render-target'

/** The colour format of a target that can be read: a part's number, and the bits of a distance. */
export const HIT_FORMAT = GL.RG32UI

export interface HitTexel {
  partNumber: number
  behindFront: number
  depth: number
}

/** Reads single texels of a target's colour and depth attachments back from the GPU. */
export class TexelReader {
  private readonly copy: RenderTarget

  constructor(private readonly device: Device) {
    this.copy = new RenderTarget(device.gl)
  }

  /** Waits for the GPU, so it is for start-up only. `y` counts from the bottom. */
  readNow(source: RenderTarget, x: number, y: number): HitTexel {
    const words = new Uint32Array(4)
    this.copyTexel(source, x, y)
    const { gl } = this.device
    gl.readPixels(0, 0, 1, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, words)
    return decodeTexel(words)
  }

  /** Never blocks: the texel goes to a buffer, which is read once the GPU has got that far. */
  async read(source: RenderTarget, x: number, y: number): Promise<HitTexel> {
    const { gl } = this.device
    const words = new Uint32Array(4)
    const buffer = gl.createBuffer()
    this.copyTexel(source, x, y)
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, buffer)
    gl.bufferData(gl.PIXEL_PACK_BUFFER, words.byteLength, gl.STREAM_READ)
    gl.readPixels(0, 0, 1, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, 0)
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null)
    await waitForGpu(gl)
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, buffer)
    gl.getBufferSubData(gl.PIXEL_PACK_BUFFER, 0, words)
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null)
    gl.deleteBuffer(buffer)
    return decodeTexel(words)
  }

  private copyTexel({ textures }: RenderTarget, x: number, y: number): void {
    const { gl, programs } = this.device
    this.copy.bind({ width: 1, height: 1, color: gl.RGBA32UI })
    setUniforms(programs.use('readTexel'), {
      u_hits: textures.color,
      u_depths: textures.depth,
      u_texel: [x, y],
      u_ndcDepth: 0.5,
    })
    drawFullScreen(this.device)
  }
}

function decodeTexel(words: Uint32Array): HitTexel {
  const floats = new Float32Array(words.buffer)
  return { partNumber: words[0], behindFront: floats[1], depth: floats[2] }
}
