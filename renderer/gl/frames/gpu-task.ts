/**
 * Something to do on the GPU that can be put down and taken up again. It yields the cost of its next step, in triangles'
 * worth, or a promise to wait for. Other work may have the context meanwhile, so no GL state survives a yield.
 */
export type GpuTask<Result = void> = Generator<number | Promise<unknown>, Result, void>

/** What shading every pixel of a picture costs, with a shader of the usual length. */
export const fullScreenCost = ({ width, height }: { width: number; height: number }): number => (width * height) / 8

/** Waits for a promise, and gives its value. */
export function* awaited<Value>(promise: Promise<Value>): GpuTask<Value> {
  const box: Value[] = []
  yield promise.then((value) => box.push(value))
  return box[0]
}

/** Resolves when the GPU has done all that was asked of it so far, or the context is lost. */
export async function waitForGpu(gl: WebGL2RenderingContext): Promise<void> {
  const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)
  if (!fence) return
  gl.flush()
  while (gl.clientWaitSync(fence, 0, 0) === gl.TIMEOUT_EXPIRED) await new Promise((resolve) => setTimeout(resolve, 1))
  gl.deleteSync(fence)
}

/** Lets the window answer the user. A timer would be held back while the window is hidden. */
export const nextTask = (): Promise<unknown> =>
  new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = () => resolve(port1.close())
    port2.postMessage(null)
  })
