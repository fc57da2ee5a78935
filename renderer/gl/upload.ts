import { sumOf } from '@core/basics/collections'
import { UserError } from '@core/basics/errors'
import { whenSceneArrived } from '@core/scene/receiver'
import { isHeavy, type Scene } from '@core/scene/scene'
import { MIN_PARTS_TO_BATCH } from './batches'
import { waitForGpu } from './frames/gpu-task'
import type { Scheduler } from './frames/scheduler'
import { GpuScene } from './gpu-scene'

/** Fewer texels than this are in place too soon to show the model without them. */
const MANY_TEXELS = 2 ** 24

export interface UploadOptions {
  signal?: AbortSignal
  /** Called for a model that is slow to upload, as soon as a frame of it can begin. */
  onDrawable?(uploading: GpuScene, isUntextured: boolean): void
}

/** Posing, merging and framing a light model all read its vertices, which must then have arrived. */
const canDrawWhileArriving = (scene: Scene): boolean =>
  isHeavy(scene) &&
  scene.nodes.every(({ skin, weights }) => skin === undefined && !weights?.some(Boolean)) &&
  sumOf(scene.nodes, ({ mesh }) => scene.meshes[mesh ?? -1]?.primitives.length ?? 0) < MIN_PARTS_TO_BATCH

/** The scene's arrays may still be arriving. Its geometry goes up first, and its textures as they are decoded. */
export async function uploadScene(
  gl: WebGL2RenderingContext,
  scheduler: Scheduler,
  scene: Scene,
  { signal: callerSignal, onDrawable }: UploadOptions,
): Promise<GpuScene> {
  const uploading = new GpuScene(gl, scene)
  const controller = new AbortController()
  const signal = AbortSignal.any(callerSignal ? [callerSignal, controller.signal] : [controller.signal])
  const hasManyTexels = sumOf(scene.images, ({ size }) => (size ? size.width * size.height : 0)) >= MANY_TEXELS
  async function geometry(textured: Promise<void>): Promise<void> {
    if (!canDrawWhileArriving(scene)) await whenSceneArrived(scene)
    if (!hasManyTexels) await textured
    await scheduler.run(uploading.prepare(), 'upload', signal)
    if (hasManyTexels || isHeavy(scene)) onDrawable?.(uploading, hasManyTexels)
    await scheduler.run(uploading.uploadGeometry(), 'upload', signal)
  }
  try {
    const textured = uploading.textures.load(scheduler, signal)
    await Promise.all([textured, geometry(textured), whenSceneArrived(scene)])
    // Its looks were made for all its images.
    if (hasManyTexels && uploading.textures.warnings.length > 0)
      await scheduler.run(uploading.prepare(), 'upload', signal)
    await waitForGpu(gl)
    signal.throwIfAborted()
    if (gl.getError() === gl.OUT_OF_MEMORY) throw new UserError('It does not fit in graphics memory.')
    return uploading
  } catch (error) {
    // The other half of the upload would go on, and fill what has been disposed of.
    controller.abort(error)
    uploading.dispose()
    throw error
  }
}
