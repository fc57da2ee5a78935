/**
 * An owner of GL objects that scheduled work may still be drawing with when it is disposed of. Work retains the
 * resource while it runs, and the objects are deleted once the resource is both disposed of and released by all.
 *
 * Work may also start on a resource that is disposed of already. What it uploads is then deleted when that work ends.
 */
export abstract class GpuResource {
  private retainCount = 0
  private isDisposed = false

  /** Deletes the GL objects: at once, or when the last work that has retained them ends. */
  dispose(): void {
    this.isDisposed = true
    this.deleteIfUnused()
  }

  /** Keeps the GL objects until a matching call of `release`. */
  retain(): void {
    this.retainCount++
  }

  release(): void {
    this.retainCount--
    this.deleteIfUnused()
  }

  /** Deletes every GL object and forgets it, so that this can be called any number of times. */
  protected abstract deleteObjects(): void

  private deleteIfUnused(): void {
    if (this.isDisposed && this.retainCount === 0) this.deleteObjects()
  }
}

/** Retains some resources, and returns the function that releases them, which must be called exactly once. */
export function retainAll(resources: readonly GpuResource[]): () => void {
  for (const resource of resources) resource.retain()
  return () => {
    for (const resource of resources) resource.release()
  }
}
