import { setUniforms, type ProgramInfo } from 'twgl.js'
import type { Device } from './device'
import type { Drawable } from './drawable'
import { useProgram } from './frame'
import type { Work } from './frames/work'
import { costOfRun, runCount } from './index-runs'
import type { ProgramName, Shader } from './programs'

/** One way of drawing parts. */
export interface Pass {
  program: ProgramName
  shaders: readonly Partial<Shader>[]
  /** What a part's material adds to the program. The same object for parts that share it. */
  lookOf?(drawable: Drawable): Partial<Shader>
  /** Binds the target and sets the state. It is called at first, and whenever other work has had the context. */
  begin(): void
  /** Sets what belongs to one part. */
  place(program: ProgramInfo, drawable: Drawable): void
}

const PLAIN: Partial<Shader> = {}
const DEFORMED: Partial<Shader> = { defines: ['IS_DEFORMED'] }

/** Draws parts in runs, each as soon as it has arrived. Afterwards the state is still that of the pass. */
export function* drawEach(device: Device, drawables: readonly Drawable[], pass: Pass): Work {
  let { turn } = device
  let current: { look: Partial<Shader>; isDeformed: boolean; program: ProgramInfo } | undefined
  pass.begin()
  for (const drawable of drawables) {
    const { index, part, geometry, deforming } = drawable
    const buffers = deforming ? part.source : part.primitive
    // A part that was posed on the CPU has buffers of its own.
    const owner = buffers === part.source ? undefined : (drawable.owner ?? `part ${index}`)
    for (let run = 0, runs = runCount(buffers); run < runs; run++) {
      if (!owner && !geometry.holds(buffers, run)) yield* geometry.fill(buffers, run)
      yield costOfRun(buffers, run)
      const isResumed = turn !== device.turn
      if (isResumed) pass.begin()
      if (isResumed || run === 0) {
        const look = pass.lookOf?.(drawable) ?? PLAIN
        const isDeformed = deforming !== undefined
        // Filling a texture unbinds another, so it comes before the program's are bound.
        const isFilled = deforming?.prepare(index)
        if (isResumed || isFilled || current?.look !== look || current.isDeformed !== isDeformed) {
          const program = useProgram(device, pass.program, look, ...pass.shaders, isDeformed ? DEFORMED : PLAIN)
          current = { look, isDeformed, program }
        }
        if (deforming) setUniforms(current.program, deforming.uniforms(index))
        pass.place(current.program, drawable)
      }
      turn = device.turn
      geometry.drawRun(buffers, run, owner)
    }
  }
}
