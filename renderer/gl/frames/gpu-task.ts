// The unit of work that the scheduler runs, and the things that such work waits for.
import type { Size } from '@core/camera/camera'

/**
 * Work on the GPU that can be paused and resumed. The generator yields the cost of its next step, in triangles' worth,
 * or a promise to wait for. Other tasks may have the context meanwhile, so no GL state survives a yield.
 */
export type GpuTask<Result = void> = Generator<number | Promise<unknown>, Result, void>

/** Shading this many pixels, with a shader of the usual length, costs about as much as drawing one triangle. */
const PIXELS_PER_TRIANGLE = 8

/** The cost of shading every pixel of a picture, in triangles' worth. */
export const fullScreenCost = ({ width, height }: Size): number => (width * height) / PIXELS_PER_TRIANGLE

/** Resolves when the GPU has done all that was asked of it so far, or the context is lost. It never blocks. */
export async function waitForGpu(gl: WebGL2RenderingContext): Promise<void> {
  const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)
  if (!fence) return
  gl.flush()
  while (gl.clientWaitSync(fence, 0, 0) === gl.TIMEOUT_EXPIRED) await new Promise((resolve) => setTimeout(resolve, 1))
  gl.deleteSync(fence)
}

/**
 * Resolves in a new task of the event loop, which lets the window answer the user. It posts a message, since a timer
 * would be held back while the window is hidden.
 */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = () => {
      port1.close()
      resolve()
    }
    port2.postMessage(null)
  })
}
