import { defineStore } from 'pinia'
import { computed, shallowRef, watch } from 'vue'
import { distanceInFront, pixelOf, pointOnRay, rayThrough, type Camera, type Pixel } from '@core/camera/camera'
import { heightAt } from '@core/camera/view'
import { transformPoint } from '@core/math/mat4'
import type { Vec3 } from '@core/math/vec3'
import { objectPoint, type PixelReading, type SurfacePoint } from '@core/probe/probe'
import { isHeavy } from '@core/scene/scene'
import { isCutAway } from '@core/tools/section'
import type { PosedModel } from '../../gl/gpu-scene'
import { pointScaleOf, type SceneView } from '../../gl/render-request'
import { useVerdicts } from '../flicker/verdicts'
import { useAnalyst } from '../model/analyst'
import { useModel } from '../model/model'
import { useSection } from '../tools/section'
import { useGraphics } from '../viewport/graphics'
import { usePicture } from '../viewport/picture'
import { useView } from '../viewport/view'
import { useCompare } from './compare'

/** A point of the model as one camera drew it. */
export interface Hit extends PixelReading {
  camera: Camera
  /** Its centre. */
  pixel: Pixel
  model: PosedModel
  world: Vec3
}

/** A point as it is drawn now. */
export interface Spot extends Omit<Hit, 'measured'> {
  /** Null until the camera rests, and where the point is out of sight. */
  measured: number | null
}

/** A measurement draws the model again, so it waits until the camera has been still for this long. */
const REST_MS = 80
/** How many pixels' worth of depth a surface may differ by and still be the pinned one, seen at a slant. */
const SAME_SURFACE_PIXELS = 12

