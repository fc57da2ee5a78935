// Draws a UV layout: a material's faces laid flat, where their UVs put them. The UV view and the UV shadings share it.
import type { Camera, Size } from '@core/camera/camera'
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
import type { RenderTarget } from '../render-target'
import { cameraUniforms, rampUniforms } from '../uniforms'

/** The attribute location of the first UV set, as in surface.vert. */
const FIRST_UV_LOCATION = 4

/**
 * The inputs of uv.vert and uv.frag for one mapping. `centre` is the point of the image in the middle of the target,
 * and `ndcPerUv` is the NDC that the image spans, across and down.
 */
export function layoutInputs(
  { uvSet, uvTransform: [u, v], texels }: UvMapping,
  centre: readonly number[],
  ndcPerUv: readonly number[],
): ShaderInputs {
  return {
    defines: [`UV_LOCATION ${FIRST_UV_LOCATION + uvSet}`],
    uniforms: {
      u_imageFromUv: [u[0], v[0], u[1], v[1], u[2], v[2]],
      u_imageSize: texels,
      u_uvWindow: [...centre, ...ndcPerUv],
    },
  }
}

/** The inputs that have uv.frag colour faces by a UV shading. `coverage` is from `countCoverage`, for overlaps. */
export function coloringInputs(shading: UvShading, { scene, parts }: PosedModel, coverage: RenderTarget): ShaderInputs {
  const { from, to, colors } = uvColorScale(shading, meanTexelDensity(scene, parts))
  return {
    defines: [`BY_${shading.replace('-', '_')}`],
    uniforms: {
      u_rampRange: [Math.log2(from), Math.log2(to)],
      ...rampUniforms(colors),
      u_coverage: coverage.textures.color ?? null,
    },
  }
}

/** One drawable, in its saved shape, for each primitive that is shown with a material. Instances share their UVs. */
export function layoutDrawables(model: PosedModel, materialIndex: number, mapping: UvMapping): Drawable[] {
  const { partDrawables, hidden, variant = null } = model
  const instances = partDrawables.filter(
    ({ part }) =>
      materialOf(part.source, variant) === materialIndex && !hidden?.[part.node] && hasUvs(part.source, mapping),
  )
  const bySource = new Map(instances.map((drawable) => [drawable.part.source, drawable]))
  return [...bySource.values()].map((drawable) => ({
    ...drawable,
    part: { ...drawable.part, primitive: drawable.part.source },
    deformation: undefined,
  }))
}

/**
 * Draws faces or lines flat, with blending on. `begin` binds the target, and may change the blend function. The camera
 * only gives lengths on the surface their scale.
 */
export function drawFlat(
  device: Device,
  drawables: readonly Drawable[],
  camera: Camera,
  inputs: Partial<ShaderInputs>[],
  begin: () => void,
): GpuTask {
  const { gl } = device
  return drawEach(device, drawables, {
    program: 'uv',
    inputs: [{ defines: ['IS_FLAT'], uniforms: cameraUniforms(camera) }, ...inputs],
    begin() {
      gl.disable(gl.CULL_FACE)
      gl.disable(gl.DEPTH_TEST)
      gl.enable(gl.BLEND)
      begin()
    },
    setUpPart: (program, { part }) => setPartUniforms(program, camera, part),
  })
}

/** Counts the faces that cover each texel of a target, in 255ths. `layout` is from `layoutInputs`. */
export function* countCoverage(
  device: Device,
  target: RenderTarget,
  size: Size,
  drawables: readonly Drawable[],
  camera: Camera,
  layout: ShaderInputs,
): GpuTask {
  const { gl } = device
  const spec = { ...size, color: gl.R8 }
  target.bind(spec)
  gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
  yield* drawFlat(device, drawables, camera, [layout, { uniforms: { u_color: [1 / 255, 0, 0, 1] } }], () => {
    target.bind(spec)
    gl.blendFunc(gl.ONE, gl.ONE)
  })
  gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
  gl.disable(gl.BLEND)
}
