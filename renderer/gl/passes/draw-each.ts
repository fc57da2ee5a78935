import { setUniforms, type ProgramInfo } from 'twgl.js'
import type { Device } from '../device'
import type { Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import { chunkCost, chunkCount } from '../index-chunks'
import type { ProgramName, ShaderInputs } from '../programs'
import { useProgram } from './frame-context'

/** One way of drawing parts. */
export interface DrawPass {
  program: ProgramName
  inputs: readonly Partial<ShaderInputs>[]
  /** What a part's material adds to the program. The same object for parts that share it. */
  materialInputs?(drawable: Drawable): Partial<ShaderInputs>
  /** Binds the target and sets the state. It is called at first, and whenever other work has had the context. */
  begin(): void
  /** Sets what belongs to one part. */
  setUpPart(program: ProgramInfo, drawable: Drawable): void
}

const NO_INPUTS: Partial<ShaderInputs> = {}
const DEFORMED: Partial<ShaderInputs> = { defines: ['IS_DEFORMED'] }

/** Draws parts in runs, each as soon as it has arrived. Afterwards the state is still that of the pass. */
export function* drawEach(device: Device, drawables: readonly Drawable[], pass: DrawPass): GpuTask {
  let { stateVersion: turn } = device
  let current: { look: Partial<ShaderInputs>; isDeformed: boolean; program: ProgramInfo } | undefined
  pass.begin()
  for (const drawable of drawables) {
    const { index, part, geometry, deformation: deforming } = drawable
    const buffers = deforming ? part.source : part.primitive
    // A part that was posed on the CPU has buffers of its own.
    const owner = buffers === part.source ? undefined : (drawable.bufferKey ?? `part ${index}`)
    for (let run = 0, runs = chunkCount(buffers); run < runs; run++) {
      if (!owner && !geometry.has(buffers, run)) yield* geometry.upload(buffers, run)
      yield chunkCost(buffers, run)
      const isResumed = turn !== device.stateVersion
      if (isResumed) pass.begin()
      if (isResumed || run === 0) {
        const look = pass.materialInputs?.(drawable) ?? NO_INPUTS
        const isDeformed = deforming !== undefined
        // Filling a texture unbinds another, so it comes before the program's are bound.
        const isFilled = deforming?.prepare(index)
        if (isResumed || isFilled || current?.look !== look || current.isDeformed !== isDeformed) {
          const program = useProgram(device, pass.program, look, ...pass.inputs, isDeformed ? DEFORMED : NO_INPUTS)
          current = { look, isDeformed, program }
        }
        if (deforming) setUniforms(current.program, deforming.uniforms(index))
        pass.setUpPart(current.program, drawable)
      }
      turn = device.stateVersion
      geometry.drawChunk(buffers, run, owner)
    }
  }
}
