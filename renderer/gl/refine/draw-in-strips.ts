import { drawScreen, resetState, type Device } from '../device'
import { useProgram } from '../frame'
import type { Work } from '../frames/work'
import type { ProgramName, Shader } from '../programs'
import type { Target, TargetSpec } from '../target'

/** So many pixels of a long shader are one step of work. */
const STRIP_PIXELS = 1 << 17

/** Runs a program of screen.vert over a whole target. */
export function* drawInStrips(
  device: Device,
  target: Target,
  spec: TargetSpec,
  name: ProgramName,
  shaders: Partial<Shader>[],
  isAdded = false,
): Work {
  const { gl } = device
  const rows = Math.ceil(STRIP_PIXELS / spec.width)
  for (let row = 0; row < spec.height; row += rows) {
    yield (spec.width * Math.min(rows, spec.height - row)) / 3
    target.bind(spec)
    useProgram(device, name, { uniforms: { u_depth: 0.5 } }, ...shaders)
    if (isAdded) gl.enable(gl.BLEND)
    gl.blendFunc(gl.ONE, gl.ONE)
    gl.enable(gl.SCISSOR_TEST)
    gl.scissor(0, row, spec.width, rows)
    drawScreen(device)
    resetState(device)
  }
}
