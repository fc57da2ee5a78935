import { sumOf } from '@core/basics/collections'
import { UserError } from '@core/basics/errors'
import { whenSceneArrived } from '@core/scene/receiver'
import { isHeavy, type Scene } from '@core/scene/scene'
import { MIN_PARTS_TO_BATCH } from './batches'
import { waitForGpu } from './frames/gpu-task'
import type { Scheduler } from './frames/scheduler'
import { GpuScene } from './gpu-scene'

/** Fewer texels than this are uploaded so soon that the model is not worth showing without them. */
const MANY_TEXELS = 2 ** 24

export interface UploadOptions {
  /** Aborting ends the upload, and frees what it has made. */
  signal?: AbortSignal
  /** Called for a model that is slow to upload, as soon as a frame of it can begin. */
  onDrawable?(uploading: GpuScene, isUntextured: boolean): void
}

/** Posing a model, batching its parts and framing a light one all read its vertices, which must then have arrived. */
function canDrawWhileArriving(scene: Scene): boolean {
  if (!isHeavy(scene)) return false
  const isDeformed = scene.nodes.some(({ skin, weights }) => skin !== undefined || weights?.some(Boolean))
  const partCount = sumOf(scene.nodes, ({ mesh }) => scene.meshes[mesh ?? -1]?.primitives.length ?? 0)
  return !isDeformed && partCount < MIN_PARTS_TO_BATCH
}

/**
 * Uploads a scene, whose arrays may still be arriving. Textures go up as they are decoded. The geometry waits for them
 * only if they are small, so that a model with large ones can be shown untextured meanwhile.
 */
export async function uploadScene(
  gl: WebGL2RenderingContext,
  scheduler: Scheduler,
  scene: Scene,
  options: UploadOptions,
): Promise<GpuScene> {
  const gpuScene = new GpuScene(gl, scene)
  const controller = new AbortController()
  const signal = options.signal ? AbortSignal.any([options.signal, controller.signal]) : controller.signal
  const hasManyTexels = sumOf(scene.images, ({ size }) => (size ? size.width * size.height : 0)) >= MANY_TEXELS

  async function uploadGeometry(texturesLoaded: Promise<void>): Promise<void> {
    if (!canDrawWhileArriving(scene)) await whenSceneArrived(scene)
    if (!hasManyTexels) await texturesLoaded
    await scheduler.run(gpuScene.prepare(), 'upload', signal)
    if (hasManyTexels || isHeavy(scene)) options.onDrawable?.(gpuScene, hasManyTexels)
    await scheduler.run(gpuScene.uploadGeometry(), 'upload', signal)
  }

  try {
    const texturesLoaded = gpuScene.textures.load(scheduler, signal)
    await Promise.all([texturesLoaded, uploadGeometry(texturesLoaded), whenSceneArrived(scene)])
    // The materials were made before the images were decoded, and so still refer to any that failed.
    if (hasManyTexels && gpuScene.textures.warnings.length > 0) {
      await scheduler.run(gpuScene.prepare(), 'upload', signal)
    }
    await waitForGpu(gl)
    signal.throwIfAborted()
    if (gl.getError() === gl.OUT_OF_MEMORY) {
      throw new UserError('It does not fit in graphics memory.', {
        details: { code: 'out-of-memory', memory: 'graphics' },
      })
    }
    return gpuScene
  } catch (error) {
    // The rest of the upload would otherwise go on, and fill what has been disposed of.
    controller.abort(error)
    gpuScene.dispose()
    throw error
  }
}
