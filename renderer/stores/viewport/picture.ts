import { defineStore } from 'pinia'
import { computed, watch } from 'vue'
import { UserError } from '@core/basics/errors'
import { resolveCamera, type Pixel, type Size } from '@core/camera/camera'
import { fitViewToAspect } from '@core/camera/off-axis'
import type { View } from '@core/camera/view'
import { needsWholeModel } from '@core/light/shading'
import { GUIDES } from '@core/scene/guides'
import type { Background, RenderRequest, SceneView } from '../../gl/render-request'
import { imageToCanvas } from '../../share/canvas'
import { useChecks } from '../checks/checks'
import { useCompare } from '../depth/compare'
import { useLayers } from '../depth/layers'
import { usePlaces } from '../flicker/places'
import { useVisit } from '../flicker/visit'
import { useLight } from '../light/light'
import { useArrival } from '../model/arrival'
import { useModel } from '../model/model'
import { useRig } from '../model/rig'
import { useSection } from '../tools/section'
import { useLayout } from '../window/layout'
import { useGraphics } from './graphics'
import { useView } from './view'

const THUMBNAIL_SIZE = { width: 288, height: 180 }

interface Thumbnail extends Pick<RenderRequest, 'marks' | 'shading'> {
  size?: Size
  /** Without shadows and occlusion. */
  isQuick?: boolean
  signal?: AbortSignal
}

/** What the viewport shows. */
export const usePicture = defineStore('picture', () => {
  const graphics = useGraphics()
  const layout = useLayout()
  const model = useModel()
  const view = useView()
  const checks = useChecks()
  const compare = useCompare()
  const places = usePlaces()
  const light = useLight()
  const section = useSection()
  const arrival = useArrival()
  const layers = useLayers()
  const rig = useRig()
  const visit = useVisit()
  const sight = computed<SceneView>(() => ({
    model: visit.before,
    camera: view.camera,
    pixelRatio: view.pixelRatio,
    pointSize: light.lighting.pointSize,
    section: section.cut,
  }))
  /** The switch for this model's crease lines. CAD has one of its own. */
  const creases = computed(() => (model.scene?.format === 'step' ? 'cadCreases' : 'creases'))
  const ofOpenModel = computed<RenderRequest | null>(
    () =>
      light.stage && {
        ...sight.value,
        lightSetup: light.stage,
        shading: layout.shading,
        guides: GUIDES.filter(
          (guide) => guide !== 'ngons' && layout.shows[guide === 'creases' ? creases.value : guide],
        ),
        marks: places.marks,
        highlights: layers.highlights ?? checks.highlights,
        uvMap: layout.uvMap ?? null,
        uvSet: layout.uvSet,
        bone: rig.chosen,
        selected: model.selected,
        wipe: compare.camera && { camera: compare.camera, edge: compare.edge, model: visit.after },
      },
  )
  const shot = computed<RenderRequest | null>(() => {
    const { model: arriving } = arrival
    if (!arriving || !light.stage) return ofOpenModel.value
    const isPlain = arriving.isLoadPreview || arriving.isUntextured || needsWholeModel(layout.shading)
    return {
      model: arriving,
      camera: view.camera,
      pixelRatio: view.pixelRatio,
      pointSize: light.lighting.pointSize,
      lightSetup: light.stage,
      shading: isPlain ? 'lit' : layout.shading,
      isDraft: arriving.isLoadPreview,
    }
  })
  /** The open model is being uploaded to a new context. */
  const isRestoring = computed(() => Boolean(graphics.renderer && model.scene && !model.posed))
  const background = computed<Background>(() => (layout.shows.grid ? 'grid' : 'plain'))

  const sightAt = ([x]: Pixel): SceneView =>
    compare.camera && x >= compare.edge
      ? { ...sight.value, camera: compare.camera, model: visit.after ?? visit.before }
      : sight.value

  /** It takes a while, and is given up if the model goes meanwhile. */
  async function capture(taken: RenderRequest, behind: Background, signal?: AbortSignal): Promise<ImageData> {
    if (!graphics.renderer) throw new UserError('There is no picture to take.')
    if (view.preview || isRestoring.value) throw new UserError('The model is still opening, so no picture was taken.')
    const taking = new AbortController()
    const giveUp = (): void => taking.abort(new UserError('The model changed, so no picture was taken.'))
    const stop = watch([() => model.scene, () => graphics.renderer], giveUp, { flush: 'sync' })
    return graphics.renderer
      .capture(taken, behind, signal ? AbortSignal.any([signal, taking.signal]) : taking.signal)
      .finally(stop)
  }

  /** The model alone from a view, as a JPEG data URL. */
  async function thumbnailOf(
    seen: View,
    { size = THUMBNAIL_SIZE, marks, shading, isQuick, signal }: Thumbnail = {},
  ): Promise<string | null> {
    if (!light.stage || !graphics.renderer) return null
    const camera = resolveCamera(fitViewToAspect(seen, size.width / size.height), model.bounds, size)
    const stage = isQuick ? { ...light.stage, lighting: { ...light.stage.lighting, shadows: false } } : light.stage
    const guides = layout.shows[creases.value] ? (['creases'] as const) : []
    const taken = { model: model.posed, lightSetup: stage, camera, pixelRatio: 1, marks, shading, guides }
    const image = await capture(taken, 'plain', signal)
    return imageToCanvas(image).canvas.toDataURL('image/jpeg', 0.85)
  }

  return { sight, sightAt, shot, background, isRestoring, creases, capture, thumbnailOf }
})
