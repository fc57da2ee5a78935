// Drawing faces where their UVs put them.
import type { Camera } from '@core/camera/camera'
import { uvColorScale, type UvShading } from '@core/light/shading'
import { materialOf } from '@core/scene/scene'
import { hasUvs, meanTexelDensity, type UvMapping } from '@core/uv/layout'
import type { Device } from '../device'
import type { Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import type { PosedModel } from '../gpu-scene'
import { drawEach } from '../passes/draw-each'
import { setPartUniforms } from '../passes/frame-context'
import type { ShaderInputs } from '../programs'
import type { RenderTarget, RenderTargetSpec } from '../render-target'
import { cameraUniforms, rampUniforms } from '../uniforms'

/** The first of the UV sets in surface.vert. */
const FIRST_LOCATION = 4

/** `window` is `u_uvWindow` of uv.vert. */
export const layoutInputs = (
  { uvSet, uvTransform: [u, v], texels }: UvMapping,
  window: readonly number[],
): ShaderInputs => ({
  defines: [`UV_LOCATION ${FIRST_LOCATION + uvSet}`],
  uniforms: { u_imageFromUv: [u[0], v[0], u[1], v[1], u[2], v[2]], u_imageSize: texels, u_uvWindow: window },
})

export function coloringInputs(shading: UvShading, { scene, parts }: PosedModel): ShaderInputs {
  const { from, to, colors } = uvColorScale(shading, meanTexelDensity(scene, parts))
  return {
    defines: [`BY_${shading.replace('-', '_')}`],
    uniforms: { u_rampRange: [Math.log2(from), Math.log2(to)], ...rampUniforms(colors) },
  }
}

/** One for each mesh that is shown with a material, in its saved shape. Instances share their UVs. */
export function layoutDrawables(
  { partDrawables: singles, hidden, variant = null }: PosedModel,
  material: number,
  sheet: UvMapping,
): Drawable[] {
  const own = singles.filter(
    ({ part }) => materialOf(part.source, variant) === material && !hidden?.[part.node] && hasUvs(part.source, sheet),
  )
  return [...new Map(own.map((each) => [each.part.source, each])).values()].map((each) => ({
    ...each,
    part: { ...each.part, primitive: each.part.source },
    deformation: undefined,
  }))
}

/** `begin` binds the target and sets the blending. The camera only gives lengths their scale. */
export function drawFlat(
  device: Device,
  drawables: readonly Drawable[],
  camera: Camera,
  shaders: Partial<ShaderInputs>[],
  begin: () => void,
): GpuTask {
  return drawEach(device, drawables, {
    program: 'uv',
    inputs: [{ defines: ['IS_FLAT'], uniforms: cameraUniforms(camera) }, ...shaders],
    begin() {
      device.gl.disable(device.gl.CULL_FACE)
      device.gl.disable(device.gl.DEPTH_TEST)
      device.gl.enable(device.gl.BLEND)
      begin()
    },
    setUpPart: (program, { part }) => setPartUniforms(program, camera, part),
  })
}

/** For `u_coverage` of uv.frag. */
export function* countCoverage(
  device: Device,
  target: RenderTarget,
  size: RenderTargetSpec,
  drawables: readonly Drawable[],
  camera: Camera,
  sheet: ShaderInputs,
): GpuTask {
  const { gl } = device
  const spec = { ...size, color: gl.R8 }
  target.bind(spec)
  gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
  yield* drawFlat(device, drawables, camera, [sheet, { uniforms: { u_color: [1 / 255, 0, 0, 1] } }], () => {
    target.bind(spec)
    gl.blendFunc(gl.ONE, gl.ONE)
  })
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
  gl.disable(gl.BLEND)
}
