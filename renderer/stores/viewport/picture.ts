import { defineStore } from 'pinia'
import { computed } from 'vue'
import { UserError } from '@core/basics/errors'
import { resolveCamera, type Pixel, type Size } from '@core/camera/camera'
import { fitViewToAspect } from '@core/camera/off-axis'
import type { View } from '@core/camera/view'
import { needsWholeModel } from '@core/light/shading'
import { showsCreasesByDefault } from '@core/policy/drawing'
import { GUIDES, type Guide } from '@core/scene/guides'
import type { PosedModel } from '../../gl/gpu-scene'
import type { LightSetup } from '../../gl/lights'
import type { Background, RenderRequest, SceneView } from '../../gl/render-request'
import { imageToCanvas } from '../../share/canvas'
import { useChecks } from '../checks/checks'
import { useCompare } from '../depth/compare'
import { useLayers } from '../depth/layers'
import { useDocument } from '../document/document-store'
import { useLoadPreview } from '../document/load-preview'
import { useFocus } from '../flicker/focus'
import { usePlaces } from '../flicker/places'
import { useLight } from '../light/light'
import { useRig } from '../model/rig'
import { useSection } from '../tools/section'
import { useLayout } from '../window/layout'
import { useGraphics } from './graphics'
import { useView } from './view'

const THUMBNAIL_SIZE = { width: 288, height: 180 }
const JPEG_QUALITY = 0.85

interface ThumbnailOptions extends Pick<RenderRequest, 'marks' | 'shading'> {
  size?: Size
  /** Leaves out shadows and occlusion, which take most of the time. */
  isQuick?: boolean
  signal?: AbortSignal
}

/** Gathers what the viewport shows into one request for the renderer, and takes pictures of the open model. */
export const usePicture = defineStore('picture', () => {
  const checks = useChecks()
  const compare = useCompare()
  const doc = useDocument()
  const focus = useFocus()
  const graphics = useGraphics()
  const layers = useLayers()
  const layout = useLayout()
  const light = useLight()
  const loadPreview = useLoadPreview()
  const places = usePlaces()
  const rig = useRig()
  const section = useSection()
  const view = useView()

  /** All that decides which surface is drawn at a pixel. */
  const sceneView = computed<SceneView>(() => ({
    model: focus.modelBefore,
    camera: view.camera,
    pixelRatio: view.pixelRatio,
    pointSize: light.lighting.pointSize,
    section: section.cut,
  }))
  /**
   * The layout's switch for this model's crease lines. Formats that show them by default have a switch of their own.
   */
  const creaseSwitch = computed(() => (showsCreasesByDefault(doc.scene.format) ? 'cadCreases' : 'creases'))
  // N-gon outlines belong to the wireframe shading, and have no switch.
  const isGuideOn = (guide: Guide): boolean =>
    guide !== 'ngons' && layout.shows[guide === 'creases' ? creaseSwitch.value : guide]

  function requestForOpenModel(lightSetup: LightSetup): RenderRequest {
    return {
      ...sceneView.value,
      lightSetup,
      shading: layout.shading,
      guides: GUIDES.filter(isGuideOn),
      marks: places.marks,
      highlights: layers.highlights ?? checks.highlights,
      uvMap: layout.uvMap ?? null,
      uvSet: layout.uvSet,
      bone: rig.selectedBone,
      selected: doc.model.selectedMask,
      wipe: compare.camera && { camera: compare.camera, edge: compare.edge, model: focus.modelAfter },
    }
  }

  function requestForLoadingModel(model: PosedModel, lightSetup: LightSetup): RenderRequest {
    const canOnlyBeLit = model.isLoadPreview || model.isUntextured || needsWholeModel(layout.shading)
    return {
      model,
      camera: view.camera,
      pixelRatio: view.pixelRatio,
      pointSize: light.lighting.pointSize,
      lightSetup,
      shading: canOnlyBeLit ? 'lit' : layout.shading,
      isDraft: model.isLoadPreview,
    }
  }

  /** Null until the first environment has arrived. */
  const request = computed(() => {
    if (!light.setup) return null
    return loadPreview.model ? requestForLoadingModel(loadPreview.model, light.setup) : requestForOpenModel(light.setup)
  })
  const background = computed<Background>(() => (layout.shows.grid ? 'grid' : 'plain'))

  /** The scene view of whichever side of the wipe a pixel is on. */
  function sceneViewAt([x]: Pixel): SceneView {
    if (!compare.camera || x < compare.edge) return sceneView.value
    return { ...sceneView.value, camera: compare.camera, model: focus.modelAfter ?? focus.modelBefore }
  }

  /** Draws a finished picture of the open model offscreen. It fails if the model leaves the GPU meanwhile. */
  async function capture(captured: RenderRequest, behind: Background, signal?: AbortSignal): Promise<ImageData> {
    const { signal: gpuSignal, isRestoring } = doc.gpu
    if (!graphics.renderer) throw new UserError('There is no picture to take.')
    if (view.preview || isRestoring) throw new UserError('The model is still opening, so no picture was taken.')
    try {
      return await graphics.renderer.capture(
        captured,
        behind,
        AbortSignal.any(signal ? [signal, gpuSignal] : [gpuSignal]),
      )
    } catch (error) {
      throw gpuSignal.aborted ? new UserError('The model changed, so no picture was taken.') : error
    }
  }

  /** Draws the model alone from a view, as a JPEG data URL. Resolves to null if nothing can be drawn. */
  async function captureThumbnail(seenFrom: View, options: ThumbnailOptions = {}): Promise<string | null> {
    if (!light.setup || !graphics.renderer) return null
    const { size = THUMBNAIL_SIZE, marks, shading, isQuick, signal } = options
    const camera = resolveCamera(fitViewToAspect(seenFrom, size.width / size.height), doc.model.bounds, size)
    const lightSetup = isQuick ? { ...light.setup, lighting: { ...light.setup.lighting, shadows: false } } : light.setup
    const guides: Guide[] = isGuideOn('creases') ? ['creases'] : []
    const thumbnail = { model: doc.gpu.model, lightSetup, camera, pixelRatio: 1, marks, shading, guides }
    const image = await capture(thumbnail, 'plain', signal)
    return imageToCanvas(image).canvas.toDataURL('image/jpeg', JPEG_QUALITY)
  }

  return { sceneView, sceneViewAt, request, background, creaseSwitch, capture, captureThumbnail }
})
