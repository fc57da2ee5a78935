import { setUniforms } from 'twgl.js'
import type { Part } from '@core/scene/parts'
import type { Device } from '../device'
import { GeometryStore } from '../geometry'
import { computeOverlayBias, premultipliedFromHex } from '../uniforms'
import { frameInputs, setPartUniforms, useProgram, type FrameContext } from './frame-context'

const HIGHLIGHT_COLOR = 0xff3d8b
const POINT_SIZE = 7
const LINE_OFFSETS = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
]

/** Marks faces, edges and vertices. What the model hides of them shows faintly. */
export class HighlightPass {
  private readonly geometry: GeometryStore
  private uploadedPieces: readonly Part[] = []

  constructor(private readonly device: Device) {
    this.geometry = new GeometryStore(device.gl)
  }

  /** The bound target holds the model's depth. */
  draw(pieces: readonly Part[], frame: FrameContext): void {
    const { gl } = this.device
    if (pieces !== this.uploadedPieces) this.geometry.clear()
    this.uploadedPieces = pieces
    if (pieces.length === 0) return
    const { camera, pixelRatio } = frame
    const { liftedFromWorld, u_depthBias } = computeOverlayBias(camera)
    const uniforms = { u_depthBias, u_vectorLength: 0, u_pointSize: POINT_SIZE * pixelRatio }
    const program = useProgram(this.device, 'guide', frameInputs(frame), { uniforms })
    gl.disable(gl.CULL_FACE)
    gl.enable(gl.BLEND)
    gl.depthMask(false)
    for (const opacity of [0.4, 0.7]) {
      setUniforms(program, { u_color: premultipliedFromHex(HIGHLIGHT_COLOR, opacity) })
      for (const piece of pieces) {
        setPartUniforms(program, camera, piece, liftedFromWorld)
        for (const [x, y] of piece.primitive.mode === 'lines' ? LINE_OFFSETS : LINE_OFFSETS.slice(0, 1)) {
          setUniforms(program, {
            u_ndcOffset: [(2 * x * pixelRatio) / camera.size.width, (2 * y * pixelRatio) / camera.size.height],
          })
          this.geometry.draw(piece.primitive)
        }
      }
      gl.enable(gl.DEPTH_TEST)
    }
    gl.disable(gl.DEPTH_TEST)
    gl.disable(gl.BLEND)
  }
}
