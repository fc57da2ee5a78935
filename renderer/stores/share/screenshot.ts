import { defineStore } from 'pinia'
import { nextTick, reactive } from 'vue'
import { UserError } from '@core/basics/errors'
import { resolveCamera, type Camera, type Size } from '@core/camera/camera'
import { fitViewToAspect } from '@core/camera/off-axis'
import type { Box } from '@core/math/box'
import type { Settings } from '@core/settings/settings'
import { bridge } from '../../bridge'
import type { Background, RenderRequest } from '../../gl/render-request'
import { blobToBytes, canvasToPng, createBlankCanvas, imageToCanvas } from '../../share/canvas'
import { paintOverlays } from '../../share/paint-overlays'
import { usePipeline } from '../pipeline/pipeline'
import { useGraphics } from '../viewport/graphics'
import { usePicture } from '../viewport/picture'
import { useReadoutThrottle } from '../viewport/readout-throttle'
import { useView } from '../viewport/view'
import { useNotices } from '../window/notices'
import { useSettings } from '../window/settings'
import { useShareJobs, type ShareJob } from './share-jobs'

/** The same picture at another size. `bounds` is what automatic planes enclose. */
function resizeRequest(request: RenderRequest, size: Size, bounds: Box | null): RenderRequest {
  const { camera, wipe, pixelRatio } = request
  const resize = ({ view }: Camera): Camera =>
    resolveCamera(fitViewToAspect(view, size.width / size.height), bounds, size)
  return {
    ...request,
    camera: resize(camera),
    pixelRatio: Math.max(1, (pixelRatio * size.height) / camera.size.height),
    wipe: wipe && {
      ...wipe,
      camera: resize(wipe.camera),
      edge: Math.round((wipe.edge * size.width) / camera.size.width),
    },
  }
}

/** Crease lines stay, since they are part of how a CAD model looks. */
function withoutMarks(request: RenderRequest): RenderRequest {
  const guides = request.guides?.filter((guide) => guide === 'creases')
  return { ...request, guides, marks: null, highlights: undefined, selected: null }
}

/** Saves or copies a picture of the viewport. */
export const useScreenshot = defineStore('screenshot', () => {
  const graphics = useGraphics()
  const jobs = useShareJobs()
  const notices = useNotices()
  const picture = usePicture()
  const pipeline = usePipeline()
  const throttle = useReadoutThrottle()
  const view = useView()
  /** A null size is the viewport's. */
  const options = reactive<Settings['screenshot']>({ size: null, hasBackground: true, hasOverlays: false })
  useSettings().persistFields('screenshot', options)

  /** Copies the overlays from the page. For that one tick, too short to be painted, they show `camera`'s matrices. */
  async function copyOverlays(camera: Camera): Promise<HTMLCanvasElement> {
    const context = createBlankCanvas(camera.size.width, camera.size.height)
    throttle.flush()
    pipeline.cameraOverride = camera
    try {
      await nextTick()
      paintOverlays(context, graphics.canvas)
    } finally {
      pipeline.cameraOverride = null
    }
    return context.canvas
  }

  function chooseBackground(): Background {
    if (!options.hasBackground) return 'transparent'
    return options.hasOverlays ? picture.background : 'plain'
  }

  async function capturePng({ doc, signal, showProgress }: ShareJob): Promise<Uint8Array<ArrayBuffer>> {
    if (!picture.request) throw new UserError('There is no picture to take.')
    const resized = resizeRequest(picture.request, { ...(options.size ?? view.size) }, doc.model.bounds)
    const request = options.hasOverlays ? resized : withoutMarks(resized)
    const overlays = options.hasOverlays ? await copyOverlays(request.camera) : null
    if (request.lightSetup.lighting.shadows) showProgress('Finishing the picture…')
    const context = imageToCanvas(await picture.capture(request, chooseBackground(), signal))
    if (overlays) context.drawImage(overlays, 0, 0)
    return blobToBytes(await canvasToPng(context))
  }

  async function save(): Promise<void> {
    const png = await jobs.run('picture', capturePng)
    if (png) await bridge.request('saveScreenshot', png)
  }

  async function copy(): Promise<void> {
    const png = await jobs.run('picture', capturePng)
    if (png && (await bridge.request('copyScreenshot', png))) {
      notices.inform('Copied the picture.', { topic: 'picture' })
    }
  }

  return { options, save, copy }
})
