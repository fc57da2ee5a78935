// One model of a list, reviewed and pictured. The contact sheet and the command line's report both come through here.
import { messageOf } from '@core/basics/errors'
import { resolveCamera } from '@core/camera/camera'
import { filling } from '@core/camera/off-axis'
import { resolveView } from '@core/camera/view-options'
import type { ChosenTargets, Outcome, Reviewed } from '@core/review/review'
import type { Scene } from '@core/scene/scene'
import { bridge } from '../bridge'
import { asSaved } from '../gl/gpu-scene'
import type { Stage } from '../gl/lights'
import type { Renderer } from '../gl/renderer'
import { listenForReviews } from '../loads'
import { canvasOf } from '../share/canvas'

const SIZE = { width: 384, height: 256 }

let lastTicket = 0
let awaited: {
  ticket: number
  onScene(scene: Promise<Scene>): void
  onOutcome(outcome: Outcome): void
  signal: AbortSignal
} | null = null

listenForReviews((load) => {
  if (load.loadId === awaited?.ticket) awaited.onScene(load.receive({ signal: awaited.signal }))
})
bridge.on('review', ({ ticket, outcome }) => ticket === awaited?.ticket && awaited.onOutcome(outcome))

async function pictureOf(
  scene: Scene,
  renderer: Renderer,
  stage: Stage,
  signal: AbortSignal,
): Promise<{ picture: string | null; warnings: string[] }> {
  const uploaded = await renderer.upload(scene, { signal })
  try {
    const warnings = uploaded.warnings.filter((warning) => !scene.warnings.includes(warning))
    if (!scene.bounds) return { picture: null, warnings }
    const aspect = SIZE.width / SIZE.height
    const camera = resolveCamera(filling(resolveView({}, scene, aspect), aspect), scene.bounds, SIZE)
    const guides = scene.format === 'step' ? (['creases'] as const) : []
    const shot = { model: uploaded.posed(asSaved(scene)), camera, stage, guides, pixelRatio: 1, isThumbnail: true }
    const image = await renderer.capture(shot, 'plain', signal)
    return { picture: canvasOf(image).canvas.toDataURL('image/jpeg', 0.85), warnings }
  } finally {
    uploaded.dispose()
  }
}

/** One at a time. Nothing of the model is held afterwards. It rejects only if `signal` ends it. */
export async function reviewListed(
  index: number,
  targets: ChosenTargets,
  { renderer, stage, signal }: { renderer: Renderer; stage: Stage; signal?: AbortSignal },
): Promise<Reviewed> {
  const ticket = ++lastTicket
  const arrival = Promise.withResolvers<Scene>()
  const answer = Promise.withResolvers<Outcome>()
  const ending = new AbortController()
  const giveUp = (): void => answer.reject(signal?.reason)
  signal?.addEventListener('abort', giveUp)
  awaited = { ticket, onScene: arrival.resolve, onOutcome: answer.resolve, signal: ending.signal }
  const drawn = arrival.promise
    .then((scene) => pictureOf(scene, renderer, stage, ending.signal))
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
    if (awaited?.ticket === ticket) awaited = null
  }
}
