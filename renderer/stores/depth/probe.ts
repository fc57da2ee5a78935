import { useTimeoutFn } from '@vueuse/core'
import { computed, shallowRef, watch } from 'vue'
import { distanceInFront, pixelOf, type Pixel } from '@core/camera/camera'
import { pivotAt } from '@core/camera/fly'
import { heightAt } from '@core/camera/view'
import { transformPoint } from '@core/math/mat4'
import { objectPoint, type SurfacePoint } from '@core/probe/probe'
import { isCutAway } from '@core/tools/section'
import type { PointOnPart } from '../../analysis/model-analysis'
import type { SceneView } from '../../gl/render-request'
import { oneAtATime } from '../../one-at-a-time'
import { defineDocumentStore } from '../document/document-store'
import { useSection } from '../tools/section'
import { useToolOptions } from '../tools/tool-options'
import { usePicture } from '../viewport/picture'
import { useView } from '../viewport/view'
import { useCompare } from './compare'
import { usePicking, type PickHit } from './picking'

/** A point of the model, as the present camera sees it. */
export interface ProbedPoint extends Omit<PickHit, 'measured'> {
  /** The depth that the GPU stored there. Null until the camera rests, and where the point is out of sight. */
  measured: number | null
}

/** A measurement draws the model again, so it waits until the camera has been still for this long. */
const REST_MS = 80
/**
 * A surface is still the pinned one if its depth is off by no more than this many pixels' widths, as it is at a slant.
 */
const SAME_SURFACE_PIXELS = 12
const FAILED = 'The depth could not be read.'

