// The shade of what one camera sees, pixel by pixel.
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
import { getPunctualLights, type LightSetup } from '../lights'
import { drawModel } from '../passes/draw-model'
import { RenderTarget } from '../render-target'
import { clipFromScaledView, scaledViewFromWorld, viewScaleOf } from '../uniforms'
import { accumulatePunctualLights } from './punctual-shadows'
import { batchUniforms, createSampleBatches } from './sample-batches'
import { drawInStrips, type ShadowAtlas, type ShadowCasters } from './shadow-atlas'

export interface ViewShadows {
  camera: Camera
  /** As resolve-view.frag writes it. */
  target: RenderTarget
}

export interface ViewShadowJob {
  model: PosedModel
  bounds: Box
  camera: Camera
  lightSetup: LightSetup
  casters: ShadowCasters
  samples: number
  /** For gather-view.frag. */
  indoors: number[]
}

/** A larger picture takes its shade from one of this size. */
const MAX_PIXELS = 2.5e6
/** Of the picture's height: how far the steps in a soft shadow are smoothed. */
const SMOOTHED_SHARE = 0.03
const SAMPLE_GRID = { width: 48, height: 32 }

/** The same view, with the most precise depth buffer that there is. */
function preciseCamera({ view, mapping: { near, far }, size }: Camera, bounds: Box): Camera {
  const shrink = Math.min(1, Math.sqrt(MAX_PIXELS / (size.width * size.height)))
  const lens = { ...view.lens, near, far: Number.isFinite(far) ? far : ('inf' as const) }
  const smaller = { width: Math.ceil(shrink * size.width), height: Math.ceil(shrink * size.height) }
  return resolveCamera({ ...view, lens, depth: { range: 'd3d', reversed: true, format: 'd32f' } }, bounds, smaller)
}

/** Some of the points that a picture of surfaces shows, in the world, the nearest first. */
function* sampleVisiblePoints({ gl }: Device, surfaces: RenderTarget, camera: Camera): GpuTask<Vec3[]> {
  const { width, height } = SAMPLE_GRID
  const bits = new Uint32Array(4 * width * height)
  yield waitForGpu(gl)
  const small = new RenderTarget(gl)
  small.bind({ ...SAMPLE_GRID, color: gl.RGBA32UI })
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, surfaces.framebuffer)
  gl.blitFramebuffer(0, 0, camera.size.width, camera.size.height, 0, 0, width, height, gl.COLOR_BUFFER_BIT, gl.NEAREST)
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, small.framebuffer)
  gl.readPixels(0, 0, width, height, gl.RGBA_INTEGER, gl.UNSIGNED_INT, bits)
  small.dispose()
  const floats = new Float32Array(bits.buffer)
  return Array.from({ length: width * height }, (_, i) => i)
    .filter((i) => bits[4 * i + 3] > 0)
    .sort((a, b) => floats[4 * b] - floats[4 * a])
    .map((i) => {
      const across = ((i % width) + 0.5) / width
      const down = 1 - (Math.floor(i / width) + 0.5) / height
      return pointOnRay(
        rayThrough(camera, [across * camera.size.width, down * camera.size.height]),
        -floats[4 * i] / viewScaleOf(camera),
      )
    })
}

export function* bakeViewShadows(
  device: Device,
  report: GpuReport,
  atlas: ShadowAtlas,
  job: ViewShadowJob,
): GpuTask<ViewShadows> {
  const { gl } = device
  const { model, bounds, lightSetup: stage, casters, samples } = job
  const camera = preciseCamera(job.camera, bounds)
  const { size, view } = camera
  const depthMode = depthModeFor(camera.mapping, report)
  const sumSpec = { ...size, color: gl.RGBA16F, extraColors: [gl.RGBA16F, gl.RGBA16F] }
  const surfaces = new RenderTarget(gl)
  const sums = new RenderTarget(gl)
  const lampSums = new RenderTarget(gl)
  const spare = new RenderTarget(gl)
  const target = new RenderTarget(gl)
  let isDone = false
  try {
    const resume = (): void => surfaces.bind({ ...size, color: gl.RGBA32UI, depth: depthMode.attachment })
    const drawables = cullToFrustum(model.drawables, camera).filter(
      ({ part, material: look }) => part.source.mode === 'triangles' && !look.isGlass,
    )
    yield fullScreenCost(size)
    resume()
    yield* drawModel(
      device,
      { ...model, drawables },
      { camera, depthMode, pixelRatio: 1, sectionPlane: casters.sectionPlane, bindTarget: resume, program: 'gBuffer' },
    )

    const whole = sphereAroundBox(bounds)
    const balls = cascadesFor(yield* sampleVisiblePoints(device, surfaces, camera), whole)
    const side = clamp(64 * Math.round(size.height / 52), 384, Math.min(2048, gl.getParameter(gl.MAX_TEXTURE_SIZE) / 4))
    const placeFromWorld = scaledViewFromWorld(camera)
    const worldFromPlace = invertAffine(placeFromWorld) ?? IDENTITY
    const uniforms = {
      u_gBuffer: surfaces.textures.color,
      u_clipFromScaledView: clipFromScaledView(camera),
      u_indoorAlbedo: job.indoors,
      u_proxyError: casters.proxyError * viewScaleOf(camera),
      u_nearCascade: [...transformPoint(placeFromWorld, balls[0].centre), balls[0].radius * viewScaleOf(camera)],
    }
    for (const batch of createSampleBatches(stage, view.upAxis, samples, balls, whole, side)) {
      yield* atlas.draw(casters, batch.tiles, side)
      const own = { defines: [`CASCADES ${balls.length}`], uniforms: batchUniforms(batch, worldFromPlace, whole) }
      yield* atlas.accumulate(sums, sumSpec, 'gatherView', { uniforms }, own)
    }
    const lamps = getPunctualLights(model, stage.lighting)
    const lampSpec = { ...(lamps.length > 0 ? size : { width: 1, height: 1 }), color: gl.RG16F }
    lampSums.bind(lampSpec)
    yield* accumulatePunctualLights(
      atlas,
      casters,
      lamps,
      { camera, worldFromPlace, balls, whole, side, uniforms },
      lampSums,
      lampSpec,
    )

    const shadeSpec = { ...size, color: gl.RGBA32UI }
    const settling = { ...uniforms, u_sums: sums.colors, u_punctualSums: lampSums.textures.color }
    yield* drawInStrips(device, target, shadeSpec, 'resolveView', [{ uniforms: settling }])
    const pixel = 2 / (uniforms.u_clipFromScaledView[5] * size.height)
    const u_pixelSize = [uniforms.u_clipFromScaledView[15] * pixel, uniforms.u_clipFromScaledView[11] * pixel]
    for (const [from, to, share] of [
      [target, spare, SMOOTHED_SHARE],
      [spare, target, SMOOTHED_SHARE / 4],
    ] as const) {
      const smoothing = {
        u_visibility: from.textures.color,
        u_radiusPixels: Math.max(2, share * size.height),
        u_pixelSize,
      }
      yield* drawInStrips(device, to, shadeSpec, 'smoothView', [{ uniforms: smoothing }])
    }
    isDone = true
    return { camera, target }
  } finally {
    for (const each of [surfaces, sums, lampSums, spare]) each.dispose()
    if (!isDone) target.dispose()
  }
}
