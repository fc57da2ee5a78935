import { UserError } from '@core/basics/errors'
import { ProgramCache } from './programs'

export interface ClipControl {
  clipControlEXT(origin: number, depth: number): void
  LOWER_LEFT_EXT: number
  NEGATIVE_ONE_TO_ONE_EXT: number
  ZERO_TO_ONE_EXT: number
}

/** A WebGL2 context, with what everything that draws on it shares. */
export interface Device {
  gl: WebGL2RenderingContext
  programs: ProgramCache
  clipControl: ClipControl | null
  /** Every desktop driver has them. Without, blending is in sRGB and nothing is refined. */
  hasFloatTargets: boolean
  /** Goes up whenever a piece of work is given the context. */
  stateVersion: number
}

export function createDevice(canvas: HTMLCanvasElement): Device {
  // The model is drawn offscreen, into a depth buffer of the chosen format, so the canvas needs none.
  const gl = canvas.getContext('webgl2', { antialias: false, depth: false, powerPreference: 'high-performance' })
  if (!gl)
    throw new UserError('WebGL2 is not available, so nothing can be drawn. Updating the graphics driver usually helps.')
  return {
    gl,
    programs: new ProgramCache(gl),
    clipControl: gl.getExtension('EXT_clip_control'),
    hasFloatTargets: gl.getExtension('EXT_color_buffer_float') !== null,
    stateVersion: 0,
  }
}

/** The state that every piece of work starts from, and takes up again. */
export function resetState(device: Device): void {
  const { gl } = device
  device.stateVersion++
  for (const ability of [gl.BLEND, gl.DEPTH_TEST, gl.SCISSOR_TEST, gl.POLYGON_OFFSET_FILL]) gl.disable(ability)
  // Every colour is multiplied by its alpha.
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
  gl.blendEquation(gl.FUNC_ADD)
  gl.depthMask(true)
}

export function gpuName({ gl }: Device): string {
  return gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER)
}

/** For a program that uses screen.vert. */
export function drawFullScreen({ gl }: Device): void {
  gl.bindVertexArray(null)
  gl.disable(gl.CULL_FACE)
  gl.drawArrays(gl.TRIANGLES, 0, 3)
}