/** The depth readout's two points: the one under the cursor, and the one that the user has pinned with a click. */
export const useProbe = defineDocumentStore('probe', (doc) => {
  const { state, model, gpu } = doc
  const compare = useCompare()
  const options = useToolOptions()
  const picture = usePicture()
  const picking = usePicking(doc)
  const section = useSection(doc)
  const view = useView()
  const hoverHit = shallowRef<PickHit | null>(null)
  const clickHit = shallowRef<PickHit | null>(null)
  /** The click's exact place on its triangle, which the worker finds a moment later. */
  const clickedPoint = shallowRef<SurfacePoint | null>(null)
  /** The latest measurement at the pin's pixel. `isPin` is false if another surface is in front of the pin there. */
  const atPin = shallowRef<{ hit: PickHit; isPin: boolean } | null>(null)

  /** The clicked point, which moves with its part. */
  const pin = computed(() => {
    const hit = clickHit.value
    const part = model.selectedPart
    if (!hit || !part || !clickedPoint.value || hit.model === gpu.model) return hit
    const object = objectPoint(part, clickedPoint.value)
    return object && { ...hit, world: transformPoint(part.worldFromObject, object) }
  })

  /** Each side of the wipe has a camera of its own, and may have a model of its own. */
  const sceneViewOf = ({ world }: PickHit): SceneView => picture.sceneViewAt(pixelOf(view.camera, world) ?? [0, 0])

  /** Whether a hit was measured in the picture that is on screen now. */
  function isUpToDate(hit: PickHit): boolean {
    const sceneView = sceneViewOf(hit)
    return hit.model === sceneView.model && hit.camera === sceneView.camera
  }

  function toProbedPoint(hit: PickHit): ProbedPoint {
    if (isUpToDate(hit)) return hit
    const distance = distanceInFront(view.camera, hit.world)
    return { ...hit, camera: sceneViewOf(hit).camera, distance, measured: null }
  }

  const currentAtPin = computed(() => (pin.value && atPin.value && isUpToDate(atPin.value.hit) ? atPin.value : null))

  async function measurePin(pinned: PickHit): Promise<void> {
    const { camera } = view
    const pixel = pixelOf(camera, pinned.world)
    const hit = pixel && (await picking.pick(pixel))
    // The pin may have been moved or taken away meanwhile.
    if (pin.value !== pinned) return
    const distance = distanceInFront(camera, pinned.world)
    const tolerance = (SAME_SURFACE_PIXELS * heightAt(camera.view.lens, distance)) / camera.size.height
    atPin.value = hit && { hit, isPin: hit.part === pinned.part && Math.abs(hit.distance - distance) <= tolerance }
  }

  const measureBoth = oneAtATime(async () => {
    if (restTimer.isPending.value) return
    const hit = options.cursor && (await picking.pick(options.cursor))
    // The cursor may have left the viewport meanwhile.
    hoverHit.value = options.cursor && hit
    if (pin.value && !currentAtPin.value?.isPin) await measurePin(pin.value)
  })
  const refresh = (): void => doc.runInBackground(FAILED, measureBoth)
  // The timer starts with the document, whose model may have come under a cursor that is not moving.
  const restTimer = useTimeoutFn(refresh, REST_MS)

  function setPin(hit: PickHit | null, point: SurfacePoint | null = null): void {
    state.selection = hit && { node: model.parts[hit.part].node, part: hit.part }
    clickHit.value = hit
    clickedPoint.value = point
    atPin.value = null
  }

  /** Pins and selects what is drawn at a pixel. Over the background, it lets go of both. */
  function pinAt(pixel: Pixel): void {
    doc.runInBackground(FAILED, async () => {
      const hit = await picking.pick(pixel)
      setPin(hit)
      if (!hit) return
      atPin.value = { hit, isPin: true }
      const point = await picking.locate(hit)
      if (clickHit.value === hit) clickedPoint.value = point
    })
  }

  /** Pins a point that was chosen elsewhere than in the viewport, and that may be out of sight. */
  function pinOn({ part, triangle, weights }: PointOnPart): void {
    const object = objectPoint(model.parts[part], { triangle, weights, object: null })
    if (!object || !gpu.model) return
    const world = transformPoint(model.parts[part].worldFromObject, object)
    const distance = distanceInFront(view.camera, world)
    // A copy of the camera is never the one on screen, so the hit counts as not measured yet.
    const camera = { ...view.camera }
    const hit: PickHit = { part, distance, world, measured: NaN, camera, pixel: [NaN, NaN], model: gpu.model }
    setPin(hit, { triangle, weights, object, world, distance })
    refresh()
  }

  /** Makes the surface at a pixel the point that the camera orbits. */
  function orbitAround(pixel: Pixel): void {
    doc.runInBackground(FAILED, async () => {
      const hit = await picking.pick(pixel)
      if (hit) view.glideTo(pivotAt(view.goal, hit.world))
    })
  }

  function hover(pixel: Pixel | null): void {
    options.cursor = pixel
    if (pixel) refresh()
    else hoverHit.value = null
  }

  watch([() => picture.sceneView, () => compare.camera, () => compare.edge], ([sceneView], [previous]) => {
    const hasOnlyModelMoved = sceneView.camera.view === previous.camera.view && sceneView.model !== previous.model
    // A playing clip never rests, so it is measured as it goes.
    if (hasOnlyModelMoved) refresh()
    else restTimer.start()
  })

  // A pin goes with its surface when that is cut away or hidden.
  watch([() => section.cut, () => model.hiddenMask], () => {
    atPin.value = null
    if (!pin.value) return
    const isGone = isCutAway(section.cut, pin.value.world) || model.hiddenMask[model.parts[pin.value.part].node]
    if (!isGone) return
    clickHit.value = null
    clickedPoint.value = null
  })

  return {
    clickHit,
    clickedPoint,
    hovered: computed(() => hoverHit.value && toProbedPoint(hoverHit.value)),
    pinned: computed(() => pin.value && toProbedPoint(currentAtPin.value?.isPin ? currentAtPin.value.hit : pin.value)),
    /** What is drawn at the pin's pixel, while that hides the pin. */
    occluder: computed(() => (currentAtPin.value?.isPin === false ? currentAtPin.value.hit : null)),
    hover,
    pinAt,
    pinOn,
    orbitAround,
    unpin: (): void => setPin(null),
  }
})
