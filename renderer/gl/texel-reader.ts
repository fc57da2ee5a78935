import { setUniforms } from 'twgl.js'
import { drawFullScreen, FULL_SCREEN_DEPTH, type Device } from './device'
import { waitForGpu } from './frames/gpu-task'
import { GL } from './gl-enums'
import { RenderTarget } from './render-target'

/** The colour format of the targets that a TexelReader reads: a part's number, and the float bits of a distance. */
export const HIT_FORMAT = GL.RG32UI

/** What probe.frag has left at one pixel. */
export interface HitTexel {
  /** The part's index plus one, or 0 for the background. */
  partNumber: number
  /** The distance behind the part's front, along the view axis, in world units. */
  behindFront: number
  /** The depth attachment's value, from 0 to 1. */
  depth: number
}

/** Decodes the four words that read-texel.frag writes. */
function decodeTexel(words: Uint32Array): HitTexel {
  const floats = new Float32Array(words.buffer)
  return { partNumber: words[0], behindFront: floats[1], depth: floats[2] }
}

/** Reads single texels of a target's colour and depth attachments back from the GPU. `y` counts from the bottom. */
export class TexelReader {
  /** One texel, which the colour and the depth are copied into, since WebGL cannot read depth back directly. */
  private readonly staging: RenderTarget

  constructor(private readonly device: Device) {
    this.staging = new RenderTarget(device.gl)
  }

  /** Reads a texel at once. That blocks until the GPU has caught up, so it is for start-up only. */
  readNow(source: RenderTarget, x: number, y: number): HitTexel {
    const { gl } = this.device
    const words = new Uint32Array(4)
    this.copyTexel(source, x, y)
    gl.readPixels(0, 0, 1, 1, gl.RGBA_INTEGER, gl.UNSIGNED_INT, words)
    return decodeTexel(words)
  }

  /** Reads a texel without blocking. It goes to a pixel buffer, which is read once the GPU has got that far. */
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

  /** Copies a texel to the staging target, and leaves that bound. */
  private copyTexel({ textures }: RenderTarget, x: number, y: number): void {
    const { gl, programs } = this.device
    this.staging.bind({ width: 1, height: 1, color: gl.RGBA32UI })
    setUniforms(programs.use('readTexel'), {
      u_hits: textures.color,
      u_depths: textures.depth,
      u_texel: [x, y],
      u_ndcDepth: FULL_SCREEN_DEPTH,
    })
    drawFullScreen(this.device)
  }
}
