// One model of a list, reviewed and pictured. The contact sheet and the command line's report both come through here.
import { messageOf } from '@core/basics/errors'
import { resolveCamera } from '@core/camera/camera'
import { fitViewToAspect } from '@core/camera/off-axis'
import { resolveView } from '@core/camera/view-options'
import { toReviewedModel, type PicturedReview, type ReviewReply } from '@core/ipc/job'
import { guidesForPicture } from '@core/policy/drawing'
import type { ChosenTargets, ReviewedModel } from '@core/review/review'
import type { Scene } from '@core/scene/scene'
import { bridge } from '../bridge'
import { savedArrangement } from '../gl/gpu-scene'
import type { LightSetup } from '../gl/lights'
import type { Renderer } from '../gl/renderer'
import { listenForReviews } from '../loads'
import { imageToCanvas } from '../share/canvas'

const TILE_SIZE = { width: 384, height: 256 }

let lastTicket = 0
let pendingReview: {
  ticket: number
  onScene(scene: Promise<Scene>): void
  onReply(reply: ReviewReply): void
  signal: AbortSignal
} | null = null

listenForReviews((load) => {
  if (load.loadId === pendingReview?.ticket) pendingReview.onScene(load.receive({ signal: pendingReview.signal }))
})
bridge.on('review', ({ ticket, reply }) => ticket === pendingReview?.ticket && pendingReview.onReply(reply))

async function renderTilePicture(
  scene: Scene,
  renderer: Renderer,
  stage: LightSetup,
  signal: AbortSignal,
): Promise<{ picture: string | null; warnings: string[] }> {
  const uploaded = await renderer.upload(scene, { signal })
  try {
    const warnings = uploaded.warnings.filter((warning) => !scene.warnings.includes(warning))
    if (!scene.bounds) return { picture: null, warnings }
    const aspect = TILE_SIZE.width / TILE_SIZE.height
    const camera = resolveCamera(fitViewToAspect(resolveView({}, scene, aspect), aspect), scene.bounds, TILE_SIZE)
    const guides = guidesForPicture(scene.format)
    const shot = {
      model: uploaded.pose(savedArrangement(scene)),
      camera,
      lightSetup: stage,
      guides,
      pixelRatio: 1,
      isThumbnail: true,
    }
    const image = await renderer.capture(shot, 'plain', signal)
    return { picture: imageToCanvas(image).canvas.toDataURL('image/jpeg', 0.85), warnings }
  } finally {
    uploaded.dispose()
  }
}

/** One at a time. Nothing of the model is held afterwards. It rejects only if `signal` ends it. */
export async function requestReview(
  index: number,
  targets: ChosenTargets,
  { renderer, stage, signal }: { renderer: Renderer; stage: LightSetup; signal?: AbortSignal },
): Promise<PicturedReview> {
  const ticket = ++lastTicket
  const arrival = Promise.withResolvers<Scene>()
  const answer = Promise.withResolvers<ReviewReply>()
  const ending = new AbortController()
  const giveUp = (): void => answer.reject(signal?.reason)
  signal?.addEventListener('abort', giveUp)
  pendingReview = { ticket, onScene: arrival.resolve, onReply: answer.resolve, signal: ending.signal }
  const drawn = arrival.promise
    .then((scene) => renderTilePicture(scene, renderer, stage, ending.signal))
    .catch((error) => ({ picture: null, warnings: [`No picture of it could be drawn. ${messageOf(error)}`] }))
  try {
    void bridge.request('review', { ticket, index, targets })
    const { review, error } = await answer.promise
    if (!review) return { error, picture: null }
    signal?.addEventListener('abort', () => ending.abort(), { signal: ending.signal })
    const { picture, warnings } = await drawn
    signal?.throwIfAborted()
    return { review: { ...review, warnings: [...review.warnings, ...warnings] }, picture }
  } finally {
    signal?.removeEventListener('abort', giveUp)
    ending.abort()
    if (pendingReview?.ticket === ticket) pendingReview = null
  }
}

/** Does the same as `requestReview`, and gives the result in the form that a contact sheet's tile holds. */
export const reviewListedModel = (...args: Parameters<typeof requestReview>): Promise<ReviewedModel> =>
  requestReview(...args).then(toReviewedModel)
