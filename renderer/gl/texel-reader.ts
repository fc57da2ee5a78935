import { setUniforms } from 'twgl.js'
import { drawScreen, type Device } from './device'
import { gpuCaughtUp } from './frames/pause'
import { Target } from './target'

const GL = WebGL2RenderingContext

/** The colour format of a target that can be read: a part's number, and the bits of a distance. */
export const HIT_FORMAT = GL.RG32UI

export interface Texel {
  partNumber: number
  behindFront: number
  depth: number
}

/** Reads single texels of a target's colour and depth attachments back from the GPU. */
export class TexelReader {
  private readonly copy: Target

  constructor(private readonly device: Device) {
    this.copy = new Target(device.gl)
  }

  /** Waits for the GPU, so it is for start-up only. `y` counts from the bottom. */
  readNow(source: Target, x: number, y: number): Texel {
    const words = new Uint32Array(4)
    this.copyTexel(source, x, y)
    this.device.gl.readPixels(0, 0, 1, 1, GL.RGBA_INTEGER, GL.UNSIGNED_INT, words)
    return asTexel(words)
  }

  /** Never blocks: the texel goes to a buffer, which is read once the GPU has got that far. */
  async read(source: Target, x: number, y: number): Promise<Texel> {
    const { gl } = this.device
    const words = new Uint32Array(4)
    const buffer = gl.createBuffer()
    this.copyTexel(source, x, y)
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, buffer)
    gl.bufferData(gl.PIXEL_PACK_BUFFER, words.byteLength, gl.STREAM_READ)
    gl.readPixels(0, 0, 1, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, 0)
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null)
    await gpuCaughtUp(gl)
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, buffer)
    gl.getBufferSubData(gl.PIXEL_PACK_BUFFER, 0, words)
    gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null)
    gl.deleteBuffer(buffer)
    return asTexel(words)
  }

  private copyTexel({ textures }: Target, x: number, y: number): void {
    const { gl, programs } = this.device
    this.copy.bind({ width: 1, height: 1, color: gl.RGBA32UI })
    setUniforms(programs.use('readTexel'), {
      u_hits: textures.color,
      u_depths: textures.depth,
      u_texel: [x, y],
      u_depth: 0.5,
    })
    drawScreen(this.device)
  }
}

function asTexel(words: Uint32Array): Texel {
  const floats = new Float32Array(words.buffer)
  return { partNumber: words[0], behindFront: floats[1], depth: floats[2] }
}
