// What all the passes over one picture share, and the helpers that hand it to a program.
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

/** How one picture is projected and cut. That is all that a pass with a target of its own needs. */
export interface FrameSettings {
  camera: Camera
  depthMode: DepthMode
  /** Device pixels for each CSS pixel. */
  pixelRatio: number
  /** In CSS pixels. */
  pointSize?: number
  /** In world space. What lies on the side of its normal is cut away. */
  sectionPlane?: SectionPlane | null
  /** Whether the target has the layers for blending in linear light. */
  isLinear?: boolean
  /** The row of the picture at which the target begins. */
  bandStart?: number
}

/** A picture's settings, together with the target that it is drawn into. */
export interface FrameContext extends FrameSettings {
  /** Binds the picture's target, and sets its viewport. */
  bindTarget(): void
}

/** The four coefficients of a plane's equation in scaled view space. */
function planeInScaledView({ point, normal }: SectionPlane, camera: Camera): number[] {
  const viewNormal = transformDirection(camera.viewFromWorld, normal)
  return [...viewNormal, -dot(viewNormal, transformPoint(camera.viewFromWorld, point)) * viewScaleOf(camera)]
}

/** The macros and uniforms for a picture's camera, depth set-up and section. */
export function frameInputs(frame: FrameSettings): ShaderInputs {
  const { camera, sectionPlane, bandStart = 0, pointSize = DEFAULT_LIGHTING.pointSize } = frame
  const flags = { HAS_SECTION: Boolean(sectionPlane), IS_LINEAR: Boolean(frame.isLinear) }
  return {
    defines: [...frame.depthMode.defines, ...definesOf(flags)],
    uniforms: {
      ...cameraUniforms(camera),
      u_bandStart: bandStart,
      u_pointSize: pointSize * frame.pixelRatio,
      ...(sectionPlane && { u_sectionPlane: planeInScaledView(sectionPlane, camera) }),
    },
  }
}

/**
 * Makes current the variant of a program that has all the inputs' macros, and sets their uniforms. The last one wins.
 */
export function useProgram({ programs }: Device, name: ProgramName, ...inputs: Partial<ShaderInputs>[]): ProgramInfo {
  const defines = inputs.flatMap((input) => input.defines ?? [])
  const program = programs.use(name, defines)
  for (const { uniforms } of inputs) {
    if (uniforms) setUniforms(program, uniforms)
  }
  return program
}

/**
 * Sets a part's transform. The matrices are multiplied in float64, so that a large offset in the model and in the
 * camera cancels before it is narrowed. An overlay passes its biased view matrix.
 */
export function setPartUniforms(
  program: ProgramInfo,
  camera: Camera,
  part: Part,
  viewFromWorld: Mat4 = camera.viewFromWorld,
): void {
  const viewFromPositions = multiply(viewFromWorld, part.worldFromPositions)
  setUniforms(program, transformUniforms(camera, viewFromPositions, part.primitive.bounds))
}
