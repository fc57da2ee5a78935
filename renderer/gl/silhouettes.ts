// What is drawn from a count of the surfaces on each line of sight: a section's cap, and the selection's outline.
import { setUniforms } from 'twgl.js'
import { diagonal } from '@core/math/box'
import { fromRows, multiply } from '@core/math/mat4'
import { clamp, srgbFromLinear } from '@core/math/scalar'
import { dot, scale, subtract } from '@core/math/vec3'
import { barePrimitive } from '@core/scene/scene'
import { axesAround } from '@core/spatial/rays'
import type { Plane } from '@core/tools/section'
import { drawScreen, type Device } from './device'
import { drawEach } from './draw-each'
import { drawablesWhere, type Drawable } from './drawable'
import { frameShader, place, useProgram, type Frame } from './frame'
import type { Work } from './frames/work'
import { GeometryStore } from './geometry'
import type { PosedModel } from './gpu-scene'
import { Target } from './target'
import { channelsOf, placeUniforms } from './uniforms'

export interface Section extends Plane {
  /** 1 for each part that is closed, and so has an inside to cap. */
  capped: Uint8Array | null
}

/** In the probe's picture, this stands in a part number's place. */
export const CAP_NUMBER = 0x7fffffff
const OUTLINE_COLOR = 0xf0a63c
const STRIPE_PIXELS = 10

const SQUARE = barePrimitive('triangles', Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, -1, 0, 1, 1, 0, -1, 1, 0))

/**
 * The material's colour, paled, and a little different for each node so that neighbours can be told apart. It is in
 * 32nds, which half floats add and subtract exactly.
 */
const capColor = ({ look, part }: Drawable): number[] =>
  [0.95, 0.72, 0.55].map((tint, k) => {
    const own = srgbFromLinear(clamp(look.material.baseColor[k], 0, 1))
    return Math.round(32 * (0.55 * own + 0.45 * tint) * (1 - 0.09 * (part.node % 3))) / 32
  })

export class Silhouettes {
  private readonly solids: Target
  private readonly selected: Target
  private readonly geometry: GeometryStore

  constructor(private readonly device: Device) {
    this.solids = new Target(device.gl)
    this.selected = new Target(device.gl)
    this.geometry = new GeometryStore(device.gl)
  }

  /** It changes the bound target, and returns what draws the cap later. */
  *prepareCap(
    { drawables, bounds }: PosedModel,
    frame: Omit<Frame, 'resume'>,
    section: Section | null | undefined,
    isProbed = false,
  ): Work<(() => void) | undefined> {
    const { camera } = frame
    if (!section?.capped || !bounds) return undefined
    const { normal, point, capped } = section
    const toEye =
      camera.view.lens.projection === 'ortho' ? scale(camera.basis.forward, -1) : subtract(camera.view.pose.eye, point)
    if (dot(toEye, normal) <= 0) return undefined
    yield* this.count(
      this.solids,
      drawablesWhere(drawables, ({ index }) => capped[index]),
      frame,
    )

    // A pose may reach beyond the box that the model was saved in.
    const [u, v] = axesAround(normal).map((axis) => scale(axis, 2 * diagonal(bounds)))
    const worldFromSquare = fromRows([...point.map((value, k) => [u[k], v[k], normal[k], value]), [0, 0, 0, 1]])
    return () => {
      const uniforms = { u_crossings: this.solids.textures.color, u_stripeWidth: STRIPE_PIXELS * frame.pixelRatio }
      const program = useProgram(this.device, 'cap', frameShader({ ...frame, cut: null }), {
        defines: isProbed ? [`IS_PROBED ${CAP_NUMBER}u`] : [],
        uniforms,
      })
      setUniforms(program, placeUniforms(camera, multiply(camera.viewFromWorld, worldFromSquare)))
      this.device.gl.disable(this.device.gl.CULL_FACE)
      this.geometry.draw(SQUARE)
    }
  }

  /** Likewise. `selected` has 1 for each selected node. */
  *prepareOutline(
    { drawables }: PosedModel,
    frame: Omit<Frame, 'resume'>,
    selected: Uint8Array | null | undefined,
  ): Work<(() => void) | undefined> {
    if (!selected) return undefined
    const { gl } = this.device
    yield* this.count(
      this.selected,
      drawablesWhere(drawables, ({ part }) => selected[part.node]),
      frame,
    )
    return () => {
      const uniforms = {
        u_crossings: this.selected.textures.color,
        u_width: Math.round(2 * frame.pixelRatio),
        u_color: channelsOf(OUTLINE_COLOR),
        u_depth: 0.5,
        u_bandStart: frame.bandStart ?? 0,
      }
      useProgram(this.device, 'outline', { uniforms })
      gl.enable(gl.BLEND)
      drawScreen(this.device)
      gl.disable(gl.BLEND)
    }
  }

  release(): void {
    this.solids.dispose()
    this.selected.dispose()
  }

  private *count(target: Target, drawables: readonly Drawable[], frame: Omit<Frame, 'resume'>): Work {
    const { gl } = this.device
    const isSigned = target === this.solids
    const spec = { ...frame.camera.size, color: isSigned ? gl.RGBA16F : gl.RGBA8 }
    target.bind(spec)
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    yield* drawEach(this.device, drawables, {
      program: 'crossings',
      shaders: [frameShader(frame), { uniforms: { u_entering: isSigned ? -1 : 1 } }],
      begin() {
        target.bind(spec)
        gl.disable(gl.CULL_FACE)
        gl.enable(gl.BLEND)
        gl.blendFunc(gl.ONE, gl.ONE)
      },
      place(program, drawable) {
        place(program, frame.camera, drawable.part)
        if (isSigned) setUniforms(program, { u_color: capColor(drawable) })
        gl.frontFace(drawable.isMirrored ? gl.CW : gl.CCW)
      },
    })
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
    gl.disable(gl.BLEND)
  }
}
