// The script of the hidden window, which runs the commands that need a GPU: `render`, `probe`, `report` and `doctor`.
// It uses the main window's renderer, without the interface.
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

type RenderJob = Extract<Job, { kind: 'render' }>
type ProbeJob = Extract<Job, { kind: 'probe' }>
type JobResult = PageRequests['finishJob']

// The model and the environment may arrive before the job does, so the page listens for them from the start.
const firstLoad = new Promise<{ load: Load; pendingScene: Promise<Scene> }>((resolve) =>
  listenForLoads((load) => resolve({ load, pendingScene: load.receive() })),
)
const firstEnvironment = new Promise<Environment>((resolve) =>
  bridge.on('environment', ({ bytes }) => resolve(unpackEnvironment(bytes))),
)

/** Returns the pose, the hidden nodes and the material variant that a command's flags ask for. */
function arrangeScene(scene: Scene, { variant, ...flags }: PoseFlags & { variant?: string }): Arrangement {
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

/** Returns whether drawing can begin before all vertices have arrived. Probes, poses and crease lines need them all. */
function canDrawWhileLoading(job: RenderJob | ProbeJob, scene: Scene): boolean {
  if (job.kind !== 'render') return false
  const mayShowCreases = job.creases || showsCreasesByDefault(scene.format)
  const isPosed = job.time !== undefined || job.clip !== undefined
  return !mayShowCreases && !isPosed && !needsWholeModel(job.shading)
}

/** A job's model, ready to draw. */
interface PreparedModel {
  gpuScene: GpuScene
  model: PosedModel
  camera: Camera
  /** Settles when the whole model has arrived and is on the GPU, which may be after drawing has begun. */
  uploadFinished: Promise<unknown>
}

/** Receives the job's model, uploads it, poses it and sets up the camera. */
async function prepareModel(renderer: Renderer, job: RenderJob | ProbeJob): Promise<PreparedModel> {
  const { load, pendingScene } = await firstLoad
  const rejectWithFileName = (error: unknown): Promise<never> => Promise.reject(prefixError(`${load.name}:`, error))
  const scene = await pendingScene.catch(rejectWithFileName)
  const arrived = whenSceneArrived(scene).then(() => void bridge.request('modelShown', load.loadId), rejectWithFileName)

  const drawableEarly = Promise.withResolvers<GpuScene>()
  function onDrawable(uploadingScene: GpuScene, isUntextured: boolean): void {
    if (!isUntextured && canDrawWhileLoading(job, scene)) drawableEarly.resolve(uploadingScene)
  }
  const uploadFinished = Promise.all([arrived, renderer.upload(scene, { onDrawable })])
  const gpuScene = await Promise.race([drawableEarly.promise, uploadFinished.then(([, uploaded]) => uploaded)])
  const model = gpuScene.pose(arrangeScene(scene, job))

  const aspect = job.size.width / job.size.height
  const requestedView = resolveView(job.viewOptions, scene, aspect)
  const view = fitViewToAspect(frameForCommand(requestedView, job.viewOptions, model.bounds), aspect)
  return { gpuScene, model, camera: resolveCamera(view, model.bounds, job.size), uploadFinished }
}

/** Reads the depth at a pixel's centre from the GPU, and follows that pixel back to the model. */
async function probePixel(
  renderer: Renderer,
  { model, camera }: PreparedModel,
  [x, y]: Pixel,
  wantsLayers = false,
): Promise<ProbeResult> {
  const centre: Pixel = [x + 0.5, y + 0.5]
  const emulated = renderer.isEmulated(camera)
  const reading = await renderer.probe({ model, camera, pixelRatio: 1 }, centre)
  const query = { camera, pixel: centre, hidden: model.hidden, drawnDistance: reading?.distance ?? Number.MAX_VALUE }
  const layers = wantsLayers
    ? findLayers(model.parts, model.scene.materials, query).map((layer) => ({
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

async function runProbeJob(renderer: Renderer, job: ProbeJob): Promise<JobResult> {
  const prepared = await prepareModel(renderer, job)
  const results: ProbeResult[] = []
  for (const pixel of job.pixels) results.push(await probePixel(renderer, prepared, pixel, job.layers))
  return { fields: { results } }
}

/** Draws the model as a PNG. `startedAtMs` is the value of `performance.now()` when the job began. */
async function runRenderJob(renderer: Renderer, job: RenderJob, startedAtMs: number): Promise<JobResult> {
  const { gpuScene, model, camera, uploadFinished } = await prepareModel(renderer, job)
  const lightSetup = { environment: await firstEnvironment, lighting: job.lighting }
  const guides = guidesForPicture(model.scene.format, job.shading, job.creases)
  const request = { model, camera, lightSetup, pixelRatio: 1, shading: job.shading, guides }
  const [image] = await Promise.all([renderer.capture(request, 'transparent'), uploadFinished])
  const openToFirstFrameMs = Math.round(performance.now() - startedAtMs)
  const warnings = withLevelWarning(gpuScene.warnings, levelsOf(model.scene.nodes))
  return { fields: { openToFirstFrameMs, warnings }, png: await blobToBytes(await canvasToPng(imageToCanvas(image))) }
}

/** Reviews each model, and hands each result to the command line as a step. */
async function runReportJob(
  renderer: Renderer,
  { models, targets }: Extract<Job, { kind: 'report' }>,
): Promise<JobResult> {
  const lightSetup = { environment: await firstEnvironment, lighting: DEFAULT_LIGHTING }
  // The first step is empty. It tells the command line that the window works, so that a later crash is a model's fault.
  await bridge.request('reportJobStep', 'null')
  for (const index of models.keys()) {
    const review = await requestReview(index, targets, { renderer, lightSetup })
    await bridge.request('reportJobStep', JSON.stringify(review))
  }
  return { fields: {} }
}

async function runJob(job: Job): Promise<JobResult> {
  const startedAtMs = performance.now()
  const renderer = new Renderer(document.createElement('canvas'))
  switch (job.kind) {
    case 'doctor':
      return { fields: { ...renderer.report } }
    case 'report':
      return runReportJob(renderer, job)
    case 'probe':
      return runProbeJob(renderer, job)
    case 'render':
      return runRenderJob(renderer, job, startedAtMs)
  }
}

bridge.on('job', async (job) => {
  const result = await runJob(job).catch((error) => ({ error: serializeError(error) }))
  await bridge.request('finishJob', result)
})
void bridge.request('ready', null)
