import { defineStore } from 'pinia'
import { reactive, shallowRef } from 'vue'
import { UserError } from '@core/basics/errors'
import { resolveCamera, type Size } from '@core/camera/camera'
import { orbit } from '@core/camera/navigate'
import { fitViewToAspect } from '@core/camera/off-axis'
import type { PageRequests } from '@core/ipc/contract'
import { bridge } from '../../bridge'
import type { RenderRequest } from '../../gl/render-request'
import { usePlayback } from '../model/playback'
import { usePicture } from '../viewport/picture'
import { useShareJobs, type ShareJob } from './share-jobs'

const FRAMES_PER_SECOND = 30

interface VideoOptions {
  motion: 'turn' | 'clip'
  size: Size
  /** How long one turn takes. A clip takes its own time. */
  seconds: number
}

/** Records a video of the model: one turn of the camera around it, or its clip. */
export const useTurntable = defineStore('turntable', () => {
  const jobs = useShareJobs()
  const picture = usePicture()
  const options = reactive<VideoOptions>({ motion: 'turn', size: { width: 1280, height: 720 }, seconds: 6 })
  /** In frames. Null while nothing is being recorded. */
  const progress = shallowRef<{ done: number; count: number } | null>(null)

  /** The last frame is the one before the first comes round again, so that the video loops. */
  async function* captureFrames({ doc, signal }: ShareJob, viewport: RenderRequest): AsyncGenerator<ImageData> {
    const { size, seconds, motion } = options
    const { lightSetup, shading, section, pointSize, guides } = viewport
    const playback = usePlayback(doc)
    const clip = motion === 'clip' ? playback.activeClip : undefined
    const count = Math.max(1, Math.round(FRAMES_PER_SECOND * (clip?.duration ?? seconds)))
    const startView = fitViewToAspect(viewport.camera.view, size.width / size.height)
    const pixelRatio = Math.max(1, (viewport.pixelRatio * size.height) / viewport.camera.size.height)
    for (let done = 0; done < count; done++) {
      progress.value = { done, count }
      if (clip) playback.seek(done / FRAMES_PER_SECOND)
      const view = clip ? startView : orbit(startView, (-2 * Math.PI * done) / count, 0)
      const camera = resolveCamera(view, doc.model.bounds, size)
      const frame = { model: doc.gpu.model, camera, pixelRatio, lightSetup, shading, section, pointSize, guides }
      yield await picture.capture(frame, 'plain', signal)
    }
  }

  async function createVideo(job: ShareJob): Promise<PageRequests['saveVideo']> {
    const { hasModel, state } = job.doc
    const { pose } = state
    state.isPlaying = false
    if (!hasModel || !picture.request) throw new UserError('Open a model to make a video of.')
    progress.value = { done: 0, count: 1 }
    try {
      const frames = captureFrames(job, picture.request)
      const { encodeVideo } = await import('../../share/video')
      return await encodeVideo({ ...options.size }, FRAMES_PER_SECOND, frames)
    } finally {
      state.pose = pose
    }
  }

  async function record(): Promise<void> {
    const video = await jobs.run('video', createVideo)
    if (video) await bridge.request('saveVideo', video)
    progress.value = null
  }

  return { options, progress, record, cancel: (): void => jobs.cancel('video') }
})
