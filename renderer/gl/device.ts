import { UserError } from '@core/basics/errors'
import { ProgramCache } from './programs'

/** The `EXT_clip_control` extension, which TypeScript's DOM types lack. */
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
  /** Null if the driver lacks the extension, or if the self-test found that it does not work. */
  clipControl: ClipControl | null
  /** Every desktop driver can draw to float targets. Without them, blending is in sRGB and nothing is refined. */
  hasFloatTargets: boolean
  /** Counts the calls of `resetState`. A task that sees it change across a yield must set its GL state again. */
  stateVersion: number
}

/** The `u_ndcDepth` of a full-screen pass that has no depth test. It is inside both clip ranges. */
export const FULL_SCREEN_DEPTH = 0.5

/** Gets a canvas's WebGL2 context, or throws a UserError. */
export function createDevice(canvas: HTMLCanvasElement): Device {
  // The model is drawn offscreen, into a depth buffer of the chosen format, so the canvas needs none.
  const gl = canvas.getContext('webgl2', { antialias: false, depth: false, powerPreference: 'high-performance' })
  if (!gl) {
    throw new UserError('WebGL2 is not available, so nothing can be drawn. Updating the graphics driver usually helps.')
  }
  return {
    gl,
    programs: new ProgramCache(gl),
    clipControl: gl.getExtension('EXT_clip_control'),
    hasFloatTargets: gl.getExtension('EXT_color_buffer_float') !== null,
    stateVersion: 0,
  }
}

/** Sets the GL state that every task starts from, and resumes from after other tasks have had the context. */
export function resetState(device: Device): void {
  const { gl } = device
  device.stateVersion++
  for (const capability of [gl.BLEND, gl.DEPTH_TEST, gl.SCISSOR_TEST, gl.POLYGON_OFFSET_FILL]) gl.disable(capability)
  // Every colour is premultiplied by its alpha.
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
  gl.blendEquation(gl.FUNC_ADD)
  gl.depthMask(true)
}

/** Enables or disables a capability, such as `gl.BLEND`. */
export function setCapability({ gl }: Device, capability: number, isEnabled: boolean | undefined): void {
  if (isEnabled) gl.enable(capability)
  else gl.disable(capability)
}

/** The driver's own name for the GPU. */
export function gpuName({ gl }: Device): string {
  return gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER)
}

/** Runs the current program, whose vertex shader must be screen.vert, over the whole viewport. */
export function drawFullScreen({ gl }: Device): void {
  gl.bindVertexArray(null)
  gl.disable(gl.CULL_FACE)
  gl.drawArrays(gl.TRIANGLES, 0, 3)
}
