// Bakes the shadows on what one camera sees, pixel by pixel:
// 1. The visible surfaces are drawn into a G-buffer, and shadow map cascades are fitted to them.
// 2. The light from each sample of the environment, and from each punctual light, is summed with its shadow and
//    without.
// 3. The sums are divided into shares of the light, which are then smoothed.
import { pointOnRay, rayThrough, resolveCamera, type Camera } from '@core/camera/camera'
import type { GpuReport } from '@core/ipc/job'
import { cascadesFor, sphereAroundBox } from '@core/light/shadow-views'
import type { Box } from '@core/math/box'
import { IDENTITY, invertAffine, transformPoint } from '@core/math/mat4'
import { clamp } from '@core/math/scalar'
import type { Vec3 } from '@core/math/vec3'
import { depthModeFor } from '../depth-mode'
import type { Device } from '../device'
import { cullToFrustum } from '../drawable'
import { fullScreenCost, waitForGpu, type GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import { getPunctualLights } from '../lights'
import { drawModel } from '../passes/draw-model'
import { RenderTarget } from '../render-target'
import { clipFromScaledView, scaledViewFromWorld, viewScaleOf } from '../uniforms'
import { accumulatePunctualLights, type ShadowReceivers } from './punctual-shadows'
import { batchUniforms, createSampleBatches, type BakeJob } from './sample-batches'
import { ATLAS_COLUMNS, drawInStrips, type ShadowAtlas } from './shadow-atlas'

export interface ViewShadows {
  /** The camera that they were baked with. */
  camera: Camera
  /** The shares of the light, as resolve-view.frag lays them out. The caller disposes of it. */
  target: RenderTarget
}

export interface ViewShadowJob extends BakeJob {
  model: PosedModel
  camera: Camera
  /** The value of `u_indoorAlbedo` in gather-view.frag. */
  indoorAlbedo: number[]
}

/** A larger picture takes its shadows from a bake of this many pixels. */
const MAX_PIXELS = 2.5e6
/** The radius of the first smoothing pass, as a share of the picture's height. The second has a quarter of it. */
const SMOOTHING_SHARE = 0.03
/** The pixels at which the G-buffer is sampled, to fit the cascades. */
const SAMPLE_GRID = { width: 48, height: 32 }
/** A shadow map's side grows by one step for each `rowsPerStep` rows of the picture, within these limits, in texels. */
const MAP_SIDE = { min: 384, max: 2048, step: 64, rowsPerStep: 52 }

/** The same view and planes, with the most precise depth set-up that there is, and at most MAX_PIXELS. */
function createBakeCamera({ view, mapping: { near, far }, size }: Camera, bounds: Box): Camera {
  const factor = Math.min(1, Math.sqrt(MAX_PIXELS / (size.width * size.height)))
  const lens = { ...view.lens, near, far: Number.isFinite(far) ? far : ('inf' as const) }
  const bakeSize = { width: Math.ceil(factor * size.width), height: Math.ceil(factor * size.height) }
  return resolveCamera({ ...view, lens, depth: { range: 'd3d', reversed: true, format: 'd32f' } }, bounds, bakeSize)
}

/** Draws the surfaces that receive shadows. Glass is left out, so that what shows through it gets its own. */
function* drawGBuffer(
  device: Device,
  report: GpuReport,
  gBuffer: RenderTarget,
  camera: Camera,
  { model, casters: { sectionPlane } }: ViewShadowJob,
): GpuTask {
  const depthMode = depthModeFor(camera.mapping, report)
  const bindTarget = (): void =>
    gBuffer.bind({ ...camera.size, color: device.gl.RGBA32UI, depth: depthMode.attachment })
  const drawables = cullToFrustum(model.drawables, camera).filter(
    ({ part, material }) => part.source.mode === 'triangles' && !material.isGlass,
  )
  yield fullScreenCost(camera.size)
  bindTarget()
  const frame = { camera, depthMode, pixelRatio: 1, sectionPlane, bindTarget }
  yield* drawModel(device, { ...model, drawables }, { ...frame, program: 'gBuffer' })
}

/** Reads back some of the points that a G-buffer shows, in world space, the nearest first. */
function* sampleVisiblePoints({ gl }: Device, gBuffer: RenderTarget, camera: Camera): GpuTask<Vec3[]> {
  const { width, height } = SAMPLE_GRID
  const { size } = camera
  const words = new Uint32Array(4 * width * height)
  yield waitForGpu(gl)
  const thumbnail = new RenderTarget(gl)
  thumbnail.bind({ ...SAMPLE_GRID, color: gl.RGBA32UI })
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, gBuffer.framebuffer)
  gl.blitFramebuffer(0, 0, size.width, size.height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST)
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, thumbnail.framebuffer)
  gl.readPixels(0, 0, width, height, gl.RGBA_INTEGER, gl.UNSIGNED_INT, words)
  thumbnail.dispose()

  const floats = new Float32Array(words.buffer)
  const hasSurface = (texel: number): boolean => words[4 * texel + 3] > 0
  const distanceAt = (texel: number): number => -floats[4 * texel] / viewScaleOf(camera)
  return Array.from({ length: width * height }, (_, texel) => texel)
    .filter(hasSurface)
    .sort((a, b) => floats[4 * b] - floats[4 * a])
    .map((texel) => {
      const across = ((texel % width) + 0.5) / width
      const down = 1 - (Math.floor(texel / width) + 0.5) / height
      return pointOnRay(rayThrough(camera, [across * size.width, down * size.height]), distanceAt(texel))
    })
}

