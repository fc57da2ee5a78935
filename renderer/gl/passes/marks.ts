import { setUniforms } from 'twgl.js'
import { sumOf } from '@core/basics/collections'
import { multiply, translation } from '@core/math/mat4'
import type { OverlapMarks } from '@core/overlaps/overlap'
import type { Device } from '../device'
import { computeOverlayBias, rgbFromHex, transformUniforms } from '../uniforms'
import { frameInputs, useProgram, type FrameContext } from './frame-context'

/** The colours, as 0xRRGGBB, of an overlap that flickers from the present camera, and of one that holds. */
export const MARK_COLORS = { flickering: 0xff3d8b, holding: 0x4fd2ff } as const

/** The overlaps to hatch in a picture. */
export interface MarkSet {
  shown: readonly OverlapMarks[]
  /** The chosen overlap shows through whatever hides it, and the others are dimmed. */
  chosen: OverlapMarks | null
  /** Draws all of them as flickering, wherever the camera is. */
  isFromAnywhere?: boolean
}

/** The period of the hatching, in CSS pixels. */
const STRIPE_PIXELS = 9
const OPACITIES = { chosenThroughModel: 0.25, dimmed: 0.4 }
/** A corner is x, y, z and the gap. */
const FLOATS_PER_CORNER = 4

/** Hatches overlaps on the model: in one colour where they flicker from this camera, and in another where they hold. */
export class MarkPass {
  private readonly vertexArray: WebGLVertexArrayObject
  private readonly buffer: WebGLBuffer
  /** Where in the buffer each uploaded overlap begins, in corners. */
  private firstCorners = new Map<OverlapMarks, number>()

  constructor(private readonly device: Device) {
    this.vertexArray = device.gl.createVertexArray()
    this.buffer = device.gl.createBuffer()
  }

  /** The bound target must hold the model's depth, and the depth test must be off. */
  draw({ shown, chosen, isFromAnywhere = false }: MarkSet, frame: FrameContext): void {
    const { gl } = this.device
    const { camera, pixelRatio } = frame
    gl.bindVertexArray(this.vertexArray)
    const allMarks = [...new Set(chosen ? [chosen, ...shown] : shown)]
    if (allMarks.some((marks) => !this.firstCorners.has(marks))) this.upload(allMarks)
    const { biasedViewFromWorld, u_depthBias } = computeOverlayBias(camera)
    const uniforms = {
      u_depthBias,
      u_isFromAnywhere: isFromAnywhere,
      u_flickeringColor: rgbFromHex(MARK_COLORS.flickering),
      u_holdingColor: rgbFromHex(MARK_COLORS.holding),
      u_stripeWidth: STRIPE_PIXELS * pixelRatio,
    }
    const program = useProgram(this.device, 'marks', frameInputs(frame), { uniforms })

    const drawMarks = (marks: OverlapMarks, opacity: number): void => {
      const viewFromCorners = multiply(biasedViewFromWorld, translation(marks.origin))
      setUniforms(program, { ...transformUniforms(camera, viewFromCorners), u_opacity: opacity })
      gl.drawArrays(gl.TRIANGLES, this.firstCorners.get(marks) ?? 0, marks.corners.length / FLOATS_PER_CORNER)
    }
    gl.disable(gl.CULL_FACE)
    gl.enable(gl.BLEND)
    gl.depthMask(false)
    if (chosen) drawMarks(chosen, OPACITIES.chosenThroughModel)
    gl.enable(gl.DEPTH_TEST)
    for (const marks of shown) {
      if (marks !== chosen) drawMarks(marks, chosen ? OPACITIES.dimmed : 1)
    }
    if (chosen) drawMarks(chosen, 1)
    gl.disable(gl.DEPTH_TEST)
    gl.disable(gl.BLEND)
  }

  /** Replaces what the buffer holds. The vertex array must be bound. */
  private upload(allMarks: readonly OverlapMarks[]): void {
    const { gl } = this.device
    const values = new Float32Array(sumOf(allMarks, ({ corners }) => corners.length))
    let offset = 0
    this.firstCorners = new Map()
    for (const marks of allMarks) {
      this.firstCorners.set(marks, offset / FLOATS_PER_CORNER)
      values.set(marks.corners, offset)
      offset += marks.corners.length
    }
    gl.bindBuffer(gl.ARRAY_BUFFER, this.buffer)
    gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW)
    gl.enableVertexAttribArray(0)
    gl.vertexAttribPointer(0, FLOATS_PER_CORNER, gl.FLOAT, false, 0, 0)
  }
}
