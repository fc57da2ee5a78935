import { setUniforms } from 'twgl.js'
import { diagonal } from '@core/math/box'
import { fromRows, multiply } from '@core/math/mat4'
import { clamp, srgbFromLinear } from '@core/math/scalar'
import { dot, scale, subtract } from '@core/math/vec3'
import { barePrimitive } from '@core/scene/scene'
import { perpendicularAxes } from '@core/spatial/ray-caster'
import type { SectionPlane } from '@core/tools/section'
import { drawFullScreen, FULL_SCREEN_DEPTH, type Device } from '../device'
import { filterDrawables, type Drawable } from '../drawable'
import type { GpuTask } from '../frames/gpu-task'
import { GeometryStore } from '../geometry'
import type { PosedModel } from '../gpu-scene'
import { RenderTarget } from '../render-target'
import { rgbFromHex, transformUniforms } from '../uniforms'
import { drawEach } from './draw-each'
import { frameInputs, setPartUniforms, useProgram, type FrameSettings } from './frame-context'

/** A section plane, with the parts whose cut is closed by a cap. */
export interface Section extends SectionPlane {
  /** 1 for each part that is closed, and so has an inside to cap. With null, nothing is capped. */
  capped: Uint8Array | null
}

/** The part number that the probe reads on a cap. */
export const CAP_PART_NUMBER = 0x7fffffff
/** The sRGB colour that a cap's own is paled towards. */
const CAP_TINT = [0.95, 0.72, 0.55]
/** The period of a cap's hatching, in CSS pixels. */
const STRIPE_PIXELS = 10
const OUTLINE_COLOR = 0xf0a63c
/** The outline's width, in CSS pixels. */
const OUTLINE_PIXELS = 2

/** From −1 to 1 in x and y. */
const SQUARE = barePrimitive('triangles', Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, -1, 0, 1, 1, 0, -1, 1, 0))

/**
 * The sRGB colour of a part's cap: its material's, paled, and a little different for each node, so that neighbours can
 * be told apart. It is rounded to 32nds, which half floats add and subtract exactly.
 */
function capColor({ material, part }: Drawable): number[] {
  const brightness = 1 - 0.09 * (part.node % 3)
  return CAP_TINT.map((tint, channel) => {
    const baseColor = srgbFromLinear(clamp(material.source.baseColor[channel], 0, 1))
    return Math.round(32 * (0.55 * baseColor + 0.45 * tint) * brightness) / 32
  })
}

/**
 * Draws a section's cap and the selection's outline. Each takes two steps. The first counts the surfaces on each line
 * of sight, in a target of its own, before the picture is begun. It returns the second, which draws into the picture.
 */
export class SilhouettePass {
  private readonly capCrossings: RenderTarget
  private readonly selectionMask: RenderTarget
  private readonly geometry: GeometryStore

  constructor(private readonly device: Device) {
    this.capCrossings = new RenderTarget(device.gl)
    this.selectionMask = new RenderTarget(device.gl)
    this.geometry = new GeometryStore(device.gl)
  }

  /** Returns the function that draws the cap, if any can be seen. With `isProbed`, it draws for a probe's target. */
  *prepareCap(
    { drawables, bounds }: PosedModel,
    frame: FrameSettings,
    section: Section | null | undefined,
    isProbed = false,
  ): GpuTask<(() => void) | undefined> {
    const { camera } = frame
    if (!section?.capped || !bounds) return undefined
    const { normal, point, capped } = section
    const isOrtho = camera.view.lens.projection === 'ortho'
    const toEye = isOrtho ? scale(camera.basis.forward, -1) : subtract(camera.view.pose.eye, point)
    // A cap can be seen only from the side that is cut away.
    if (dot(toEye, normal) <= 0) return undefined
    const cappedDrawables = filterDrawables(drawables, ({ index }) => capped[index])
    yield* this.countCrossings(this.capCrossings, cappedDrawables, frame)

    // The square is generous, since a pose may reach beyond the box that the model was saved in.
    const [u, v] = perpendicularAxes(normal).map((axis) => scale(axis, 2 * diagonal(bounds)))
    const worldFromSquare = fromRows([...point.map((origin, k) => [u[k], v[k], normal[k], origin]), [0, 0, 0, 1]])
    return () => {
      const program = useProgram(this.device, 'cap', frameInputs({ ...frame, sectionPlane: null }), {
        defines: isProbed ? [`PROBE_NUMBER ${CAP_PART_NUMBER}u`] : [],
        uniforms: { u_crossings: this.capCrossings.textures.color, u_stripeWidth: STRIPE_PIXELS * frame.pixelRatio },
      })
      setUniforms(program, transformUniforms(camera, multiply(camera.viewFromWorld, worldFromSquare)))
      this.device.gl.disable(this.device.gl.CULL_FACE)
      this.geometry.draw(SQUARE)
    }
  }

  /** Returns the function that draws the outline, if there is a selection. `selected` has 1 for each selected node. */
  *prepareOutline(
    { drawables }: PosedModel,
    frame: FrameSettings,
    selected: Uint8Array | null | undefined,
  ): GpuTask<(() => void) | undefined> {
    if (!selected) return undefined
    const { gl } = this.device
    const selectedDrawables = filterDrawables(drawables, ({ part }) => selected[part.node])
    yield* this.countCrossings(this.selectionMask, selectedDrawables, frame)
    return () => {
      const uniforms = {
        u_crossings: this.selectionMask.textures.color,
        u_outlineWidth: Math.round(OUTLINE_PIXELS * frame.pixelRatio),
        u_color: rgbFromHex(OUTLINE_COLOR),
        u_ndcDepth: FULL_SCREEN_DEPTH,
        u_bandStart: frame.bandStart ?? 0,
      }
      useProgram(this.device, 'outline', { uniforms })
      gl.enable(gl.BLEND)
      drawFullScreen(this.device)
      gl.disable(gl.BLEND)
    }
  }

  /** Frees the targets. They are made again when they are next needed. */
  release(): void {
    this.capCrossings.dispose()
    this.selectionMask.dispose()
  }

  /** For the cap, front faces count as negative, which needs a float target. For the outline, every face counts. */
  private *countCrossings(target: RenderTarget, drawables: readonly Drawable[], frame: FrameSettings): GpuTask {
    const { gl } = this.device
    const isForCap = target === this.capCrossings
    const spec = { ...frame.camera.size, color: isForCap ? gl.RGBA16F : gl.RGBA8 }
    target.bind(spec)
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    yield* drawEach(this.device, drawables, {
      program: 'crossings',
      inputs: [frameInputs(frame), { uniforms: { u_frontFaceSign: isForCap ? -1 : 1 } }],
      begin() {
        target.bind(spec)
        gl.disable(gl.CULL_FACE)
        gl.enable(gl.BLEND)
        gl.blendFunc(gl.ONE, gl.ONE)
      },
      setUpPart(program, drawable) {
        setPartUniforms(program, frame.camera, drawable.part)
        if (isForCap) setUniforms(program, { u_color: capColor(drawable) })
        gl.frontFace(drawable.isMirrored ? gl.CW : gl.CCW)
      },
    })
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
    gl.disable(gl.BLEND)
  }
}
