// What is drawn from a count of the surfaces on each line of sight: a section's cap, and the selection's outline.
import { setUniforms } from 'twgl.js'
import { diagonal } from '@core/math/box'
import { fromRows, multiply } from '@core/math/mat4'
import { clamp, srgbFromLinear } from '@core/math/scalar'
import { dot, scale, subtract } from '@core/math/vec3'
import { barePrimitive } from '@core/scene/scene'
import { perpendicularAxes } from '@core/spatial/ray-caster'
import type { SectionPlane } from '@core/tools/section'
import { drawFullScreen, type Device } from '../device'
import { filterDrawables, type Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import { GeometryStore } from '../geometry'
import type { PosedModel } from '../gpu-scene'
import { RenderTarget } from '../render-target'
import { rgbFromHex, transformUniforms } from '../uniforms'
import { drawEach } from './draw-each'
import { frameInputs, setPartUniforms, useProgram, type FrameContext } from './frame-context'

export interface Section extends SectionPlane {
  /** 1 for each part that is closed, and so has an inside to cap. */
  capped: Uint8Array | null
}

/** In the probe's picture, this stands in a part number's place. */
export const CAP_PART_NUMBER = 0x7fffffff
const OUTLINE_COLOR = 0xf0a63c
const STRIPE_PIXELS = 10

const SQUARE = barePrimitive('triangles', Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, -1, 0, 1, 1, 0, -1, 1, 0))

/**
 * The material's colour, paled, and a little different for each node so that neighbours can be told apart. It is in
 * 32nds, which half floats add and subtract exactly.
 */
const capColor = ({ material: look, part }: Drawable): number[] =>
  [0.95, 0.72, 0.55].map((tint, k) => {
    const own = srgbFromLinear(clamp(look.source.baseColor[k], 0, 1))
    return Math.round(32 * (0.55 * own + 0.45 * tint) * (1 - 0.09 * (part.node % 3))) / 32
  })

export class SilhouettePass {
  private readonly capCrossings: RenderTarget
  private readonly selectionMask: RenderTarget
  private readonly geometry: GeometryStore

  constructor(private readonly device: Device) {
    this.capCrossings = new RenderTarget(device.gl)
    this.selectionMask = new RenderTarget(device.gl)
    this.geometry = new GeometryStore(device.gl)
  }

  /** It changes the bound target, and returns what draws the cap later. */
  *prepareCap(
    { drawables, bounds }: PosedModel,
    frame: Omit<FrameContext, 'bindTarget'>,
    section: Section | null | undefined,
    isProbed = false,
  ): GpuTask<(() => void) | undefined> {
    const { camera } = frame
    if (!section?.capped || !bounds) return undefined
    const { normal, point, capped } = section
    const toEye =
      camera.view.lens.projection === 'ortho' ? scale(camera.basis.forward, -1) : subtract(camera.view.pose.eye, point)
    if (dot(toEye, normal) <= 0) return undefined
    yield* this.countCrossings(
      this.capCrossings,
      filterDrawables(drawables, ({ index }) => capped[index]),
      frame,
    )

    // A pose may reach beyond the box that the model was saved in.
    const [u, v] = perpendicularAxes(normal).map((axis) => scale(axis, 2 * diagonal(bounds)))
    const worldFromSquare = fromRows([...point.map((value, k) => [u[k], v[k], normal[k], value]), [0, 0, 0, 1]])
    return () => {
      const uniforms = {
        u_crossings: this.capCrossings.textures.color,
        u_stripeWidth: STRIPE_PIXELS * frame.pixelRatio,
      }
      const program = useProgram(this.device, 'cap', frameInputs({ ...frame, sectionPlane: null }), {
        defines: isProbed ? [`PROBE_NUMBER ${CAP_PART_NUMBER}u`] : [],
        uniforms,
      })
      setUniforms(program, transformUniforms(camera, multiply(camera.viewFromWorld, worldFromSquare)))
      this.device.gl.disable(this.device.gl.CULL_FACE)
      this.geometry.draw(SQUARE)
    }
  }

  /** Likewise. `selected` has 1 for each selected node. */
  *prepareOutline(
    { drawables }: PosedModel,
    frame: Omit<FrameContext, 'bindTarget'>,
    selected: Uint8Array | null | undefined,
  ): GpuTask<(() => void) | undefined> {
    if (!selected) return undefined
    const { gl } = this.device
    yield* this.countCrossings(
      this.selectionMask,
      filterDrawables(drawables, ({ part }) => selected[part.node]),
      frame,
    )
    return () => {
      const uniforms = {
        u_crossings: this.selectionMask.textures.color,
        u_outlineWidth: Math.round(2 * frame.pixelRatio),
        u_color: rgbFromHex(OUTLINE_COLOR),
        u_ndcDepth: 0.5,
        u_bandStart: frame.bandStart ?? 0,
      }
      useProgram(this.device, 'outline', { uniforms })
      gl.enable(gl.BLEND)
      drawFullScreen(this.device)
      gl.disable(gl.BLEND)
    }
  }

  release(): void {
    this.capCrossings.dispose()
    this.selectionMask.dispose()
  }

  private *countCrossings(
    target: RenderTarget,
    drawables: readonly Drawable[],
    frame: Omit<FrameContext, 'bindTarget'>,
  ): GpuTask {
    const { gl } = this.device
    const isSigned = target === this.capCrossings
    const spec = { ...frame.camera.size, color: isSigned ? gl.RGBA16F : gl.RGBA8 }
    target.bind(spec)
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    yield* drawEach(this.device, drawables, {
      program: 'crossings',
      inputs: [frameInputs(frame), { uniforms: { u_frontFaceSign: isSigned ? -1 : 1 } }],
      begin() {
        target.bind(spec)
        gl.disable(gl.CULL_FACE)
        gl.enable(gl.BLEND)
        gl.blendFunc(gl.ONE, gl.ONE)
      },
      setUpPart(program, drawable) {
        setPartUniforms(program, frame.camera, drawable.part)
        if (isSigned) setUniforms(program, { u_color: capColor(drawable) })
        gl.frontFace(drawable.isMirrored ? gl.CW : gl.CCW)
      },
    })
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
    gl.disable(gl.BLEND)
  }
}