/** What lies under the cursor, and the point that the user clicked. */
export const useProbe = defineStore('probe', () => {
  const compare = useCompare()
  const graphics = useGraphics()
  const model = useModel()
  const picture = usePicture()
  const view = useView()
  const analyst = useAnalyst()
  const verdicts = useVerdicts()
  const section = useSection()
  const cursor = shallowRef<Pixel | null>(null)
  const hoverHit = shallowRef<Hit | null>(null)
  const click = shallowRef<Hit | null>(null)
  /** The click again, found exactly by the worker a moment later. */
  const clicked = shallowRef<SurfacePoint | null>(null)
  /** The clicked point, which moves with its part. */
  const pin = computed(() => {
    const hit = click.value
    const part = model.selectedPart
    if (!hit || !part || !clicked.value || hit.model === model.posed) return hit
    const object = objectPoint(part, clicked.value)
    return object && { ...hit, world: transformPoint(part.worldFromObject, object) }
  })
  /** The latest measurement at the pin's pixel. */
  const pinHit = shallowRef<Hit | null>(null)
  /** The same, where another surface lies in front of the pin. */
  const coverHit = shallowRef<Hit | null>(null)
  let ofModel = new AbortController()
  let isStale = false
  let isBusy = false
  let resting: number | undefined

  /** Each side of the wipe has a camera of its own, and may have a model of its own. */
  const sightOf = ({ world }: Hit): SceneView => picture.sightAt(pixelOf(view.camera, world) ?? [0, 0])
  const cameraOf = (hit: Hit): Camera => sightOf(hit).camera
  const isCurrent = (hit: Hit | null): boolean =>
    hit !== null && hit.model === sightOf(hit).model && hit.camera === cameraOf(hit)

  async function measure([x, y]: Pixel): Promise<Hit | null> {
    const centre: Pixel = [Math.floor(x) + 0.5, Math.floor(y) + 0.5]
    const shot = picture.sightAt(centre)
    if (view.preview) return null
    // The worker's hierarchy spares a heavy model a whole frame, but it does not answer while it builds one.
    const isHeavyAndIndexed =
      model.scene &&
      isHeavy(model.scene) &&
      verdicts.progress === null &&
      !model.isInMotion &&
      shot.model?.partDrawables === model.posed?.partDrawables
    const candidates = isHeavyAndIndexed
      ? await analyst.worker.ask()?.candidates(shot.camera, centre, pointScaleOf(shot))
      : null
    if (shot.model?.scene !== model.scene) return null
    const reading = await graphics.renderer?.probe(shot, centre, { candidates, signal: ofModel.signal })
    if (!reading || !shot.model || shot.model.scene !== model.scene) return null
    return {
      ...reading,
      camera: shot.camera,
      pixel: centre,
      model: shot.model,
      world: pointOnRay(rayThrough(shot.camera, centre), reading.distance),
    }
  }

  async function measurePin(measured: Hit): Promise<void> {
    const { world, part } = measured
    const { camera } = view
    const pixel = pixelOf(camera, world)
    const hit = pixel && (await measure(pixel))
    const distance = distanceInFront(camera, world)
    const slack = (SAME_SURFACE_PIXELS * heightAt(camera.view.lens, distance)) / camera.size.height
    if (pin.value !== measured) return
    const isSeen = hit?.part === part && Math.abs(hit.distance - distance) <= slack
    pinHit.value = isSeen ? hit : null
    coverHit.value = isSeen ? null : hit
  }

  /** One measurement is under way at a time; what is asked meanwhile is done after it. */
  async function refresh(): Promise<void> {
    isStale = true
    if (isBusy) return
    isBusy = true
    try {
      while (isStale && resting === undefined) {
        isStale = false
        const hit = cursor.value && (await measure(cursor.value))
        hoverHit.value = cursor.value && hit
        if (pin.value && !isCurrent(pinHit.value)) await measurePin(pin.value)
      }
    } finally {
      isBusy = false
    }
  }

  function spotOf(hit: Hit): Spot {
    if (isCurrent(hit)) return hit
    return { ...hit, camera: cameraOf(hit), distance: distanceInFront(view.camera, hit.world), measured: null }
  }

  const locate = ({ camera, pixel, part, distance, isOnCap }: Hit): Promise<SurfacePoint> | undefined =>
    analyst.worker.ask()?.locate(camera, pixel, { part, distance, isOnCap })

  async function setPin(hit: Hit | null): Promise<void> {
    clicked.value = coverHit.value = null
    model.select(hit && model.parts[hit.part].node, hit?.part)
    click.value = pinHit.value = hit
    const found = hit && (await locate(hit))
    if (found && click.value === hit) clicked.value = found
  }

  /** Pins a point that was not clicked in the picture, and that may be out of sight. */
  function pinOn(part: number, triangle: number, weights: Vec3): void {
    const object = objectPoint(model.parts[part], { triangle, weights, object: null })
    if (!object || !model.posed) return
    const world = transformPoint(model.parts[part].worldFromObject, object)
    const distance = distanceInFront(view.camera, world)
    model.select(model.parts[part].node, part)
    pinHit.value = coverHit.value = null
    // With a camera of its own it counts as not measured yet.
    click.value = {
      part,
      distance,
      world,
      measured: NaN,
      camera: { ...view.camera },
      pixel: [NaN, NaN],
      model: model.posed,
    }
    clicked.value = { triangle, weights, object, world, distance }
    void refresh()
  }

  function hover(pixel: Pixel | null): void {
    cursor.value = pixel
    if (pixel) void refresh()
    else hoverHit.value = null
  }

  watch([() => picture.sight, () => compare.camera, () => compare.edge], ([sight], [before]) => {
    // A playing clip never rests, so it is measured as it goes.
    if (sight.camera.view === before.camera.view && sight.model !== before.model) return void refresh()
    clearTimeout(resting)
    resting = window.setTimeout(() => {
      resting = undefined
      void refresh()
    }, REST_MS)
  })
  watch(
    () => model.scene,
    () => {
      ofModel.abort()
      ofModel = new AbortController()
      hoverHit.value = click.value = clicked.value = pinHit.value = coverHit.value = null
    },
    { flush: 'sync' },
  )

  watch([() => section.cut, () => model.hidden], () => {
    pinHit.value = coverHit.value = null
    const isGone =
      pin.value && (isCutAway(section.cut, pin.value.world) || model.hidden[model.parts[pin.value.part].node])
    if (isGone) click.value = clicked.value = null
  })

  return {
    click,
    clicked,
    hovered: computed(() => hoverHit.value && spotOf(hoverHit.value)),
    pinned: computed(() => pin.value && spotOf((isCurrent(pinHit.value) && pinHit.value) || pin.value)),
    /** What is drawn in the pin's place, while that is hidden. */
    cover: computed(() => (pin.value && isCurrent(coverHit.value) ? coverHit.value : null)),
    hover,
    pinOn,
    measure,
    locate,
    pinAt: async (pixel: Pixel): Promise<void> => setPin(await measure(pixel)),
    unpin: (): void => void setPin(null),
  }
})
