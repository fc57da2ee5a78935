import { setUniforms } from 'twgl.js'
import type { UpAxis } from '@core/camera/view'
import { centre, type Box } from '@core/math/box'
import { fromRows, multiply, type Mat4 } from '@core/math/mat4'
import { subtract, type Vec3 } from '@core/math/vec3'
import { drawFullScreen, FULL_SCREEN_DEPTH, type Device } from '../device'
import { identityOf } from '../frames/change-detection'
import type { GpuTask } from '../frames/gpu-task'
import { shadowBounds, withProxies, type PosedModel } from '../gpu-scene'
import { RenderTarget } from '../render-target'
import { drawEach } from './draw-each'

/** The square of the ground that a shadow covers, in world units. Its sides run along the two axes after `upAxis`. */
export interface GroundSquare {
  /** The index of the axis: 1 for Y, or 2 for Z. */
  upAxis: number
  /** The square's centre in world space. The coordinate along the up axis is ignored. */
  centre: Vec3
  side: number
}

export interface GroundShadowMap extends GroundSquare {
  /** The texture's red channel is the share of the light that the ground loses. */
  texture: WebGLTexture | undefined
}

/** The sides of the textures, in texels. */
const HEIGHT_MAP_SIDE = 256
const SHADOW_SIDE = 160

export const upAxisIndex = (upAxis: UpAxis): number => (upAxis === 'y' ? 1 : 2)

/** The square under a box that is large enough for its shadow. It is null under a flat box, which has none to show. */
export function groundSquareUnder(box: Box, up: UpAxis): GroundSquare | null {
  const upAxis = upAxisIndex(up)
  const size = subtract(box.max, box.min)
  const height = size[upAxis]
  const footprint = Math.hypot(size[(upAxis + 1) % 3], size[(upAxis + 2) % 3])
  const side = 1.7 * footprint + 1.6 * height
  return height > 1e-4 * side ? { upAxis, centre: centre(box), side } : null
}

/** The matrix to the ground space of heights.vert, for a model of some height that stands at `groundLevel`. */
function groundFromWorld(square: GroundSquare, groundLevel: number, height: number): Mat4 {
  const row = (axis: number, origin: number, unit: number): number[] => [0, 0, 0, -origin / unit].with(axis, 1 / unit)
  const groundAxes = [(square.upAxis + 1) % 3, (square.upAxis + 2) % 3]
  const groundRows = groundAxes.map((axis) => row(axis, square.centre[axis], square.side / 2))
  return fromRows([...groundRows, row(square.upAxis, groundLevel, height), [0, 0, 0, 1]])
}

/**
 * The soft ground shadow of an overcast sky, which is shown until refining has baked the real one. It is worked out
 * from a height map of the model. That does not depend on the camera, so it is done once for each pose.
 */
export class GroundShadowPass {
  private readonly heightMap: RenderTarget
  private readonly noisyShadow: RenderTarget
  private readonly blurredShadow: RenderTarget
  private cached: { drawablesIdentity: symbol; shadow: GroundShadowMap } | null = null

  constructor(private readonly device: Device) {
    this.heightMap = new RenderTarget(device.gl)
    this.noisyShadow = new RenderTarget(device.gl)
    this.blurredShadow = new RenderTarget(device.gl)
  }

  /** Returns a model's shadow, or null if it has none. If that has to be drawn, the bound target changes. */
  *get(model: PosedModel, up: UpAxis): GpuTask<GroundShadowMap | null> {
    const upAxis = upAxisIndex(up)
    const drawablesIdentity = identityOf(model.drawables)
    if (this.cached?.drawablesIdentity === drawablesIdentity && this.cached.shadow.upAxis === upAxis) {
      return this.cached.shadow
    }
    if (!model.bounds) return null
    const groundLevel = model.bounds.min[upAxis]
    const bounds = shadowBounds({ ...model, bounds: model.bounds }, up)
    const square = groundSquareUnder(bounds, up)
    const height = bounds.max[upAxis] - groundLevel
    if (!square || !(height > 0)) return null

    // The task may be dropped halfway, with the targets overwritten.
    this.cached = null
    yield* this.drawHeightMap(model, groundFromWorld(square, groundLevel, height))
    this.drawShadow(height / (square.side / 2))
    const shadow = { ...square, texture: this.blurredShadow.textures.color }
    this.cached = { drawablesIdentity, shadow }
    return shadow
  }

  private *drawHeightMap(model: PosedModel, groundFromWorld: Mat4): GpuTask {
    const { gl } = this.device
    const spec = { width: HEIGHT_MAP_SIDE, height: HEIGHT_MAP_SIDE, color: gl.RGBA8 }
    const { heightMap } = this
    heightMap.bind(spec)
    gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0])
    yield* drawEach(this.device, withProxies(model).drawables, {
      program: 'heights',
      inputs: [],
      begin() {
        heightMap.bind(spec)
        gl.disable(gl.CULL_FACE)
        gl.enable(gl.BLEND)
        gl.blendEquation(gl.MAX)
      },
      setUpPart(program, { part }) {
        setUniforms(program, { u_groundFromPositions: multiply(groundFromWorld, part.worldFromPositions) })
      },
    })
    gl.blendEquation(gl.FUNC_ADD)
    gl.disable(gl.BLEND)
  }

  /** `modelHeight` is in halves of the square's side. */
  private drawShadow(modelHeight: number): void {
    const { gl, programs } = this.device
    const spec = { width: SHADOW_SIDE, height: SHADOW_SIDE, color: gl.RGBA8, filter: 'linear' } as const
    this.noisyShadow.bind(spec)
    setUniforms(programs.use('overcast'), {
      u_heights: this.heightMap.textures.color,
      u_modelHeight: modelHeight,
      u_ndcDepth: FULL_SCREEN_DEPTH,
    })
    drawFullScreen(this.device)
    this.blurredShadow.bind(spec)
    setUniforms(programs.use('blur'), { u_source: this.noisyShadow.textures.color, u_ndcDepth: FULL_SCREEN_DEPTH })
    drawFullScreen(this.device)
  }
}
