import { pointOnRay, rayThrough, type Camera, type Pixel } from '@core/camera/camera'
import type { Vec3 } from '@core/math/vec3'
import type { PixelReading, SurfacePoint } from '@core/probe/probe'
import { isHeavy } from '@core/scene/scene'
import { abortable } from '../../abort'
import type { PosedModel } from '../../gl/gpu-scene'
import { pointScaleOf, type SceneView } from '../../gl/render-request'
import { defineDocumentStore } from '../document/document-store'
import { useGraphics } from '../viewport/graphics'
import { usePicture } from '../viewport/picture'
import { useView } from '../viewport/view'

/** A point of the model, as one camera drew it. */
export interface PickHit extends PixelReading {
  camera: Camera
  /** The centre of the pixel, in device pixels. */
  pixel: Pixel
  model: PosedModel
  world: Vec3
}

/** Finds what the viewport draws at a pixel. Calls reject with an AbortError once the document is closed. */
export const usePicking = defineDocumentStore('picking', ({ scene, state, gpu, worker, flicker }) => {
  const graphics = useGraphics()
  const picture = usePicture()
  const view = useView()

  /**
   * The worker's BVH spares a heavy model a whole frame for each pick. It is of no use while a search for flicker
   * keeps the worker busy, while a clip plays, or for the geometry of a previewed cure.
   */
  const canUseBvh = ({ model }: SceneView): boolean =>
    isHeavy(scene) && flicker.progress === null && !state.isPlaying && model?.partDrawables === gpu.model?.partDrawables

  /** Resolves to null over the background, and while another model is loading. */
  async function pick([x, y]: Pixel): Promise<PickHit | null> {
    const { signal } = gpu
    signal.throwIfAborted()
    const pixel: Pixel = [Math.floor(x) + 0.5, Math.floor(y) + 0.5]
    const sceneView = picture.sceneViewAt(pixel)
    const { camera, model } = sceneView
    const { renderer } = graphics
    if (!renderer || !model || view.preview) return null
    const candidates = canUseBvh(sceneView)
      ? await worker.call('findPickCandidates', camera, pixel, pointScaleOf(sceneView))
      : null
    const reading = await abortable(renderer.probe(sceneView, pixel, { candidates, signal }), signal)
    if (!reading) return null
    return { ...reading, camera, pixel, model, world: pointOnRay(rayThrough(camera, pixel), reading.distance) }
  }

  /** Finds a hit's triangle and its exact place on it, which the GPU's reading does not give. */
  function locate({ camera, pixel, part, distance, isOnCap }: PickHit): Promise<SurfacePoint> {
    return worker.call('locatePoint', camera, pixel, { part, distance, isOnCap })
  }

  return { pick, locate }
})
