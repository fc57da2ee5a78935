// The page behind the commands that draw. It uses the window's renderer, without the interface.
import { posedNodes, poseFromFlags, requireIndexOfName, type PoseFlags } from '@core/animation/pose'
import { prefixError, serializeError } from '@core/basics/errors'
import { resolveCamera, type Camera, type Pixel } from '@core/camera/camera'
import { fitViewToAspect } from '@core/camera/off-axis'
import { resolveView } from '@core/camera/view-options'
import type { PageRequests } from '@core/ipc/contract'
import type { Job, ProbeResult } from '@core/ipc/job'
import { unpackEnvironment, type Environment } from '@core/light/environment'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import { needsWholeModel } from '@core/light/shading'
import { withLevelWarning } from '@core/policy/checking'
import { frameForCommand, guidesForPicture, showsCreasesByDefault } from '@core/policy/drawing'
import { findLayers } from '@core/probe/layers'
import { createProbeReport, locateSurfacePoint } from '@core/probe/probe'
import { hiddenByLevelOrFile, levelsOf } from '@core/scene/levels'
import { listParts, savedParts, summariseParts, withoutHiddenParts } from '@core/scene/parts'
import { whenSceneArrived } from '@core/scene/receiver'
import type { Scene } from '@core/scene/scene'
import { bridge } from './bridge'
import type { Arrangement, GpuScene, PosedModel } from './gl/gpu-scene'
import { Renderer } from './gl/renderer'
import { listenForLoads, type Load } from './loads'
import { requestReview } from './review/review-listed-model'
import { blobToBytes, canvasToPng, imageToCanvas } from './share/canvas'

const firstLoad = new Promise<{ load: Load; scene: ReturnType<Load['receive']> }>((resolve) =>
  listenForLoads((load) => resolve({ load, scene: load.receive() })),
)

const firstEnvironment = new Promise<Environment>((resolve) =>
  bridge.on('environment', ({ bytes }) => resolve(unpackEnvironment(bytes))),
)

function arrange(scene: Scene, { variant, ...flags }: PoseFlags & { variant?: string }): Arrangement {
  const pose = poseFromFlags(scene, flags)
  const nodes = posedNodes(scene.nodes, pose)
  const isPosed = nodes !== scene.nodes
  const parts = isPosed ? listParts({ ...scene, nodes }) : savedParts(scene)
  return {
    nodes,
    parts,
    pose,
    hidden: hiddenByLevelOrFile(nodes),
    bounds: isPosed ? summariseParts(withoutHiddenParts(parts, nodes)).bounds : scene.bounds,
    variant: variant === undefined ? null : requireIndexOfName(variant, scene.variants, 'variant'),
  }
}

async function probe(
  renderer: Renderer,
  model: PosedModel,
  camera: Camera,
  [x, y]: Pixel,
  wantsLayers = false,
): Promise<ProbeResult> {
  const centre: Pixel = [x + 0.5, y + 0.5]
  const emulated = renderer.isEmulated(camera)
  const reading = await renderer.probe({ model, camera, pixelRatio: 1 }, centre)
  const question = { camera, pixel: centre, hidden: model.hidden, drawnAt: reading?.distance ?? Number.MAX_VALUE }
  const layers = wantsLayers
    ? findLayers(model.parts, model.scene.materials, question).map((layer) => ({
        ...layer,
        part: model.parts[layer.part].name,
      }))
    : undefined
  if (!reading) return { hit: false, emulated, layers }
  const part = model.parts[reading.part]
  return {
    hit: true,
    ...createProbeReport(camera, part, locateSurfacePoint(camera, centre, part, reading)),
    measured: reading.measured,
    emulated,
    layers,
  }
}

/** The first step is empty, and says that the window is at work. */
async function report(renderer: Renderer, { models, targets }: Extract<Job, { kind: 'report' }>): Promise<void> {
  const stage = { environment: await firstEnvironment, lighting: DEFAULT_LIGHTING }
  await bridge.request('noteStep', 'null')
  for (const index of models.keys()) {
    await bridge.request('noteStep', JSON.stringify(await requestReview(index, targets, { renderer, stage })))
  }
}

async function run(job: Job): Promise<PageRequests['finishJob']> {
  const opened = performance.now()
  const renderer = new Renderer(document.createElement('canvas'))
  if (job.kind === 'doctor') return { fields: { ...renderer.report } }
  if (job.kind === 'report') return report(renderer, job).then(() => ({ fields: {} }))

  const { load, scene: arriving } = await firstLoad
  const named = (error: unknown): Promise<never> => Promise.reject(prefixError(`${load.name}:`, error))
  const scene = await arriving.catch(named)
  const whole = whenSceneArrived(scene).then(() => void bridge.request('modelShown', load.loadId), named)
  // A picture of the model as it was saved is drawn as it arrives.
  const early = Promise.withResolvers<GpuScene>()
  const isAsSaved =
    job.kind === 'render' &&
    !job.creases &&
    !needsWholeModel(job.shading) &&
    !showsCreasesByDefault(scene.format) &&
    [job.time, job.clip].every((flag) => flag === undefined)
  const onDrawable = (uploading: GpuScene, isUntextured: boolean): void =>
    void (isAsSaved && !isUntextured && early.resolve(uploading))
  const finished = Promise.all([whole, renderer.upload(scene, { onDrawable })])
  const uploaded = await Promise.race([early.promise, finished.then(([, each]) => each)])
  const model = uploaded.pose(arrange(scene, job))
  const aspect = job.size.width / job.size.height
  const wanted = resolveView(job.viewOptions, scene, aspect)
  const view = fitViewToAspect(frameForCommand(wanted, job.viewOptions, model.bounds), aspect)
  const camera = resolveCamera(view, model.bounds, job.size)
  if (job.kind === 'probe') {
    const results: ProbeResult[] = []
    for (const pixel of job.pixels) results.push(await probe(renderer, model, camera, pixel, job.layers))
    return { fields: { results } }
  }
  const stage = { environment: await firstEnvironment, lighting: job.lighting }
  const guides = guidesForPicture(scene.format, job.shading, job.creases)
  const [image] = await Promise.all([
    renderer.capture({ model, camera, lightSetup: stage, pixelRatio: 1, shading: job.shading, guides }, 'transparent'),
    finished,
  ])
  const openToFirstFrameMs = Math.round(performance.now() - opened)
  return {
    fields: {
      openToFirstFrameMs,
      warnings: withLevelWarning(uploaded.warnings, levelsOf(scene.nodes)),
    },
    png: await blobToBytes(await canvasToPng(imageToCanvas(image))),
  }
}

bridge.on('job', async (job) => {
  await bridge.request('finishJob', await run(job).catch((error) => ({ error: serializeError(error) })))
})
void bridge.request('ready', null)