/** Fits the shadow maps to what a G-buffer shows. */
function* fitReceivers(
  device: Device,
  gBuffer: RenderTarget,
  camera: Camera,
  job: ViewShadowJob,
): GpuTask<ShadowReceivers> {
  const { gl } = device
  const modelSphere = sphereAroundBox(job.bounds)
  const cascades = cascadesFor(yield* sampleVisiblePoints(device, gBuffer, camera), modelSphere)
  const maxSide = Math.min(MAP_SIDE.max, gl.getParameter(gl.MAX_TEXTURE_SIZE) / ATLAS_COLUMNS)
  const mapSide = clamp(MAP_SIDE.step * Math.round(camera.size.height / MAP_SIDE.rowsPerStep), MAP_SIDE.min, maxSide)
  const receiverFromWorld = scaledViewFromWorld(camera)
  const viewScale = viewScaleOf(camera)
  const uniforms = {
    u_gBuffer: gBuffer.textures.color,
    u_clipFromScaledView: clipFromScaledView(camera),
    u_indoorAlbedo: job.indoorAlbedo,
    u_proxyError: job.casters.proxyError * viewScale,
    u_nearCascade: [...transformPoint(receiverFromWorld, cascades[0].centre), cascades[0].radius * viewScale],
  }
  const worldFromReceiver = invertAffine(receiverFromWorld) ?? IDENTITY
  return { camera, worldFromReceiver, cascades, modelSphere, mapSide, uniforms }
}

/** Runs one pass of smooth-view.frag, with a radius that is a share of the picture's height. */
function smooth(device: Device, from: RenderTarget, to: RenderTarget, camera: Camera, radiusShare: number): GpuTask {
  const { size } = camera
  const projection = clipFromScaledView(camera)
  // A pixel's width is this times clip w, which is linear in z.
  const pixelPerW = 2 / (projection[5] * size.height)
  const uniforms = {
    u_visibility: from.textures.color,
    u_radiusPixels: Math.max(2, radiusShare * size.height),
    u_pixelSize: [projection[15] * pixelPerW, projection[11] * pixelPerW],
  }
  return drawInStrips(device, to, { ...size, color: device.gl.RGBA32UI }, 'smoothView', [{ uniforms }])
}

/** Bakes the shadows for a job's camera. If the task is dropped, it frees all that it has made. */
export function* bakeViewShadows(
  device: Device,
  report: GpuReport,
  atlas: ShadowAtlas,
  job: ViewShadowJob,
): GpuTask<ViewShadows> {
  const { gl } = device
  const camera = createBakeCamera(job.camera, job.bounds)
  const { size } = camera
  const gBuffer = new RenderTarget(gl)
  const environmentSums = new RenderTarget(gl)
  const punctualSums = new RenderTarget(gl)
  const scratch = new RenderTarget(gl)
  const target = new RenderTarget(gl)
  let isDone = false
  try {
    yield* drawGBuffer(device, report, gBuffer, camera, job)
    const receivers = yield* fitReceivers(device, gBuffer, camera, job)
    const { cascades, modelSphere, mapSide, worldFromReceiver, uniforms } = receivers

    const environmentSpec = { ...size, color: gl.RGBA16F, extraColors: [gl.RGBA16F, gl.RGBA16F] }
    const defines = [`CASCADES ${cascades.length}`]
    for (const batch of createSampleBatches(job, cascades, modelSphere, mapSide)) {
      yield* atlas.draw(job.casters, batch.tiles, mapSide)
      const batchInputs = { defines, uniforms: batchUniforms(batch, worldFromReceiver, modelSphere) }
      yield* atlas.accumulate(environmentSums, environmentSpec, 'gatherView', { uniforms }, batchInputs)
    }

    const lights = getPunctualLights(job.model, job.lightSetup.lighting)
    const punctualSpec = { ...(lights.length > 0 ? size : { width: 1, height: 1 }), color: gl.RG16F }
    punctualSums.bind(punctualSpec)
    yield* accumulatePunctualLights(atlas, job.casters, lights, receivers, punctualSums, punctualSpec)

    const sums = { ...uniforms, u_sums: environmentSums.colors, u_punctualSums: punctualSums.textures.color }
    yield* drawInStrips(device, target, { ...size, color: gl.RGBA32UI }, 'resolveView', [{ uniforms: sums }])
    yield* smooth(device, target, scratch, camera, SMOOTHING_SHARE)
    yield* smooth(device, scratch, target, camera, SMOOTHING_SHARE / 4)
    isDone = true
    return { camera, target }
  } finally {
    for (const temporary of [gBuffer, environmentSums, punctualSums, scratch]) temporary.dispose()
    if (!isDone) target.dispose()
  }
}
