// Builds the shader programs. GLSL has no includes, so each shader is a list of files that are joined in order, behind
// the macros of one variant.
import { createProgramInfo, type ProgramInfo } from 'twgl.js'
import { messageOf } from '@core/basics/errors'
import type { Uniforms } from './uniforms'

const FILES = import.meta.glob<string>('./shaders/*', { query: '?raw', import: 'default', eager: true })

const MODEL_VERTEX = 'color.glsl project.glsl deform.glsl surface.vert'
const LIT_FRAGMENT = [
  'color.glsl tone-mapping.glsl environment.glsl depth.glsl surface.glsl material.glsl iridescence.glsl layers.glsl',
  'punctual-lights.glsl punctual-brdf.glsl glass.glsl octahedral.glsl visibility.glsl pixel.glsl outputs.glsl',
  'observed.glsl lit.frag',
].join(' ')
const GATHER_PER_PIXEL = 'color.glsl octahedral.glsl shadow-maps.glsl receiver.glsl'

/** The files of each program's vertex shader, and those of its fragment shader. */
const SOURCES = {
  // The model's surfaces.
  lit: [MODEL_VERTEX, LIT_FRAGMENT],
  debugView: [MODEL_VERTEX, 'color.glsl depth.glsl surface.glsl material.glsl pixel.glsl debug-view.frag'],
  depthView: [MODEL_VERTEX, 'color.glsl depth.glsl precision.glsl surface.glsl ramp.glsl depth-view.frag'],
  crossings: ['project.glsl deform.glsl crossings.vert', 'depth.glsl crossings.frag'],
  cap: ['project.glsl deform.glsl guide.vert', 'color.glsl depth.glsl pixel.glsl outputs.glsl cap.frag'],

  // The backdrop, and its quick ground shadow.
  backdrop: ['screen.vert', 'color.glsl tone-mapping.glsl environment.glsl outputs.glsl backdrop.frag'],
  heights: ['deform.glsl heights.vert', 'heights.frag'],
  overcast: ['screen.vert', 'color.glsl overcast.frag'],
  blur: ['screen.vert', 'blur.frag'],

  // Post-processing.
  glow: [MODEL_VERTEX, 'color.glsl depth.glsl surface.glsl material.glsl glow.frag'],
  composite: ['screen.vert', 'color.glsl tone-mapping.glsl pixel.glsl composite.frag'],
  relief: ['screen.vert', 'color.glsl relief.frag'],

  // Overlays, and the UV view.
  marks: ['project.glsl marks.vert', 'depth.glsl precision.glsl pixel.glsl marks.frag'],
  guide: ['project.glsl deform.glsl guide.vert', 'depth.glsl guide.frag'],
  crease: ['project.glsl crease.vert', 'depth.glsl guide.frag'],
  weights: ['project.glsl deform.glsl weights.vert', 'depth.glsl ramp.glsl weights.frag'],
  outline: ['screen.vert', 'pixel.glsl outline.frag'],
  uv: ['project.glsl deform.glsl uv.vert', 'depth.glsl ramp.glsl uv.frag'],
  uvImage: ['screen.vert', 'color.glsl uv-image.frag'],

  // Refining.
  caster: [
    'caster-vertex-maps.glsl color.glsl surface.glsl deform.glsl caster.vert',
    'color.glsl surface.glsl caster.frag',
  ],
  gBuffer: [MODEL_VERTEX, 'color.glsl depth.glsl surface.glsl material.glsl octahedral.glsl g-buffer.frag'],
  gatherWorld: ['screen.vert', 'color.glsl shadow-maps.glsl gather-world.frag'],
  gatherView: ['screen.vert', `${GATHER_PER_PIXEL} gather-view.frag`],
  gatherPunctual: ['screen.vert', `${GATHER_PER_PIXEL} punctual-lights.glsl gather-punctual.frag`],
  resolveView: ['screen.vert', 'color.glsl octahedral.glsl resolve-view.frag'],
  smoothView: ['screen.vert', 'smooth-view.frag'],
  ground: ['screen.vert', 'ground.frag'],

  // Readouts, and the self-test.
  probe: [MODEL_VERTEX, 'color.glsl depth.glsl surface.glsl probe.frag'],
  readTexel: ['screen.vert', 'read-texel.frag'],
  blank: ['screen.vert', 'blank.frag'],
}

export type ProgramName = keyof typeof SOURCES

/** The macros and uniforms that one concern, such as a material or the camera, adds to a program. */
export interface ShaderInputs {
  /** Each is the text after a `#define`. */
  defines: string[]
  uniforms: Uniforms
}

/** The names of the flags that are true, as macros to define. */
export const definesOf = (flags: Record<string, boolean>): string[] => Object.keys(flags).filter((name) => flags[name])

/** The programs of one context. Each variant is compiled when it is first needed, and is kept for good. */
export class ProgramCache {
  private readonly compiled = new Map<string, ProgramInfo>()

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /** Makes the variant of a program with these macros current. */
  use(name: ProgramName, defines: readonly string[] = []): ProgramInfo {
    const key = `${name} ${defines.join()}`
    const program = this.compiled.get(key) ?? this.compile(name, defines)
    this.compiled.set(key, program)
    this.gl.useProgram(program.program)
    return program
  }

  private compile(name: ProgramName, defines: readonly string[]): ProgramInfo {
    const preamble = [
      '#version 300 es',
      ...defines.map((text) => `#define ${text}`),
      'precision highp float;',
      'precision highp int;',
    ]
    const sources = SOURCES[name].map((files) =>
      [...preamble, ...files.split(' ').map((file) => FILES[`./shaders/${file}`])].join('\n'),
    )
    const log: string[] = []
    try {
      const program = createProgramInfo(this.gl, sources, (message: string) => log.push(message))
      if (program) return program
    } catch (error) {
      log.push(messageOf(error))
    }
    if (this.gl.isContextLost()) return this.createInertProgram()
    console.error(log.join(''))
    throw new Error(`The graphics driver could not compile the "${name}" shader.`)
  }

  /**
   * A context can be lost in the middle of a frame, before its event comes. The rest of that frame then does nothing.
   */
  private createInertProgram(): ProgramInfo {
    const program = this.gl.createProgram()
    return { program, uniformLocations: {}, attribLocations: {}, uniformSetters: {}, attribSetters: {} }
  }
}
