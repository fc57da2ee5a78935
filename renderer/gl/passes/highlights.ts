import { setUniforms } from 'twgl.js'
import type { Part } from '@core/scene/parts'
import type { Device } from '../device'
import { GeometryStore } from '../geometry'
import { computeOverlayBias, premultipliedFromHex } from '../uniforms'
import { frameInputs, setPartUniforms, useProgram, type FrameContext } from './frame-context'

const HIGHLIGHT_COLOR = 0xff3d8b
/** The opacity of the run without the depth test, and of the run with it, which is laid over the first. */
const OPACITIES = { throughModel: 0.4, visible: 0.7 }
/** In CSS pixels. */
const POINT_SIZE = 7
/** GL's lines are one pixel wide, so a line is made bold by drawing it at each of these offsets, in CSS pixels. */
const LINE_OFFSETS = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
]
const NO_OFFSETS = [[0, 0]]

/** Highlights the faces, edges and vertices that a check has found. Where the model hides them, they show faintly. */
export class HighlightPass {
  private readonly geometry: GeometryStore
  /** The pieces whose buffers `geometry` holds. */
  private uploadedPieces: readonly Part[] = []

  constructor(private readonly device: Device) {
    this.geometry = new GeometryStore(device.gl)
  }

  /** The bound target must hold the model's depth, and the depth test must be off. */
  draw(pieces: readonly Part[], frame: FrameContext): void {
    const { gl } = this.device
    if (pieces !== this.uploadedPieces) this.geometry.clear()
    this.uploadedPieces = pieces
    if (pieces.length === 0) return
    const { camera, pixelRatio } = frame
    const { biasedViewFromWorld, u_depthBias } = computeOverlayBias(camera)
    const uniforms = { u_depthBias, u_vectorLength: 0, u_pointSize: POINT_SIZE * pixelRatio }
    const program = useProgram(this.device, 'guide', frameInputs(frame), { uniforms })

    const drawPieces = (opacity: number): void => {
      setUniforms(program, { u_color: premultipliedFromHex(HIGHLIGHT_COLOR, opacity) })
      for (const piece of pieces) {
        setPartUniforms(program, camera, piece, biasedViewFromWorld)
        for (const [x, y] of piece.primitive.mode === 'lines' ? LINE_OFFSETS : NO_OFFSETS) {
          const u_ndcOffset = [(2 * x * pixelRatio) / camera.size.width, (2 * y * pixelRatio) / camera.size.height]
          setUniforms(program, { u_ndcOffset })
          this.geometry.draw(piece.primitive)
        }
      }
    }
    gl.disable(gl.CULL_FACE)
    gl.enable(gl.BLEND)
    gl.depthMask(false)
    drawPieces(OPACITIES.throughModel)
    gl.enable(gl.DEPTH_TEST)
    drawPieces(OPACITIES.visible)
    gl.disable(gl.DEPTH_TEST)
    gl.disable(gl.BLEND)
  }
}
