import { defineStore } from 'pinia'
import { reactive, shallowRef } from 'vue'
import { messageOf, UserError } from '@core/basics/errors'
import { resolveCamera, type Size } from '@core/camera/camera'
import { orbit } from '@core/camera/navigate'
import { fitViewToAspect } from '@core/camera/off-axis'
import { bridge } from '../../bridge'
import type { RenderRequest } from '../../gl/render-request'
import { useModel } from '../model/model'
import { usePlayback } from '../model/playback'
import { usePicture } from '../viewport/picture'
import { useNotices } from '../window/notices'

const FRAMES_PER_SECOND = 30
const TOPIC = 'share'

interface Options {
  motion: 'turn' | 'clip'
  size: Size
  /** Of a turn. */
  seconds: number
}

/** A video of the model: of one turn of the camera, or of the clip. */
export const useTurntable = defineStore('turntable', () => {
  const model = useModel()
  const notices = useNotices()
  const picture = usePicture()
  const playback = usePlayback()
  const options = reactive<Options>({ motion: 'turn', size: { width: 1280, height: 720 }, seconds: 6 })
  const progress = shallowRef<{ done: number; count: number } | null>(null)
  let recording: AbortController | null = null

  /** The last frame is the one before the first comes round again, so that the video loops. */
  async function* frames(
    { camera, pixelRatio, guides, ...shot }: RenderRequest,
    signal: AbortSignal,
  ): AsyncGenerator<ImageData> {
    const { size, seconds } = options
    const clip = options.motion === 'clip' ? (model.pose.clip ?? playback.clips.at(0)) : undefined
    const count = Math.max(1, Math.round(FRAMES_PER_SECOND * (clip?.duration ?? seconds)))
    const view = fitViewToAspect(camera.view, size.width / size.height)
    for (let done = 0; done < count; done++) {
      progress.value = { done, count }
      if (clip) playback.seek(done / FRAMES_PER_SECOND)
      const seen = clip ? view : orbit(view, (-2 * Math.PI * done) / count, 0)
      const frame = {
        ...{
          model: model.posed,
          lightSetup: shot.lightSetup,
          shading: shot.shading,
          section: shot.section,
          pointSize: shot.pointSize,
        },
        camera: resolveCamera(seen, model.bounds, size),
        pixelRatio: Math.max(1, (pixelRatio * size.height) / camera.size.height),
        guides,
      }
      yield await picture.capture(frame, 'plain', signal)
    }
  }

  async function record(): Promise<void> {
    const { pose, scene } = model
    const { signal } = (recording = new AbortController())
    playback.play(false)
    progress.value = { done: 0, count: 1 }
    try {
      if (!scene || !picture.shot) throw new UserError('Open a model to make a video of.')
      const taken = frames(picture.shot, signal)
      const { encodeVideo } = await import('../../share/video')
      const video = await encodeVideo({ ...options.size }, FRAMES_PER_SECOND, taken)
      await bridge.request('saveVideo', video)
    } catch (error) {
      if (!signal.aborted) notices.fail(messageOf(error), TOPIC)
    } finally {
      progress.value = null
      if (scene === model.scene) model.pose = pose
    }
  }

  return { options, progress, record, cancel: (): void => recording?.abort() }
})
