// Has one model of a list reviewed, and draws the picture for its tile. The contact sheet and the command line's report
// both use this.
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

/** The size of a tile's picture, in pixels. */
const TILE_SIZE = { width: 384, height: 256 }
const JPEG_QUALITY = 0.85

interface ReviewOptions {
  /** Without a renderer, the model is reviewed all the same, but gets no picture. */
  renderer: Renderer | null
  lightSetup: LightSetup
  signal?: AbortSignal
}

/** Each review has a ticket, by which its load and its reply are told from those of a review that was given up. */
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
bridge.on('review', ({ ticket, reply }) => {
  if (ticket === pendingReview?.ticket) pendingReview.onReply(reply)
})

/**
 * Draws a model from the home view, and returns a JPEG data URL, or null if there is nothing to draw. `warnings` are
 * those that the upload added to the importer's.
 */
async function renderTilePicture(
  scene: Scene,
  renderer: Renderer | null,
  lightSetup: LightSetup,
  signal: AbortSignal,
): Promise<{ picture: string | null; warnings: string[] }> {
  if (!renderer) return { picture: null, warnings: [] }
  const gpuScene = await renderer.upload(scene, { signal })
  try {
    const warnings = gpuScene.warnings.filter((warning) => !scene.warnings.includes(warning))
    if (!scene.bounds) return { picture: null, warnings }
    const aspect = TILE_SIZE.width / TILE_SIZE.height
    const camera = resolveCamera(fitViewToAspect(resolveView({}, scene, aspect), aspect), scene.bounds, TILE_SIZE)
    const guides = guidesForPicture(scene.format)
    const request = {
      model: gpuScene.pose(savedArrangement(scene)),
      camera,
      lightSetup,
      guides,
      pixelRatio: 1,
      isThumbnail: true,
    }
    const image = await renderer.capture(request, 'plain', signal)
    return { picture: imageToCanvas(image).canvas.toDataURL('image/jpeg', JPEG_QUALITY), warnings }
  } finally {
    gpuScene.dispose()
  }
}

/**
 * Reviews the model at `index` of the main process's list, and draws it while the reviewer checks it. Only one review
 * may run at a time, and nothing of the model stays in memory afterwards. A failure is part of the result: the promise
 * rejects only if `signal` aborts.
 */
export async function requestReview(
  index: number,
  targets: ChosenTargets,
  { renderer, lightSetup, signal }: ReviewOptions,
): Promise<PicturedReview> {
  const ticket = ++lastTicket
  const sceneArrival = Promise.withResolvers<Scene>()
  const reply = Promise.withResolvers<ReviewReply>()
  const drawingAbort = new AbortController()
  const stopWaiting = (): void => reply.reject(signal?.reason)
  signal?.addEventListener('abort', stopWaiting)
  pendingReview = { ticket, onScene: sceneArrival.resolve, onReply: reply.resolve, signal: drawingAbort.signal }
  const drawing = sceneArrival.promise
    .then((scene) => renderTilePicture(scene, renderer, lightSetup, drawingAbort.signal))
    .catch((error) => ({ picture: null, warnings: [`No picture of it could be drawn. ${messageOf(error)}`] }))
  try {
    void bridge.request('review', { ticket, index, targets })
    const { review, error } = await reply.promise
    if (!review) return { error, picture: null }
    signal?.addEventListener('abort', () => drawingAbort.abort(), { signal: drawingAbort.signal })
    const { picture, warnings } = await drawing
    signal?.throwIfAborted()
    return { review: { ...review, warnings: [...review.warnings, ...warnings] }, picture }
  } finally {
    signal?.removeEventListener('abort', stopWaiting)
    drawingAbort.abort()
    if (pendingReview?.ticket === ticket) pendingReview = null
  }
}

/** Does the same as `requestReview`, and gives the result in the form that a contact sheet's tile holds. */
export const reviewListedModel = (...args: Parameters<typeof requestReview>): Promise<ReviewedModel> =>
  requestReview(...args).then(toReviewedModel)
