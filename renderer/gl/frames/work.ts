/**
 * Something to do on the GPU that can be put down and taken up again. It yields the cost of its next step, in triangles'
 * worth, or a promise to wait for. Other work may have the context meanwhile, so no GL state survives a yield.
 */
export type Work<Result = void> = Generator<number | Promise<unknown>, Result, void>

/** What shading every pixel of a picture costs, with a shader of the usual length. */
export const screenCost = ({ width, height }: { width: number; height: number }): number => (width * height) / 8

/** Waits for a promise, and gives its value. */
export function* awaited<Value>(promise: Promise<Value>): Work<Value> {
  const box: Value[] = []
  yield promise.then((value) => box.push(value))
  return box[0]
}
