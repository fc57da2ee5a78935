import { setUniforms } from 'twgl.js'
import { multiply, translation } from '@core/math/mat4'
import type { OverlapMarks } from '@core/overlaps/overlap'
import type { Device } from '../device'
import { computeOverlayBias, rgbFromHex, transformUniforms } from '../uniforms'
import { frameInputs, useProgram, type FrameContext } from './frame-context'

export const MARK_COLORS = { flickering: 0xff3d8b, holding: 0x4fd2ff } as const

export interface MarkSet {
  shown: readonly OverlapMarks[]
  /** It shows through whatever hides it, and the others are dimmed. */
  chosen: OverlapMarks | null
  /** All are drawn as flickering, wherever the camera is. */
  isFromAnywhere?: boolean
}

const STRIPE_PIXELS = 9

/** Draws places over the model, in one colour where they flicker from this camera and in another where they hold. */
export class MarkPass {
  private readonly vertexArray: WebGLVertexArrayObject
  private readonly buffer: WebGLBuffer
  private firstCorners = new Map<OverlapMarks, number>()

  constructor(private readonly device: Device) {
    this.vertexArray = device.gl.createVertexArray()
    this.buffer = device.gl.createBuffer()
  }

  /** The bound target holds the model's depth. */
  draw({ shown, chosen, isFromAnywhere = false }: MarkSet, frame: FrameContext): void {
    const { gl } = this.device
    const { camera, pixelRatio } = frame
    gl.bindVertexArray(this.vertexArray)
    const all = new Set(chosen ? [chosen, ...shown] : shown)
    if ([...all].some((marks) => !this.firstCorners.has(marks))) this.upload([...all])
    const { liftedFromWorld, u_depthBias } = computeOverlayBias(camera)
    const program = useProgram(this.device, 'marks', frameInputs(frame))
    setUniforms(program, {
      u_depthBias,
      u_isFromAnywhere: isFromAnywhere,
      u_flickeringColor: rgbFromHex(MARK_COLORS.flickering),
      u_holdingColor: rgbFromHex(MARK_COLORS.holding),
      u_stripeWidth: STRIPE_PIXELS * pixelRatio,
    })

    const paint = (marks: OverlapMarks, opacity: number): void => {
      const { origin, corners } = marks
      setUniforms(program, {
        ...transformUniforms(camera, multiply(liftedFromWorld, translation(origin))),
        u_opacity: opacity,
      })
      gl.drawArrays(gl.TRIANGLES, this.firstCorners.get(marks) ?? 0, corners.length / 4)
    }
    gl.disable(gl.CULL_FACE)
    gl.enable(gl.BLEND)
    gl.depthMask(false)
    if (chosen) paint(chosen, 0.25)
    gl.enable(gl.DEPTH_TEST)
    for (const marks of shown) if (marks !== chosen) paint(marks, chosen ? 0.4 : 1)
    if (chosen) paint(chosen, 1)
    gl.disable(gl.DEPTH_TEST)
    gl.disable(gl.BLEND)
  }

  private upload(all: readonly OverlapMarks[]): void {
    const { gl } = this.device
    const values = new Float32Array(all.reduce((sum, marks) => sum + marks.corners.length, 0))
    let filled = 0
    this.firstCorners = new Map()
    for (const marks of all) {
      this.firstCorners.set(marks, filled / 4)
      values.set(marks.corners, filled)
      filled += marks.corners.length
    }
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffer)
    gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW)
    gl.enableVertexAttribArray(0)
    gl.vertexAttribPointer(0, 4, gl.FLOAT, false, 0, 0)
  }
}
