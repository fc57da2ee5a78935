import { setUniforms, type ProgramInfo } from 'twgl.js'
import type { Camera } from '@core/camera/camera'
import { DEFAULT_LIGHTING } from '@core/light/lighting'
import { multiply, transformDirection, transformPoint, type Mat4 } from '@core/math/mat4'
import { dot } from '@core/math/vec3'
import type { Part } from '@core/scene/parts'
import type { SectionPlane } from '@core/tools/section'
import type { DepthMode } from '../depth-mode'
import type { Device } from '../device'
import { definesOf, type ProgramName, type ShaderInputs } from '../programs'
import { cameraUniforms, transformUniforms, viewScaleOf } from '../uniforms'

/** What every pass over one picture shares. */
export interface FrameContext {
  camera: Camera
  depthMode: DepthMode
  /** Device pixels for each CSS pixel. */
  pixelRatio: number
  /** In CSS pixels. */
  pointSize?: number
  sectionPlane?: SectionPlane | null
  /** Its target has the layers for blending in linear light. */
  isLinear?: boolean
  /** The row of the picture at which the target begins. */
  bandStart?: number
  /** Binds the picture's target again. */
  bindTarget(): void
}

export function frameInputs({
  camera,
  depthMode,
  pixelRatio,
  sectionPlane: cut,
  isLinear,
  bandStart = 0,
  pointSize = DEFAULT_LIGHTING.pointSize,
}: Omit<FrameContext, 'bindTarget'>): ShaderInputs {
  const normal = cut && transformDirection(camera.viewFromWorld, cut.normal)
  const u_sectionPlane = normal && [
    ...normal,
    -dot(normal, transformPoint(camera.viewFromWorld, cut.point)) * viewScaleOf(camera),
  ]
  return {
    defines: [...depthMode.defines, ...definesOf({ HAS_SECTION: Boolean(cut), IS_LINEAR: Boolean(isLinear) })],
    uniforms: {
      ...cameraUniforms(camera),
      u_bandStart: bandStart,
      u_pointSize: pointSize * pixelRatio,
      ...(u_sectionPlane && { u_sectionPlane }),
    },
  }
}

export function useProgram({ programs }: Device, name: ProgramName, ...shaders: Partial<ShaderInputs>[]): ProgramInfo {
  const program = programs.use(
    name,
    shaders.flatMap(({ defines = [] }) => defines),
  )
  setUniforms(
    program,
    shaders.map(({ uniforms = {} }) => uniforms),
  )
  return program
}

/** The matrices are multiplied in float64, so that a large offset in the model and in the camera cancels before narrowing. */
export function setPartUniforms(
  program: ProgramInfo,
  camera: Camera,
  part: Part,
  viewFromWorld: Mat4 = camera.viewFromWorld,
): void {
  setUniforms(
    program,
    transformUniforms(camera, multiply(viewFromWorld, part.worldFromPositions), part.primitive.bounds),
  )
}
