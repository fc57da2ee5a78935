import { defineStore } from 'pinia'
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import { pixelOf, type Pixel } from '@core/camera/camera'
import { transformPoint } from '@core/math/mat4'
import type { Vec3 } from '@core/math/vec3'
import { nearestVertex, objectPoint, type SurfacePoint } from '@core/probe/probe'
import type { Settings } from '@core/settings/settings'
import { formatLengthIn } from '@core/tools/measure'
import { isCutAway } from '@core/tools/section'
import { useProbe } from '../depth/probe'
import { useModel } from '../model/model'
import { useView } from '../viewport/view'
import { useSettings } from '../window/settings'
import { useSection } from './section'

/** In CSS pixels. */
const SNAP_WITHIN = 14
/** A click at a corner often just misses the model, so these places around it are tried too. */
const AROUND = [5, 10].flatMap((away) =>
  Array.from({ length: 12 }, (_, i) =>
    [Math.cos, Math.sin].map((wave) => away * wave(((i + away / 10) * Math.PI) / 6)),
  ),
)

interface Mark extends Pick<SurfacePoint, 'triangle' | 'weights' | 'object'> {
  part: number
  isVertex: boolean
}

/** Two points give a distance, and a third the angle at the second. They move with their parts. */
export const useMeasure = defineStore('measure', () => {
  const model = useModel()
  const probe = useProbe()
  const section = useSection()
  const view = useView()
  const isOn = ref(false)
  const options = reactive<Settings['measuring']>({ unit: 'auto', snaps: true })
  useSettings().keep(
    'measuring',
    computed({ get: () => ({ ...options }), set: (kept) => Object.assign(options, kept) }),
  )
  const marks = shallowRef<Mark[]>([])
  const hovered = shallowRef<Mark | null>(null)
  let adding = Promise.resolve()
  let cursor: Pixel | null = null
  let isLooking = false

  function worldOf(mark: Mark): Vec3 {
    const part = model.parts[mark.part]
    return transformPoint(part.worldFromObject, objectPoint(part, mark) ?? part.primitive.origin)
  }

  async function markAt(pixel: Pixel, cursorAt = pixel): Promise<Mark | null> {
    const hit = await probe.measure(pixel)
    const point = hit && (await probe.locate(hit))
    if (!hit || !point || hit.model.scene !== model.scene) return null
    const exact = { ...point, part: hit.part, isVertex: false }
    if (!options.snaps || hit.isOnCap) return exact
    const corner = { ...exact, ...nearestVertex(model.parts[hit.part], point), isVertex: true }
    const seen = pixelOf(hit.camera, worldOf(corner))
    const isNear = seen && Math.hypot(seen[0] - cursorAt[0], seen[1] - cursorAt[1]) <= SNAP_WITHIN * view.pixelRatio
    return isNear && !isCutAway(section.cut, worldOf(corner)) ? corner : exact
  }

  async function find(pixel: Pixel): Promise<Mark | null> {
    const direct = await markAt(pixel)
    if (direct || !options.snaps) return direct
    const reach = view.pixelRatio
    const nearby = await Promise.all(
      AROUND.map(([x, y]) => markAt([pixel[0] + x * reach, pixel[1] + y * reach], pixel)),
    )
    return nearby.find((mark) => mark?.isVertex) ?? null
  }

  /** Quick clicks keep their order. */
  function add(pixel: Pixel): void {
    adding = adding.then(async () => {
      const mark = await find(pixel)
      if (mark) marks.value = [...(marks.value.length < 3 ? marks.value : []), mark]
    })
  }

  async function hover(pixel: Pixel | null): Promise<void> {
    cursor = isOn.value ? pixel : null
    if (isLooking) return
    isLooking = true
    for (let seen; seen !== cursor;) hovered.value = (seen = cursor) && (await find(seen))
    isLooking = false
  }

  function clear(): void {
    marks.value = []
    hovered.value = null
  }
  watch([() => model.scene, isOn], clear, { flush: 'sync' })

  return {
    isOn,
    options,
    points: computed(() => marks.value.map((mark) => ({ world: worldOf(mark), isVertex: mark.isVertex }))),
    snap: computed(() => (hovered.value?.isVertex ? worldOf(hovered.value) : null)),
    length: (value: number): string => formatLengthIn(value, model.metresPerUnit, options.unit),
    add,
    hover,
    clear,
  }
})
