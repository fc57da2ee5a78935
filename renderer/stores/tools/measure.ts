import { computed, shallowRef, watch } from 'vue'
import { pixelOf, type Pixel } from '@core/camera/camera'
import { transformPoint } from '@core/math/mat4'
import type { Vec3 } from '@core/math/vec3'
import { nearestVertex, objectPoint, type SurfacePoint } from '@core/probe/probe'
import { formatLengthIn } from '@core/tools/measure'
import { isCutAway } from '@core/tools/section'
import { oneAtATime } from '../../one-at-a-time'
import { usePicking } from '../depth/picking'
import { defineDocumentStore } from '../document/document-store'
import { useView } from '../viewport/view'
import { useSection } from './section'
import { useToolOptions } from './tool-options'

/** A point snaps to a vertex within this many CSS pixels of the cursor. */
const SNAP_RADIUS = 14
const MAX_POINTS = 3
const FAILED = 'The point could not be measured.'

/** Twelve offsets on a circle, in CSS pixels. The first is `phase` twelfths of a turn from the right. */
function ringOfOffsets(radius: number, phase: number): Pixel[] {
  return Array.from({ length: 12 }, (_, i) => {
    const angle = ((i + phase) * Math.PI) / 6
    return [radius * Math.cos(angle), radius * Math.sin(angle)]
  })
}

/** A click at a corner often just misses the model, so these offsets around it are tried too. */
const NEARBY_OFFSETS = [...ringOfOffsets(5, 0.5), ...ringOfOffsets(10, 1)]

interface MeasuredPoint extends Pick<SurfacePoint, 'triangle' | 'weights' | 'object'> {
  part: number
  isVertex: boolean
}

/** The measuring tool. Two points give a distance, and a third the angle at the second. They move with their parts. */
export const useMeasure = defineDocumentStore('measure', (doc) => {
  const { model } = doc
  const options = useToolOptions()
  const picking = usePicking(doc)
  const section = useSection(doc)
  const view = useView()
  const points = shallowRef<MeasuredPoint[]>([])
  const hoveredPoint = shallowRef<MeasuredPoint | null>(null)
  let cursor: Pixel | null = null
  let lastClick: Promise<unknown> = Promise.resolve()

  function toWorld(point: MeasuredPoint): Vec3 {
    const part = model.parts[point.part]
    return transformPoint(part.worldFromObject, objectPoint(part, point) ?? part.primitive.origin)
  }

  /** The point drawn at `pixel`, or the nearest vertex of its triangle if that is close to `cursorPixel`. */
  async function pickPoint(pixel: Pixel, cursorPixel: Pixel): Promise<MeasuredPoint | null> {
    const hit = await picking.pick(pixel)
    if (!hit) return null
    const surfacePoint = await picking.locate(hit)
    const exact = { ...surfacePoint, part: hit.part, isVertex: false }
    if (!options.measuring.snaps || hit.isOnCap) return exact
    const vertex = { ...exact, ...nearestVertex(model.parts[hit.part], surfacePoint), isVertex: true }
    const vertexPixel = pixelOf(hit.camera, toWorld(vertex))
    if (!vertexPixel || isCutAway(section.cut, toWorld(vertex))) return exact
    const distance = Math.hypot(vertexPixel[0] - cursorPixel[0], vertexPixel[1] - cursorPixel[1])
    return distance <= SNAP_RADIUS * view.pixelRatio ? vertex : exact
  }

  /** The point under the cursor. Over the background, a vertex close by will do. */
  async function findPoint(pixel: Pixel): Promise<MeasuredPoint | null> {
    const direct = await pickPoint(pixel, pixel)
    if (direct || !options.measuring.snaps) return direct
    const { pixelRatio } = view
    const nearby = await Promise.all(
      NEARBY_OFFSETS.map(([dx, dy]) => pickPoint([pixel[0] + dx * pixelRatio, pixel[1] + dy * pixelRatio], pixel)),
    )
    return nearby.find((point) => point?.isVertex) ?? null
  }

  /** Adds the point at a click. A click after the third point starts a new measurement. */
  function add(pixel: Pixel): void {
    // Each click waits for the one before, so that quick clicks keep their order.
    const click = lastClick.then(async () => {
      const point = await findPoint(pixel)
      if (point) points.value = points.value.length < MAX_POINTS ? [...points.value, point] : [point]
    })
    lastClick = Promise.allSettled([click])
    doc.runInBackground(FAILED, () => click)
  }

  const updateHoveredPoint = oneAtATime(async () => {
    hoveredPoint.value = cursor && (await findPoint(cursor))
  })

  function hover(pixel: Pixel | null): void {
    cursor = options.isMeasuring ? pixel : null
    doc.runInBackground(FAILED, updateHoveredPoint)
  }

  function clear(): void {
    points.value = []
    hoveredPoint.value = null
  }

  watch(() => options.isMeasuring, clear, { flush: 'sync' })

  return {
    points: computed(() => points.value.map((point) => ({ world: toWorld(point), isVertex: point.isVertex }))),
    /** The vertex that a click would snap to. */
    snapTarget: computed(() => (hoveredPoint.value?.isVertex ? toWorld(hoveredPoint.value) : null)),
    formatLength: (length: number): string => formatLengthIn(length, model.metresPerUnit, options.measuring.unit),
    add,
    hover,
    clear,
  }
})
