import { setUniforms, type ProgramInfo } from 'twgl.js'
import type { Device } from '../device'
import type { Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import { chunkCost, chunkCount } from '../index-chunks'
import type { ProgramName, ShaderInputs } from '../programs'
import { useProgram } from './frame-context'

/** One way of drawing parts: a program, its inputs, and the GL state that goes with them. */
export interface DrawPass {
  program: ProgramName
  /** The inputs that are the same for every part. */
  inputs: readonly Partial<ShaderInputs>[]
  /** What a part's material adds to the program. It must return the same object for parts that share a material. */
  materialInputs?(drawable: Drawable): Partial<ShaderInputs>
  /** Binds the target and sets the state. It is called at the start, and whenever other tasks have had the context. */
  begin(): void
  /** Sets the uniforms and the state that belong to one part. */
  setUpPart(program: ProgramInfo, drawable: Drawable): void
}

/** The current program, and what chose its variant. */
interface BoundProgram {
  program: ProgramInfo
  material: Partial<ShaderInputs>
  isDeformed: boolean
}

const NO_INPUTS: Partial<ShaderInputs> = {}
const DEFORMED_INPUTS: Partial<ShaderInputs> = { defines: ['IS_DEFORMED'] }

/**
 * Draws parts in order, chunk by chunk, each as soon as it has arrived. The task may be paused before any chunk, and
 * sets its state again if it was. Afterwards the GL state is still that of the pass.
 */
export function* drawEach(device: Device, drawables: readonly Drawable[], pass: DrawPass): GpuTask {
  let { stateVersion } = device
  let bound: BoundProgram | undefined
  pass.begin()
  for (const drawable of drawables) {
    const { index, part, geometry, deformation } = drawable
    const primitive = deformation ? part.source : part.primitive
    // A part that was posed on the CPU has buffers of its own, which each new pose refills.
    const bufferKey = primitive === part.source ? undefined : (drawable.bufferKey ?? `part ${index}`)
    const chunks = chunkCount(primitive)
    for (let chunk = 0; chunk < chunks; chunk++) {
      if (!bufferKey && !geometry.has(primitive, chunk)) yield* geometry.upload(primitive, chunk)
      yield chunkCost(primitive, chunk)
      const wasPaused = stateVersion !== device.stateVersion
      if (wasPaused) pass.begin()
      if (wasPaused || chunk === 0) {
        const material = pass.materialInputs?.(drawable) ?? NO_INPUTS
        const isDeformed = deformation !== undefined
        // Uploading a pose unbinds another texture, so it comes before the program's textures are bound.
        const hasUploadedPose = deformation?.prepare(index)
        if (wasPaused || hasUploadedPose || bound?.material !== material || bound.isDeformed !== isDeformed) {
          const deformInputs = isDeformed ? DEFORMED_INPUTS : NO_INPUTS
          const program = useProgram(device, pass.program, material, ...pass.inputs, deformInputs)
          bound = { program, material, isDeformed }
        }
        if (deformation) setUniforms(bound.program, deformation.uniforms(index))
        pass.setUpPart(bound.program, drawable)
      }
      stateVersion = device.stateVersion
      geometry.drawChunk(primitive, chunk, bufferKey)
    }
  }
}
